package column

import (
	"fmt"
	"unsafe"
)

// This file holds every unsafe cast. Columns are stored in the byte order of
// the machine, which storage requires to be little-endian.

// Fixed stands for the integers and the structs of integers, which Go has no
// narrower way to name.
type Fixed = comparable

func sizeOf[T Fixed]() int {
	var element T
	return int(unsafe.Sizeof(element))
}

// Raw returns the column's bytes, under the same guard.
func (c *Of[T]) Raw() Raw {
	data := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(c.data))), len(c.data)*sizeOf[T]())
	return Raw{data: data, guard: c.guard, size: 1}
}

// View reads raw as an array of T, in place.
func View[T Fixed](raw Raw) (Of[T], error) {
	var element T
	size := sizeOf[T]()
	if len(raw.data) == 0 {
		return Of[T]{size: size}, nil
	}
	start := unsafe.Pointer(unsafe.SliceData(raw.data))
	if len(raw.data)%size != 0 || uintptr(start)%unsafe.Alignof(element) != 0 {
		return Of[T]{}, fmt.Errorf("%w: %d bytes are not an aligned array of %d-byte elements", ErrCorrupt, len(raw.data), size)
	}
	return Of[T]{data: unsafe.Slice((*T)(start), len(raw.data)/size), guard: raw.guard, size: size}, nil
}

// Aligned allocates n zero bytes that any [View] accepts.
func Aligned(n int) []byte {
	words := make([]uint64, (n+7)/8)
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), n)
}
