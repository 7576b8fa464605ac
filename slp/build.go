package slp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/slpdb/slpdb/internal/chunk"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/repair"
)

var errFinished = errors.New("the builder is finished")

// A Builder compresses a stream of records into a grammar. Its memory follows
// the distinct content and not the length of the stream: as text arrives it is
// reduced to its different chunks, which [Builder.Finish] compresses by RePair.
//
// The grammar depends on the records alone, not on the number of cores or on
// how they are cut into writes. A Builder needs no closing, and is not safe for
// concurrent use. After a failure, every method returns the same error.
type Builder struct {
	ctx    context.Context
	err    error
	stream *chunk.Stream
	forest *chunk.Forest
	open   bool // the current record has symbols

	rules   Assembler // those of the base and of imported records, until Finish adds the rest
	levels  []uint8   // as in Grammar, but it may be shorter than the rules
	records []source  // those after the base's, but for the ones still in the stream

	shardSymbols int
}

// source says where a record's text is: in a chunk, or else in a rule.
type source struct {
	chunk chunk.Ref
	rule  ID
}

// NewBuilder returns a builder that stops when ctx is done.
//
// If base is not nil its records come first, and later ones reuse its rules.
// These keep their IDs, unless the result has to be rebalanced. That takes time
// linear in the rules of base, which is not read again after this call.
func NewBuilder(ctx context.Context, base *Grammar) *Builder {
	return newBuilder(ctx, base, chunk.BlockSymbols, repair.ShardSymbols)
}

func newBuilder(ctx context.Context, base *Grammar, blockSymbols, shardSymbols int) *Builder {
	b := &Builder{ctx: ctx, forest: &chunk.Forest{}, shardSymbols: shardSymbols}
	b.stream = chunk.NewStream(b.forest, blockSymbols)
	if base != nil {
		b.err = column.Try(func() error { return b.startFrom(base) })
	}
	return b
}

// Write adds bytes to the current record. It does not retain p.
func (b *Builder) Write(p []byte) (int, error) { return feed(b, p, (*chunk.Stream).Write) }

// WriteSymbols adds symbols to the current record. It does not retain p. A byte
// and the int64 of the same value are the same symbol.
func (b *Builder) WriteSymbols(p []int64) error {
	_, err := feed(b, p, (*chunk.Stream).WriteSymbols)
	return err
}

// feed writes p a block at a time, so that even a huge write stops promptly.
func feed[T Symbol](b *Builder, p []T, write func(*chunk.Stream, []T)) (written int, err error) {
	for part := range slices.Chunk(p, chunk.BlockSymbols) {
		if b.failure() != nil {
			break
		}
		write(b.stream, part)
		written, b.open = written+len(part), true
	}
	return written, b.failure()
}

// EndRecord ends the current record, which may be empty.
func (b *Builder) EndRecord() error {
	if err := b.failure(); err != nil {
		return err
	}
	b.stream.EndRecord()
	b.open = false
	return nil
}

// AddGrammar ends the current record if it has symbols, and adds the records of
// g without expanding them. Records that a Builder compressed cost their distinct
// content, and share it with all others as if they had been written here. The
// rest keep their rules, and cost only those. g is not read again after this call.
func (b *Builder) AddGrammar(g *Grammar) error {
	if err := b.drain(); err != nil {
		return err
	}
	b.err = column.Try(func() error { return b.merge(g) })
	return b.failure()
}

// Finish ends the current record if it has symbols, and returns the grammar.
// The builder is of no further use.
func (b *Builder) Finish() (*Grammar, error) {
	g, err := b.finish()
	*b = Builder{err: cmp.Or(err, errFinished)}
	return g, err
}

func (b *Builder) finish() (*Grammar, error) {
	if err := b.drain(); err != nil {
		return nil, err
	}
	if b.forest.Full() {
		return nil, fmt.Errorf("%w: more than %d rules", ErrTooLarge, MaxRules)
	}
	chunks, err := b.compress()
	if err != nil {
		return nil, err
	}
	for _, record := range b.records {
		if record.chunk != chunk.Nothing {
			record.rule = chunks[record.chunk.Level][record.chunk.Number]
		}
		b.rules.Record(record.rule)
	}
	if err := b.failure(); err != nil {
		return nil, err
	}
	g := measured(b.rules.rules, b.rules.roots)
	g.levels = column.New(markLevels(b.levels, g.NumRules(), chunks))
	return balanced(g), nil
}

// drain moves every record out of the stream, which leaves the forest to the caller.
func (b *Builder) drain() error {
	if b.open {
		b.err = b.EndRecord()
	}
	if err := b.failure(); err != nil {
		return err
	}
	records := b.stream.Drain()
	b.records = slices.Grow(b.records, len(records))
	for _, ref := range records {
		b.records = append(b.records, source{ref, Empty})
	}
	return nil
}

func (b *Builder) failure() error {
	if b.err == nil {
		b.err = cmp.Or(b.rules.Err(), b.ctx.Err())
	}
	return b.err
}

// markLevels adds the rules of chunks, by level, to the marks in levels.
func markLevels(levels []uint8, rules int, chunks [][]ID) []uint8 {
	if len(levels) == 0 && len(chunks[0]) == 0 {
		return nil
	}
	levels = append(levels, make([]uint8, rules-len(levels))...)
	for level, ids := range chunks {
		for _, id := range ids {
			if mark := uint8(level + 1); levels[id] == 0 || mark < levels[id] {
				levels[id] = mark
			}
		}
	}
	return levels
}
