package convolution

import (
	"context"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/kernel"
	"github.com/slpdb/slpdb/internal/progress"
)

// A Query asks for the windows that a pattern scores from Min to Max, inclusive.
type Query struct {
	Pattern  *Pattern
	Min, Max int64
}

// Count returns the number of windows that each query asks for. It enumerates
// none, and the queries share each pass over the trie.
func (t *Trie) Count(ctx context.Context, queries ...Query) ([]int64, error) {
	totals := make([]atomic.Int64, len(queries))
	err := t.scan(ctx, queries, func(query int, _ job, _ int) receiver {
		return receiver{take: func(_ int, nodes []uint32, _ []int64) {
			totals[query].Add(t.weightOf(nodes))
		}}
	})
	counts := make([]int64, len(queries))
	for i := range totals {
		counts[i] = totals[i].Load()
	}
	return counts, err
}

// Select finds the nodes of the windows that each query asks for.
func (t *Trie) Select(ctx context.Context, queries ...Query) ([]*Selection, error) {
	collectors := make([]*collector, len(queries))
	err := t.scan(ctx, queries, func(query int, j job, blocks int) receiver {
		collectors[query] = t.newCollector(j.Len(), j.packing(), blocks)
		return collectors[query].receiver()
	})
	if err != nil {
		return nil, err
	}
	selections := make([]*Selection, len(queries))
	for i, c := range collectors {
		selections[i] = c.finish()
	}
	return selections, nil
}

// A receiver takes one query's nodes block by block, from several goroutines.
// Nodes ascend within a block and from block to block.
type receiver struct {
	wantsScores bool
	take        func(block int, nodes []uint32, scores []int64)
}

// A probe is a query being scanned for.
type probe struct {
	job
	query  int
	wanted bounds
	filter filter
	scorer func() scorer // built on first use, since a filter mostly does without
	receiver
}

// scan finds each query's nodes and gives them to the receiver that open returns for it.
func (t *Trie) scan(ctx context.Context, queries []Query, open func(query int, j job, blocks int) receiver) error {
	// Patterns of like length share their blocks.
	var batches [bits.UintSize][]*probe
	for i, q := range queries {
		j, err := t.newJob(q.Pattern)
		if err != nil {
			return err
		}
		p := &probe{job: j, query: i, wanted: bounds{q.Min, q.Max}.clip(j.bounds)}
		switch {
		case p.wanted.low > p.wanted.high:
			open(i, j, 0)
		case t.subtracts(j.Pattern):
			scores, err := t.Scores(ctx, j.Pattern)
			if err == nil {
				err = scores.scan(ctx, p.wanted, open(i, j, scores.blocks()))
			}
			if err != nil {
				return err
			}
		default:
			class := bits.Len(uint(j.Len()-1) / 64)
			batches[class] = append(batches[class], p)
		}
	}
	for _, batch := range batches {
		if len(batch) > 0 {
			if err := t.scanBatch(ctx, batch, open); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Trie) scanBatch(ctx context.Context, batch []*probe, open func(query int, j job, blocks int) receiver) error {
	var sets mismatchSets
	shortest, longest, step, usesPlanes := t.window, 0, 1, false
	for _, p := range batch {
		shortest, longest = min(shortest, p.Len()), max(longest, p.Len())
		p.scorer = sync.OnceValue(func() scorer { return newScorer(p.Pattern, t.symbols) })
		if p.filter = newFilter(p.job, p.wanted, t.symbols, &sets); p.filter == nil {
			step = max(step, p.scorer().step())
		}
		usesPlanes = usesPlanes || p.filter != nil && p.Scoring == Hamming
	}
	translations := sets.translations(t.symbols)

	v := t.view()
	all := newPlan(len(v.paths)-1, func(i int) segment { return v.deepNodes(i, shortest) }, longest-1, blockWindows(longest, step))
	for _, p := range batch {
		p.receiver = open(p.query, p.job, all.blocks())
	}
	var done atomic.Int64
	return t.sweep(ctx, all, func(w *worker) {
		if usesPlanes {
			w.bits.Load(w.bytes, translations, w.context)
		}
		for _, p := range batch {
			if p.find(w, &v); len(w.nodes) > 0 {
				p.take(w.index, w.nodes, w.found)
			}
			if ctx.Err() != nil {
				return
			}
		}
		progress.Report(ctx, "scoring", done.Add(1), int64(all.blocks()))
	})
}

// scoreOneCost is the nanoseconds per symbol of scoring a single window.
const scoreOneCost = 0.7

// find leaves the block's wanted nodes in w.nodes and, if asked, their scores in w.found.
func (p *probe) find(w *worker, v *view) {
	m := p.Len()
	w.found = w.found[:0]
	if p.filter != nil {
		w.hits = p.filter.candidates(w.hits[:0], w)
		if w.keepNodes(v, m); p.filter.exact() && !p.wantsScores {
			return
		}
		// Few candidates never call for a scorer, which takes time to build.
		if work := len(w.hits) * m; work < w.windows/4 || float64(work)*scoreOneCost < float64(w.windows)*p.scorer().cost() {
			text, kept := w.windowsOf(m).bytes, 0
			for i, window := range w.hits {
				if score := p.filter.scoreOne(text[window:]); p.wanted.has(score) {
					w.nodes[kept], w.found, kept = w.nodes[i], append(w.found, score), kept+1
				}
			}
			w.nodes = w.nodes[:kept]
			return
		}
	}
	scores := w.scoreBlock(p.scorer(), m)
	w.hits = kernel.InRange(w.hits[:0], scores, p.wanted.low, p.wanted.high)
	if w.keepNodes(v, m); p.wantsScores {
		for _, window := range w.hits {
			w.found = append(w.found, scores[window])
		}
	}
}

// keepNodes keeps those of w.hits that are nodes at least m deep, and lists the nodes in w.nodes.
func (w *worker) keepNodes(v *view, m int) {
	hits := w.hits
	w.hits, w.nodes = w.hits[:0], w.nodes[:0]
	start := int32(0)
	for _, s := range w.segments {
		if len(hits) == 0 {
			return
		}
		end := start + int32(s.count)
		if hits[0] < end {
			deep := v.deepNodes(int(s.path), m).node
			for ; len(hits) > 0 && hits[0] < end; hits = hits[1:] {
				if node := s.node + uint32(hits[0]-start); hits[0] >= start && node >= deep {
					w.hits, w.nodes = append(w.hits, hits[0]), append(w.nodes, node)
				}
			}
		}
		start = end + int32(w.context)
	}
}

func (t *Trie) weightOf(nodes []uint32) (total int64) {
	scale := scale{weights: &t.weights}
	for _, node := range nodes {
		total += scale.of(node)
	}
	return total
}
