package huge

import (
	"slices"
	"testing"
)

func TestGrowKeepsTheContent(t *testing.T) {
	for _, n := range []int{0, 1, pageSize / 4, pageSize/4 + 1, pageSize} {
		array := Make[int32](n)
		for i := range array {
			array[i] += int32(i)
		}
		if grown := Grow(array, 5); len(array) != n || cap(grown) < n+5 || !slices.Equal(grown, array) {
			t.Errorf("%d elements became %d, with room for %d", n, len(grown), cap(grown))
		}
	}
}

func TestScratchArraysAreZeroAndApart(t *testing.T) {
	var arrays [][]int64
	for n := 1; n < pageSize/4; n += 1 + n/8 {
		array := Scratch[int64](n)
		if len(array) != n || cap(array) > n+cacheLine || slices.Max(array) != 0 {
			t.Fatalf("asked for %d zeros, got %d with room for %d", n, len(array), cap(array))
		}
		for i := range array {
			array[i] = int64(n)
		}
		arrays = append(arrays, array)
	}
	for _, array := range arrays {
		if n := int64(len(array)); slices.Min(array) != n || slices.Max(array) != n {
			t.Errorf("the array of %d was overwritten", n)
		}
	}
}
