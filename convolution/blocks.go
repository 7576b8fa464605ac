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

// A plan is the segments of a sweep over a forest, cut into blocks.
type plan struct {
	context  int
	capacity int // windows per block
	segments []segment
	ends     []int // by block: where its segments end
	room     int   // windows left in the last block
}

// add appends a segment, splitting it among blocks as needed.
func (p *plan) add(s segment) {
	for s.count > 0 {
		if p.room -= p.context; p.room <= 0 {
			p.ends, p.room = append(p.ends, 0), p.capacity
		}
		part := uint32(min(int(s.count), p.room))
		p.push(segment{s.path, s.node, part})
		s.node, s.count, p.room = s.node+part, s.count-part, p.room-int(part)
	}
}

// addPair appends two segments to one block, even if that overfills it.
func (p *plan) addPair(a, b segment) {
	size := 2*p.context + int(a.count+b.count)
	if p.room < size {
		p.ends, p.room = append(p.ends, 0), p.capacity+p.context
	}
	p.room -= size
	p.push(a)
	p.push(b)
}

func (p *plan) push(s segment) {
	p.segments = append(p.segments, s)
	p.ends[len(p.ends)-1] = len(p.segments)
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
	workers := make([]worker, parallel.Workers(len(p.ends)))
	return parallel.For(ctx, len(workers), len(p.ends), func(id, i int) error {
		w, start := &workers[id], 0
		if i > 0 {
			start = p.ends[i-1]
		}
		w.index = i
		w.lay(f, &v, p.segments[start:p.ends[i]], p.context)
		visit(w)
		return nil
	})
}
