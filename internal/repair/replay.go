package repair

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/internal/parallel"
)

// Replay parses each sequence of text, in place, with rules that exist already.
func Replay(ctx context.Context, text Text, rules Rules) error {
	replayers := make([]replayer, parallel.Workers(len(text)))
	return parallel.For(ctx, len(replayers), len(text), func(worker, i int) error {
		parsed := text[i][:0]
		for sequence := range Sequences(text[i]) {
			parsed = append(append(parsed, replayers[worker].replay(rules, sequence)...), None)
		}
		text[i] = parsed
		return nil
	})
}

// A replayer is one worker's scratch space.
type replayer struct {
	// tree is a tournament. The leaf of a position holds the symbol that would
	// replace the pair there, above the position; each parent its lesser child.
	tree           []uint64
	previous, next []int32 // the neighbours of each position that is left
}

// replay replaces pairs of sequence, always the one with the least symbol, until
// no rule applies. It works in place, in O(n log n) time.
func (p *replayer) replay(rules Rules, sequence []uint32) []uint32 {
	n := int32(len(sequence))
	if n < 2 {
		return sequence
	}
	p.tree = slices.Grow(p.tree[:0], int(2*n))[:2*n]
	p.previous = slices.Grow(p.previous[:0], int(n+1))[:n+1]
	p.next = slices.Grow(p.next[:0], int(n))[:n]
	tree, previous, next := p.tree, p.previous, p.next

	const noRule = ^uint64(0)
	leaf := func(i int32) uint64 {
		if next[i] == n {
			return noRule
		}
		return uint64(rules.Find(Pair{sequence[i], sequence[next[i]]}))<<32 | uint64(i)
	}
	set := func(i int32, value uint64) {
		for node := n + i; node > 0; node >>= 1 {
			tree[node] = value
			value = min(value, tree[node^1])
		}
	}
	for i := range n {
		previous[i], next[i] = i-1, i+1
		tree[n+i] = leaf(i)
	}
	for node := n - 1; node > 0; node-- {
		tree[node] = min(tree[2*node], tree[2*node+1])
	}
	for uint32(tree[1]>>32) != None {
		i := int32(tree[1])
		gone := next[i]
		sequence[i], next[i], previous[next[gone]] = uint32(tree[1]>>32), next[gone], i
		set(gone, noRule)
		set(i, leaf(i))
		if left := previous[i]; left >= 0 {
			set(left, leaf(left))
		}
	}
	parsed := sequence[:0]
	for i := int32(0); i < n; i = next[i] {
		parsed = append(parsed, sequence[i])
	}
	return parsed
}
