package convolution

import (
	"context"
	"math/bits"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// A job is a valid pattern, ready to be scored over one forest.
type job struct {
	*Pattern
	bounds
}

func (f *forest) newJob(p *Pattern) (job, error) {
	b, err := p.bounds(f.symbols)
	return job{p, b}, err
}

// packing has room for every score and, below them, for a table's lack of one.
func (j job) packing() packing {
	if j.Scoring == Table {
		return packingOf(j.low-1, j.high)
	}
	return packingOf(j.low, j.high)
}

// size returns the number of nodes on path i.
func (v *view) size(i int) int { return int(v.paths[i+1].start - v.paths[i].start) }

// suffixFor returns the length of the pattern's suffix by which path i is
// scored, or 0 if it is better scored whole, after m-1 symbols of context.
// Powers of two keep the number of different suffixes logarithmic.
func (v *view) suffixFor(i, m int) int {
	d := v.size(i)
	if suffix := 1 << bits.Len(uint(d-1)); 2*(d+suffix) < d+m {
		return suffix
	}
	return 0
}

// subtracts tells whether short paths should go by subtraction. If not, scoring
// each path whole is within a constant factor of that anyway.
func (f *forest) subtracts(p *Pattern) bool {
	m := p.Len()
	if m < tuning.subtractFrom || p.Scoring == Table { // a table's packing does not keep differences
		return false
	}
	var whole, subtracted int64
	v := f.view()
	for i := range len(v.paths) - 1 {
		if v.deepNodes(i, m).count == 0 {
			continue
		}
		d := v.size(i)
		whole += int64(d + m)
		if suffix := v.suffixFor(i, m); suffix > 0 {
			subtracted += int64(2 * (d + suffix))
		} else {
			subtracted += int64(d + m)
		}
	}
	return whole > tuning.subtractGain*subtracted
}

// convolve scores every node that is as deep as the pattern is long, in
// O(r log m) time for Dot and L2. Other nodes get any value.
//
// A long path is scored as a flat text. A short one, of d nodes, would pay for
// m-1 symbols of context. But its parent's own path goes on for at least d nodes,
// whose windows differ from its own only in the last d symbols. So each node
// scores as its cousin there does, plus the difference that a suffix of the
// pattern sees between them.
func (f *forest) convolve(ctx context.Context, j job) (packed, error) {
	m, v, subtracts := j.Len(), f.view(), f.subtracts(j.Pattern)
	whole := newScorer(j.Pattern, f.symbols)
	long := newPlan(len(v.paths)-1, func(i int) segment {
		if subtracts && v.suffixFor(i, m) > 0 {
			return segment{}
		}
		return v.deepNodes(i, m)
	}, m-1, blockWindows(m, whole.step()))

	p := j.packing()
	values := huge.Make[byte](f.nodes() * p.width)
	err := f.sweep(ctx, long, func(w *worker) {
		scores := w.scoreBlock(whole, m)
		for _, s := range w.segments {
			own := scores[:s.count]
			if j.Scoring == Table {
				for i, score := range own {
					own[i] = max(score, j.low-1)
				}
			}
			p.put(values, int(s.node), own)
			scores = scores[min(len(scores), int(s.count)+w.context):]
		}
	})
	if err == nil && subtracts {
		err = f.subtract(ctx, j, values)
	}
	return packed{p, column.New(values)}, err
}

// cousin returns the nodes of the parent's path that are as deep as those of s.
func (v *view) cousin(s segment) segment {
	on := v.paths[s.path]
	return segment{on.parentPath, on.parent + 1 + s.node - on.start, s.count}
}

// subtract completes values for the paths that go by a suffix.
func (f *forest) subtract(ctx context.Context, j job, values []byte) error {
	v := f.view()
	bySuffix := map[int][]segment{}
	var short []segment
	for i := range len(v.paths) - 1 {
		if s, suffix := v.deepNodes(i, j.Len()), v.suffixFor(i, j.Len()); s.count > 0 && suffix > 0 {
			short, bySuffix[suffix] = append(short, s), append(bySuffix[suffix], s)
		}
	}
	// Until its cousin's score is known, a node holds the difference, modulo the packing's range.
	differences := packing{width: j.packing().width}
	for suffix, segments := range bySuffix {
		scorer := newScorer(j.suffix(suffix), f.symbols)
		pairs := newPairPlan(len(segments), func(i int) segment {
			if i%2 == 1 {
				return v.cousin(segments[i/2])
			}
			return segments[i/2]
		}, suffix-1, blockWindows(suffix, scorer.step()))
		err := f.sweep(ctx, pairs, func(w *worker) {
			scores := w.scoreBlock(scorer, suffix)
			for i := 0; i < len(w.segments); i += 2 {
				s := w.segments[i]
				stride := int(s.count) + w.context
				own := scores[:s.count]
				for k, cousin := range scores[stride:][:s.count] {
					own[k] -= cousin
				}
				differences.put(values, int(s.node), own)
				scores = scores[min(len(scores), 2*stride):]
			}
		})
		if err != nil {
			return err
		}
	}
	// A cousin's path comes earlier, so its scores are complete in time.
	known := packed{differences, column.New(values)}
	var own, cousin []int64
	for _, s := range short {
		own, cousin = resize(own, int(s.count)), resize(cousin, int(s.count))
		known.read(own, int(s.node))
		known.read(cousin, int(v.cousin(s).node))
		for k, score := range cousin {
			own[k] += score
		}
		differences.put(values, int(s.node), own)
	}
	return ctx.Err()
}
