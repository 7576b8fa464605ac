//go:build !purego

package isa

import "golang.org/x/sys/cpu"

// best asks for VBMI, which also leaves out the early CPUs that slow down under AVX-512.
func best() Set {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return Portable
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512VBMI:
		return AVX512
	}
	return AVX2
}
