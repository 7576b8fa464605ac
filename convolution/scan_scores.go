package convolution

import (
	"context"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/kernel"
	"github.com/slpdb/slpdb/internal/parallel"
)

// Count returns the number of windows that score from low to high, inclusive,
// without enumerating them.
func (s *Scores) Count(ctx context.Context, low, high int64) (int64, error) {
	var total atomic.Int64
	err := s.scan(ctx, bounds{low, high}, receiver{take: func(_ int, nodes []uint32, _ []int64) {
		total.Add(s.trie.weightOf(nodes))
	}})
	return total.Load(), err
}

// Select finds the nodes of the windows that score from low to high, inclusive.
func (s *Scores) Select(ctx context.Context, low, high int64) (*Selection, error) {
	c := s.trie.newCollector(s.length, s.values.packing, s.blocks())
	if err := s.scan(ctx, bounds{low, high}, c.receiver()); err != nil {
		return nil, err
	}
	return c.finish(), nil
}

func (s *Scores) blocks() int {
	return (s.values.len() + tuning.blockWindows - 1) / tuning.blockWindows
}

// scan gives the nodes whose values are wanted to r.
func (s *Scores) scan(ctx context.Context, wanted bounds, r receiver) error {
	if wanted = wanted.clip(s.bounds); wanted.low > wanted.high {
		return nil
	}
	v := view{paths: s.trie.paths.All()}
	workers := make([]worker, parallel.Workers(s.blocks()))
	return parallel.For(ctx, len(workers), s.blocks(), func(id, block int) error {
		w, lo := &workers[id], block*tuning.blockWindows
		hi := min(s.values.len(), lo+tuning.blockWindows)
		values := s.values.bytes(lo, hi)
		if base := s.values.base; s.values.width == 1 {
			w.hits = kernel.BytesInRange(w.hits[:0], values, byte(wanted.low-base), byte(wanted.high-base))
		} else {
			w.scores = resize(w.scores, hi-lo)
			s.values.read(w.scores, lo)
			w.hits = kernel.InRange(w.hits[:0], w.scores, wanted.low, wanted.high)
		}

		w.nodes, w.found = w.nodes[:0], w.found[:0]
		deep := v.deepNodes(v.pathOf(uint32(lo)), s.length)
		for _, hit := range w.hits {
			node := uint32(lo) + uint32(hit)
			for node >= deep.node+deep.count {
				deep = v.deepNodes(int(deep.path)+1, s.length)
			}
			if node >= deep.node {
				w.nodes, w.found = append(w.nodes, node), append(w.found, s.values.get(values[int(hit)*s.values.width:]))
			}
		}
		if len(w.nodes) > 0 {
			r.take(block, w.nodes, w.found)
		}
		return nil
	})
}
