package sysmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func free() (int64, bool) {
	var status struct { // MEMORYSTATUSEX
		size, _         uint32
		_, freePhysical uint64
		_               [5]uint64
	}
	status.size = uint32(unsafe.Sizeof(status))
	ok, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status)))
	return int64(status.freePhysical), ok != 0
}
