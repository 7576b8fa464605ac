package sysmem

import "golang.org/x/sys/unix"

// free is all the memory: macOS keeps little of it unused, and compresses pages to make room.
func free() (int64, bool) {
	bytes, err := unix.SysctlUint64("hw.memsize")
	return int64(bytes), err == nil
}
