// Package huge allocates large arrays on huge pages where the system gives them
// only on request. First touching an array is then several times cheaper, and
// random access to it misses the TLB less.
package huge

import "unsafe"

// pageSize is that of a huge page on amd64, and usually on arm64.
const pageSize = 2 << 20

// Make is make([]T, n).
func Make[T any](n int) []T {
	array := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= pageSize {
		advise(wholePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), size)))
	}
	return array
}

// wholePages returns the huge pages that lie inside bytes, which is at least as long as one.
func wholePages(bytes []byte) []byte {
	bytes = bytes[-uintptr(unsafe.Pointer(unsafe.SliceData(bytes)))%pageSize:]
	return bytes[:len(bytes)/pageSize*pageSize]
}

// Grow is slices.Grow, except that it doubles the capacity and so copies less often.
func Grow[T any](array []T, n int) []T {
	if n <= cap(array)-len(array) {
		return array
	}
	return append(Make[T](max(len(array)+n, 2*cap(array)))[:0], array...)
}
