package huge

import (
	"sync"
	"unsafe"
)

const (
	slabSize = 4 * pageSize
	// minScratch leaves to the heap what takes only a few small pages.
	minScratch = 16 << 10
	cacheLine  = 64
)

// slab is what is left of the allocation that scratch arrays are cut from.
var slab struct {
	sync.Mutex
	rest []byte
}

// Scratch is [Make] for an array that holds no pointers and is soon dropped.
// Arrays too small for a huge page of their own share one, so that a short query
// takes a few page faults and not a thousand. Each keeps its whole slab alive.
func Scratch[T any](n int) []T {
	var element T
	size := n * int(unsafe.Sizeof(element))
	if size < minScratch || size >= pageSize {
		return Make[T](n)
	}
	size = (size + cacheLine - 1) / cacheLine * cacheLine
	slab.Lock()
	defer slab.Unlock()
	if len(slab.rest) < size {
		slab.rest = wholePages(Make[byte](slabSize))
	}
	array := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(slab.rest))), n)
	slab.rest = slab.rest[size:]
	return array
}
