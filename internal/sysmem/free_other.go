//go:build !linux && !darwin && !windows

package sysmem

func free() (int64, bool) { return 0, false }
