package convolution

import (
	"context"

	"github.com/slpdb/slpdb/internal/kernel"
	"github.com/slpdb/slpdb/internal/parallel"
)

// A segment is consecutive nodes of one path.
type segment struct{ path, node, count uint32 }

// A block is segments laid out flat for the kernels: each one's labels, after as
// many of its ancestors' labels as its first window needs. Each window is known
// by its last symbol. Those that end in a segment are the segment's nodes; the
// ones between are computed too, and ignored.
type block struct {
	text
	context  int
	segments []segment
	windows  int
	packed   []byte
}

// lay fills the block. Where a root comes before the context is full, the lowest
// symbol stands in; the caller knows such windows by their nodes' depth.
func (b *block) lay(f *forest, v *view, segments []segment, context int) {
	length := len(segments) * context
	for _, s := range segments {
		length += int(s.count)
	}
	b.segments, b.context, b.windows = segments, context, length-context
	b.packed = resize(b.packed, length*v.width)
	filler := byte(f.low - f.labels.base)
	spell, done := f.speller(v)
	defer done()
	rest := b.packed
	for _, s := range segments {
		size := (context + int(s.count)) * v.width
		for i := range spell(rest[:size], s.path, s.node+s.count) {
			rest[i] = filler
		}
		rest = rest[size:]
	}
	if f.areBytes() {
		b.bytes = b.packed
		return
	}
	b.wide = resize(b.wide, length)
	kernel.Unpack(b.wide, b.packed, f.labels.base, v.width)
}

// windowsOf returns the text whose window i, for a pattern of length m, is the block's.
func (b *block) windowsOf(m int) text { return b.from(b.context + 1 - m) }

// blockWindows returns how many windows a block should have: enough that the
// overlap of a long pattern is a small part, and a multiple of step.
func blockWindows(m, step int) int {
	return (max(tuning.blockWindows, 4*m) + step - 1) / step * step
}

// A plan cuts a list of segments into blocks. It computes the segments whenever
// they are needed, since holding them would cost more than a short query does.
type plan struct {
	context int
	segment func(i int) segment
	cuts    []cut // where each block starts, and then where the last one ends
}

// A cut lies so many nodes into a segment of the list.
type cut struct {
	segment int
	nodes   uint32
}

func (p *plan) blocks() int { return len(p.cuts) - 1 }

// newPlan fills each block with capacity windows, splitting segments as needed.
func newPlan(segments int, segment func(i int) segment, context, capacity int) *plan {
	p, room := &plan{context: context, segment: segment}, 0
	for i := range segments {
		for count, taken := segment(i).count, uint32(0); taken < count; {
			if room -= context; room <= 0 {
				p.cuts, room = append(p.cuts, cut{i, taken}), capacity
			}
			part := min(int(count-taken), room)
			taken, room = taken+uint32(part), room-part
		}
	}
	p.cuts = append(p.cuts, cut{segments, 0})
	return p
}

// newPairPlan keeps segments 2i and 2i+1, which are of one size, whole and in one
// block, even if that overfills it.
func newPairPlan(pairs int, segment func(i int) segment, context, capacity int) *plan {
	p, room := &plan{context: context, segment: segment}, 0
	for i := range pairs {
		size := 2 * (context + int(segment(2*i).count))
		if room < size {
			p.cuts, room = append(p.cuts, cut{2 * i, 0}), capacity+context
		}
		room -= size
	}
	p.cuts = append(p.cuts, cut{2 * pairs, 0})
	return p
}

// appendSegments appends the segments of a block.
func (p *plan) appendSegments(dst []segment, block int) []segment {
	to := p.cuts[block+1]
	for at := p.cuts[block]; at.segment < to.segment || at.segment == to.segment && at.nodes < to.nodes; at = (cut{at.segment + 1, 0}) {
		s := p.segment(at.segment)
		if at.segment == to.segment {
			s.count = to.nodes
		}
		if s.count > at.nodes {
			dst = append(dst, segment{s.path, s.node + at.nodes, s.count - at.nodes})
		}
	}
	return dst
}

// deepNodes returns the nodes of path i that are at least m deep. They may be none.
func (v *view) deepNodes(i, m int) segment {
	on, end := v.paths[i], v.paths[i+1].start
	first := min(int64(end), int64(on.start)+int64(max(0, m-1-int(on.above))))
	return segment{uint32(i), uint32(first), end - uint32(first)}
}

// A worker is what one goroutine of a sweep keeps from block to block.
type worker struct {
	block
	scratch
	index  int // of the block in its plan
	scores []int64
	hits   []int32
	nodes  []uint32
	bits   kernel.Planes
	terms  []kernel.Term
	found  []int64
}

// scoreBlock scores every window of the block.
func (w *worker) scoreBlock(s scorer, m int) []int64 {
	w.scores = resize(w.scores, w.windows)
	s.score(w.scores, w.windowsOf(m), &w.scratch)
	return w.scores
}

// sweep lays out each block of a plan and hands it to visit, on all cores.
func (f *forest) sweep(ctx context.Context, p *plan, visit func(*worker)) error {
	v := f.view()
	workers := make([]worker, parallel.Workers(p.blocks()))
	return parallel.For(ctx, len(workers), p.blocks(), func(id, i int) error {
		w := &workers[id]
		w.index, w.cancelled = i, ctx.Err
		w.lay(f, &v, p.appendSegments(w.segments[:0], i), p.context)
		visit(w)
		return nil
	})
}
