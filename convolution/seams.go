package convolution

import (
	"context"
	"runtime"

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
	produce := produceSeams[int64]
	if symbolsOf(s.grammar).areBytes() {
		produce = produceSeams[byte]
	}
	if runtime.GOMAXPROCS(0) == 1 {
		return column.Try(func() error {
			return produce(ctx, s, func(b *seamBatch) (*seamBatch, error) { return b, use(b) })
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
			return produce(ctx, s, func(b *seamBatch) (*seamBatch, error) {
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

// produceSeams fills batches, and trades each for an empty one, or for nil to stop.
func produceSeams[T slp.Symbol](ctx context.Context, s seamSource, trade func(*seamBatch) (*seamBatch, error)) error {
	seams := slp.NewSeams[T](s.grammar, s.window-1)
	packing := symbolsOf(s.grammar).packing()
	hasher := newHasher(s.window, packing.width)
	var text []T
	b := new(seamBatch)
	for visits := s.visits; len(visits) > 0 && b != nil; {
		text, b.ends, b.hashes = text[:0], b.ends[:0], b.hashes[:0]
		for len(b.ends) < len(visits) && len(text) < seamBatchSymbols {
			owner := int(visits[len(b.ends)].owner)
			if record := owner - s.grammar.NumRules(); record >= 0 {
				root, _ := s.grammar.Record(record)
				text = seams.AppendPrefix(text, root)
			} else {
				text = seams.Append(text, slp.ID(owner))
			}
			b.ends = append(b.ends, len(text))
		}
		b.visits, visits = visits[:len(b.ends)], visits[len(b.ends):]
		b.labels = resize(b.labels, len(text)*packing.width)
		switch text := any(text).(type) {
		case []byte:
			copy(b.labels, text)
		case []int64:
			packing.put(b.labels, 0, text)
		}
		for i, start := 0, 0; s.hashed && i < len(b.ends); i, start = i+1, b.ends[i] {
			b.hashes = hasher.append(b.hashes, b.labels[start*packing.width:b.ends[i]*packing.width])
		}
		err := ctx.Err()
		if err == nil {
			b, err = trade(b)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
