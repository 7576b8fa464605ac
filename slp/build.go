package slp

import (
	"context"

	"github.com/slpdb/slpdb/internal/column"
)

// A Builder compresses a stream of records into a grammar.
type Builder struct {
	ctx    context.Context
	rules  Assembler
	pairs  map[[2]ID]ID
	record []ID
	err    error
}

// NewBuilder returns a builder whose first records are those of base, if it is not nil.
func NewBuilder(ctx context.Context, base *Grammar) *Builder {
	b := &Builder{ctx: ctx, pairs: map[[2]ID]ID{}}
	if base != nil {
		b.err = b.AddGrammar(base)
	}
	return b
}

// Write adds bytes to the current record.
func (b *Builder) Write(p []byte) (int, error) {
	for _, symbol := range p {
		b.record = append(b.record, b.rules.Terminal(int64(symbol)))
	}
	return len(p), b.failure()
}

// WriteSymbols adds symbols to the current record.
func (b *Builder) WriteSymbols(p []int64) error {
	for _, symbol := range p {
		b.record = append(b.record, b.rules.Terminal(symbol))
	}
	return b.failure()
}

// EndRecord ends the current record, which may be empty.
func (b *Builder) EndRecord() error {
	text := b.record
	for round := uint32(0); len(text) > 1; round++ {
		side := func(id ID) uint32 { return (uint32(id) + round*7919) * 2654435761 >> 15 * 2246822519 >> 31 }
		out := text[:0]
		for i := 0; i < len(text); i++ {
			id := text[i]
			if i+1 < len(text) && (id == text[i+1] || side(id) < side(text[i+1]) || len(text) == 2) {
				i++
				id = b.pair(id, text[i])
			}
			out = append(out, id)
		}
		text = out
	}
	b.rules.Record(b.rules.Concat(text...))
	b.record = b.record[:0]
	return b.failure()
}

// AddGrammar adds the records of g.
func (b *Builder) AddGrammar(g *Grammar) error {
	return column.Try(func() error {
		renamed := make([]ID, g.NumRules())
		for id, rule := range g.Rules() {
			if symbol, ok := rule.Terminal(); ok {
				renamed[id] = b.rules.Terminal(symbol)
			} else {
				renamed[id] = b.pair(renamed[rule.Left], renamed[rule.Right])
			}
		}
		for i := range g.NumRecords() {
			id, _ := g.Record(i)
			if id != Empty {
				id = renamed[id]
			}
			b.rules.Record(id)
		}
		return b.failure()
	})
}

// Finish returns the grammar of the ended records.
func (b *Builder) Finish() (*Grammar, error) {
	if err := b.failure(); err != nil {
		return nil, err
	}
	return b.rules.Grammar()
}

func (b *Builder) pair(left, right ID) ID {
	id, known := b.pairs[[2]ID{left, right}]
	if !known {
		id = b.rules.Concat(left, right)
		b.pairs[[2]ID{left, right}] = id
	}
	return id
}

func (b *Builder) failure() error {
	if b.err == nil {
		b.err = b.ctx.Err()
	}
	if b.err == nil {
		b.err = b.rules.Err()
	}
	return b.err
}
