package convolution

import (
	"container/heap"
	"context"
	"iter"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/bitset"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/kernel"
)

// A Selection is the windows that a query asked for, as the trie's nodes and
// their scores. Its size does not depend on how often the windows occur. It is
// for passing use: even a small one may keep some megabytes of shared memory alive.
type Selection struct {
	trie   *Trie
	length int
	nodes  bitset.Ranked
	scores packed // by rank
}

// A collector gathers a Selection from the blocks of a scan.
type collector struct {
	selection *Selection
	nodes     bitset.Set
	scores    [][]byte // by block
}

func (t *Trie) newCollector(length int, p packing, blocks int) *collector {
	s := &Selection{trie: t, length: length, scores: packed{packing: p}}
	return &collector{s, bitset.New(t.nodes()), make([][]byte, blocks)}
}

func (c *collector) receiver() receiver {
	return receiver{wantsScores: true, take: func(block int, nodes []uint32, scores []int64) {
		// Neighbouring blocks may share a word.
		var word uint64
		for i, node := range nodes {
			if word |= 1 << (node & 63); i+1 == len(nodes) || nodes[i+1]>>6 != node>>6 {
				atomic.OrUint64(&c.nodes[node>>6], word)
				word = 0
			}
		}
		packed := pack(scores, c.selection.scores.packing)
		c.scores[block] = packed.data.All()
	}}
}

func (c *collector) finish() *Selection {
	c.selection.nodes, c.selection.scores.data = bitset.Rank(c.nodes), column.New(slices.Concat(c.scores...))
	return c.selection
}

func (s *Selection) scoreOf(node int) int64 { return s.scores.at(s.nodes.Below(node)) }

// Window appends the symbols of a [Hit]'s window to dst, given its Node, which
// must come from a listing of this selection.
func (s *Selection) Window(dst []int64, node int64) []int64 {
	t := s.trie
	v := t.view()
	spell, done := t.speller(&v)
	defer done()
	labels := make([]byte, s.length*v.width)
	spell(labels, uint32(v.pathOf(uint32(node))), uint32(node)+1)
	dst = slices.Grow(dst, s.length)[:len(dst)+s.length]
	kernel.Unpack(dst[len(dst)-s.length:], labels, t.labels.base, v.width)
	return dst
}

// ranked yields the selected nodes after their ranks, until ctx is cancelled.
func (s *Selection) ranked(ctx context.Context) iter.Seq2[int, int] {
	const nodesPerCheck = 1 << 14
	return func(yield func(rank, node int) bool) {
		rank := 0
		for node := range s.nodes.All() {
			if rank%nodesPerCheck == 0 && ctx.Err() != nil || !yield(rank, node) {
				return
			}
			rank++
		}
	}
}

// A Bin is the number of windows that have one score.
type Bin struct{ Score, Count int64 }

// bins yields one bin per selected node that occurs.
func bins(ctx context.Context, selections []*Selection) iter.Seq[Bin] {
	return func(yield func(Bin) bool) {
		for _, s := range selections {
			scale := scale{weights: &s.trie.weights}
			for rank, node := range s.ranked(ctx) {
				if weight := scale.of(uint32(node)); weight > 0 && !yield(Bin{s.scores.at(rank), weight}) {
					return
				}
			}
		}
	}
}

// Histogram counts the windows of all the selections by ascending score, without
// enumerating them.
func Histogram(ctx context.Context, selections ...*Selection) ([]Bin, error) {
	counts := map[int64]int64{}
	for bin := range bins(ctx, selections) {
		counts[bin.Score] += bin.Count
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	histogram := make([]Bin, 0, len(counts))
	for _, score := range slices.Sorted(maps.Keys(counts)) {
		histogram = append(histogram, Bin{score, counts[score]})
	}
	return histogram, nil
}

// An Order says which scores are the best.
type Order int

// The orders.
const (
	Lowest Order = iota
	Highest
)

// key maps scores so that the best is the least, and back.
func (o Order) key(score int64) int64 {
	if o == Highest {
		return ^score
	}
	return score
}

// Cutoff returns the score of the k-th best window of all the selections, or
// that of the worst if there are fewer. It is [NoScore] if there is none.
func Cutoff(ctx context.Context, k int64, order Order, selections ...*Selection) (int64, error) {
	var best worstFirst
	var held int64
	for bin := range bins(ctx, selections) {
		if bin.Score = order.key(bin.Score); len(best) > 0 && held >= k && bin.Score >= best[0].Score {
			continue
		}
		heap.Push(&best, bin)
		for held += bin.Count; len(best) > 1 && held-best[0].Count >= k; heap.Pop(&best) {
			held -= best[0].Count
		}
	}
	if err := ctx.Err(); err != nil || len(best) == 0 {
		return NoScore, err
	}
	return order.key(best[0].Score), nil
}

type worstFirst []Bin

func (h worstFirst) Len() int           { return len(h) }
func (h worstFirst) Less(i, j int) bool { return h[i].Score > h[j].Score }
func (h worstFirst) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *worstFirst) Push(bin any)      { *h = append(*h, bin.(Bin)) }
func (h *worstFirst) Pop() any          { *h = (*h)[:len(*h)-1]; return nil }

// Within narrows the selection to the scores from low to high, inclusive.
func (s *Selection) Within(ctx context.Context, low, high int64) (*Selection, error) {
	c := s.trie.newCollector(s.length, s.scores.packing, 1)
	for rank, node := range s.ranked(ctx) {
		if value := s.scores.bytes(rank, rank+1); (bounds{low, high}).has(s.scores.get(value)) {
			c.nodes.Add(node)
			c.scores[0] = append(c.scores[0], value...)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return c.finish(), nil
}
