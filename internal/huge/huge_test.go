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
