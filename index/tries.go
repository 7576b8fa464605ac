package index

import (
	"context"
	"math/bits"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/internal/sysmem"
	"github.com/slpdb/slpdb/slp"
)

// trieWindow returns the window that a trie for patterns of this length has.
func trieWindow(length int) int64 { return int64(max(length, 2)) }

// chooseWindows returns, for each pattern length, the window of the trie to score
// it on: the least stored one that serves, or else a new one, which lengths within
// a factor of two share. It is 0 if the longest record is too short for a hit.
func chooseWindows(lengths []int, stored []int64, longest int64) []int64 {
	var shared [bits.UintSize]int64
	for _, m := range lengths {
		if class := bits.Len(uint(m)); int64(m) <= longest {
			shared[class] = max(shared[class], trieWindow(m))
		}
	}
	windows := make([]int64, len(lengths))
	for i, m := range lengths {
		switch at, _ := slices.BinarySearch(stored, int64(m)); {
		case int64(m) > longest:
		case at < len(stored):
			windows[i] = stored[at]
		default:
			windows[i] = shared[bits.Len(uint(m))]
		}
	}
	return windows
}

// buildTrie builds a trie, unless it might not fit in memory.
func buildTrie(ctx context.Context, g *slp.Grammar, window int64, layout convolution.Layout, options Options) (*convolution.Trie, error) {
	if err := checkMemory(g, window, layout, options); err != nil {
		return nil, err
	}
	return convolution.NewTrie(ctx, g, int(window), layout)
}

func checkMemory(g *slp.Grammar, window int64, layout convolution.Layout, options Options) error {
	limit, source := options.MaxMemory, "is the limit"
	if limit <= 0 {
		limit, source = sysmem.Free(), "is free"
	}
	if size := convolution.Estimate(g, int(window), layout); size.Bytes > limit {
		return errorf(ErrTooLarge, "the trie for window %d may need %.1f MB of memory, for up to %d nodes, and %.1f MB %s; %w, or use a shorter window or pattern",
			window, float64(size.Bytes)/1e6, size.Nodes, float64(limit)/1e6, source, remedy.MoreMemory)
	}
	return nil
}

// passingLayout picks the layout of a trie that is built for so many passes and
// then dropped. The basic algorithm needs no preparation, and merging equal
// windows costs about as much as ten of its passes.
func passingLayout(g *slp.Grammar, window int64, passes int) convolution.Layout {
	const passesToMerge = 16
	if passes >= passesToMerge || convolution.Estimate(g, int(window), convolution.PerRule).Nodes > convolution.MaxNodes {
		return convolution.Merged
	}
	return convolution.PerRule
}
