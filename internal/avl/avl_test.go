package avl

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// spell returns the text of a tree, and fails if any of its nodes is out of balance.
func spell(t *testing.T, f *Forest, tree Tree) []int64 {
	if tree == Empty {
		return nil
	}
	var (
		texts   [][]int64
		heights []int
	)
	add := func(text []int64, height int) uint32 {
		texts, heights = append(texts, text), append(heights, height)
		return uint32(len(texts) - 1)
	}
	root := Exporter(f, func(symbol int64) uint32 { return add([]int64{symbol}, 1) }, func(left, right uint32) uint32 {
		if l, r := heights[left], heights[right]; l > r+1 || r > l+1 {
			t.Fatalf("siblings are %d and %d high", l, r)
		}
		return add(slices.Concat(texts[left], texts[right]), 1+max(heights[left], heights[right]))
	})(tree)
	return texts[root]
}

func TestOperationsAgreeWithSlices(t *testing.T) {
	for seed := range uint64(100) {
		var f Forest
		rng := rand.New(rand.NewPCG(seed, 0))
		trees, texts := []Tree{Empty}, [][]int64{nil}
		for range 100 {
			i, j := rng.IntN(len(trees)), rng.IntN(len(trees))
			var (
				tree Tree
				want []int64
			)
			switch size := len(texts[i]); {
			case size == 0:
				want = []int64{int64(rng.Uint64())}
				tree = f.Leaf(want[0])
			case rng.IntN(3) == 0:
				from := rng.IntN(size + 1)
				to := from + rng.IntN(size-from+1)
				tree, want = f.Slice(trees[i], int64(from), int64(to)), texts[i][from:to]
			case rng.IntN(5) == 0:
				length := rng.IntN(300)
				tree, want = f.Repeat(trees[i], int64(length)), slices.Repeat(texts[i], length/size+1)[:length]
			default:
				tree, want = f.Join(trees[i], trees[j]), slices.Concat(texts[i], texts[j])
			}
			if got := spell(t, &f, tree); !slices.Equal(got, want) || f.Length(tree) != int64(len(want)) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
			trees, texts = append(trees, tree), append(texts, want)
		}
	}
}

func TestPushingLeavesWastesNothing(t *testing.T) {
	var (
		f      Forest
		pieces []Tree
		want   []int64
	)
	for symbol := range int64(1024) {
		pieces, want = f.Push(pieces, f.Leaf(symbol)), append(want, symbol)
	}
	if len(pieces) != 1 || f.Size() != 2047 || !slices.Equal(spell(t, &f, pieces[0]), want) {
		t.Errorf("%d pieces of %d nodes", len(pieces), f.Size())
	}
}
