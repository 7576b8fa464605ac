// Package isa chooses the instruction set that the vector kernels run on.
package isa

import "iter"

// Set is a variant of the kernels. Its value is the size of a vector in bytes.
type Set int

// The variants, slowest first.
const (
	Portable Set = 0
	AVX2     Set = 32
	AVX512   Set = 64
)

var active = best()

// Active returns the variant in use: the fastest that the CPU can run.
func Active() Set { return active }

// Each activates in turn every variant that the CPU can run. It is for tests
// and benchmarks: no kernel may be running when it switches, and what was built
// under one variant must not be used under another.
func Each() iter.Seq[Set] {
	return func(yield func(Set) bool) {
		defer func() { active = best() }()
		for _, active = range []Set{Portable, AVX2, AVX512} {
			if active > best() || !yield(active) {
				return
			}
		}
	}
}

// Whole returns how many of n elements, of size bytes each, fill whole vectors.
// That is none without assembly, so a kernel's tail loop is also its portable twin.
func Whole(n, size int) int { return n & -(int(active) / size) }

func (s Set) String() string {
	switch s {
	case AVX2:
		return "avx2"
	case AVX512:
		return "avx512"
	}
	return "portable"
}
