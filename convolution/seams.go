package convolution

import (
	"context"
	"runtime"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/slp"
)

// seamBatch holds the texts of consecutive visits. A rule's text is its seam, the
// paper's t_j; a record's is its symbols up to the first whole window.
type seamBatch struct {
	visits []visit
	ends   []int    // by visit: where its text ends, in symbols
	labels []byte   // the texts, packed
	hashes []uint32 // by symbol: that of the window or shorter prefix that ends there, if merging
}

// text returns visit i's labels and hashes, and how many of its symbols lead up
// to the owner's first position.
func (b *seamBatch) text(i, window, width int) (labels []byte, hashes []uint32, context int) {
	start, end := 0, b.ends[i]
	if i > 0 {
		start = b.ends[i-1]
	}
	if len(b.hashes) > 0 {
		hashes = b.hashes[start:end]
	}
	if b.visits[i].after != noOwner {
		context = window - 1
	}
	return b.labels[start*width : end*width], hashes, context
}

// seamBatchSymbols keeps a batch in the cache between its two goroutines.
const seamBatchSymbols = 1 << 15

// A seamSource makes the batches of a list of visits, in order.
type seamSource struct {
	grammar *slp.Grammar
	window  int
	hashed  bool
	visits  []visit
}

// each calls use on every batch. With a second core, the next batches are made meanwhile.
func (s seamSource) each(ctx context.Context, use func(*seamBatch) error) error {
	if runtime.GOMAXPROCS(0) == 1 {
		return column.Try(func() error {
			return s.produce(ctx, func(b *seamBatch) (*seamBatch, error) { return b, use(b) })
		})
	}

	const inFlight = 8
	full, free := make(chan *seamBatch, inFlight), make(chan *seamBatch, inFlight)
	for range inFlight - 1 {
		free <- new(seamBatch)
	}
	return parallel.For(ctx, 2, 2, func(_, job int) error {
		if job == 0 {
			defer close(full)
			return s.produce(ctx, func(b *seamBatch) (*seamBatch, error) {
				full <- b
				select {
				case next := <-free: // nil once the user has stopped
					return next, nil
				case <-ctx.Done():
					return nil, ctx.Err()
				}
			})
		}
		defer close(free)
		for b := range full {
			if err := use(b); err != nil {
				return err
			}
			free <- b
		}
		return nil
	})
}

// produce fills batches, and trades each for an empty one, or for nil to stop.
func (s seamSource) produce(ctx context.Context, trade func(*seamBatch) (*seamBatch, error)) (err error) {
	appendText, width := newTextAppender(s.grammar, s.window), symbolsOf(s.grammar).packing().width
	hasher := newHasher(s.window, width)
	for b, visits := new(seamBatch), s.visits; len(visits) > 0 && b != nil && err == nil; {
		b.labels, b.ends, b.hashes = b.labels[:0], b.ends[:0], b.hashes[:0]
		for len(b.ends) < len(visits) && len(b.labels) < seamBatchSymbols*width {
			start := len(b.labels)
			b.labels = appendText(b.labels, visits[len(b.ends)].owner)
			if b.ends = append(b.ends, len(b.labels)/width); s.hashed {
				b.hashes = hasher.append(b.hashes, b.labels[start:])
			}
		}
		b.visits, visits = visits[:len(b.ends)], visits[len(b.ends):]
		if err = ctx.Err(); err == nil {
			b, err = trade(b)
		}
	}
	return err
}

// newTextAppender returns a function, for one goroutine, that appends an owner's
// text as packed labels in O(window) time.
func newTextAppender(g *slp.Grammar, window int) func(labels []byte, owner uint32) []byte {
	if symbolsOf(g).areBytes() {
		seams := slp.NewSeams[byte](g, window-1)
		return func(labels []byte, owner uint32) []byte { return appendOwnerText(labels, g, seams, int(owner)) }
	}
	seams, packing := slp.NewSeams[int64](g, window-1), symbolsOf(g).packing()
	var text []int64
	return func(labels []byte, owner uint32) []byte {
		text = appendOwnerText(text[:0], g, seams, int(owner))
		start, size := len(labels), len(text)*packing.width
		labels = slices.Grow(labels, size)[:start+size]
		packing.put(labels[start:], 0, text)
		return labels
	}
}

func appendOwnerText[T slp.Symbol](dst []T, g *slp.Grammar, seams *slp.Seams[T], owner int) []T {
	if owner < g.NumRules() {
		return seams.Append(dst, slp.ID(owner))
	}
	root, _ := g.Record(owner - g.NumRules())
	return seams.AppendPrefix(dst, root)
}
