package slp

import (
	"math"

	"github.com/slpdb/slpdb/internal/chunk"
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/internal/repair"
)

const compressStage = "compressing"

// compress gives every chunk a rule, from level 0 up, and returns these by
// level and number. A chunk that the rules so far were made from parses into
// its old rule, and one like it into a few; RePair takes what is left.
func (b *Builder) compress() ([][]ID, error) {
	var (
		reuse       = len(b.rules.rules) > 0
		known       = pairTable(b.rules.rules)
		chunks      [][]ID
		done, total int64
	)
	for _, level := range b.forest.Levels {
		total += int64(level.Parts())
	}
	for i, level := range b.forest.Levels {
		var spell speller
		if i == 0 {
			spell = b.leafSpeller(level)
		} else {
			spell = branchSpeller(level, chunks[i-1])
		}
		parts := int64(level.Parts())
		text, err := b.layOut(level, spell)
		b.forest.Levels[i] = nil
		if err == nil && reuse {
			err = repair.Replay(b.ctx, text, known)
		}
		if err != nil {
			return nil, err
		}
		pairs, err := repair.Compress(b.ctx, text, uint32(len(b.rules.rules)), func(removed int) {
			progress.Report(b.ctx, compressStage, done+int64(removed), total)
		})
		if err != nil {
			return nil, err
		}
		chunks = append(chunks, b.addRules(pairs, text))
		if err := b.failure(); err != nil {
			return nil, err
		}
		done += parts
		progress.Report(b.ctx, compressStage, done, total)
	}
	return chunks, nil
}

// pairTable finds rules by their parts.
func pairTable(rules []Rule) repair.Rules {
	table := repair.NewRules(len(rules))
	for id, rule := range rules {
		if rule.Split != 0 {
			table.Add(repair.Pair{Left: uint32(rule.Left), Right: uint32(rule.Right)}, uint32(id))
		}
	}
	return table
}

// A speller appends the rules of a chunk's parts. It is safe for concurrent use.
type speller func(dst []uint32, number int) []uint32

// leafSpeller makes the terminals that the chunks of level 0 need.
func (b *Builder) leafSpeller(leaves *chunk.Dictionary) speller {
	var (
		used    [math.MaxUint8 + 1]bool
		ofByte  [math.MaxUint8 + 1]uint32
		symbols []int64
	)
	for number := range leaves.Len() {
		if b.failure() != nil {
			break
		}
		if text, ok := leaves.Bytes(number); ok {
			for _, symbol := range text {
				used[symbol] = true
			}
			continue
		}
		symbols = leaves.AppendSymbols(symbols[:0], number)
		for _, symbol := range symbols {
			b.rules.Terminal(symbol)
		}
	}
	for symbol := range used {
		if used[symbol] {
			ofByte[symbol] = uint32(b.rules.Terminal(int64(symbol)))
		}
	}
	return func(dst []uint32, number int) []uint32 {
		if text, ok := leaves.Bytes(number); ok {
			for _, symbol := range text {
				dst = append(dst, ofByte[symbol])
			}
			return dst
		}
		for _, symbol := range leaves.AppendSymbols(make([]int64, 0, chunk.MaxLen), number) {
			dst = append(dst, uint32(b.rules.terminals[symbol]))
		}
		return dst
	}
}

func branchSpeller(branches *chunk.Dictionary, below []ID) speller {
	return func(dst []uint32, number int) []uint32 {
		start := len(dst)
		dst = branches.AppendParts(dst, number)
		for i := start; i < len(dst); i++ {
			dst[i] = uint32(below[dst[i]])
		}
		return dst
	}
}

// layOut spells the chunks of a level as RePair takes them.
func (b *Builder) layOut(level *chunk.Dictionary, spell speller) (repair.Text, error) {
	type shard struct{ from, to, start, symbols int }
	var shards []shard
	total := 0
	for number := range level.Len() {
		if len(shards) == 0 || shards[len(shards)-1].symbols+level.Size(number) >= b.shardSymbols {
			shards = append(shards, shard{from: number, start: total})
		}
		last := &shards[len(shards)-1]
		last.to, last.symbols = number+1, last.symbols+level.Size(number)+1
		total = last.start + last.symbols
	}
	text, room := make(repair.Text, len(shards)), huge.Make[uint32](total)
	return text, parallel.For(b.ctx, parallel.Workers(len(shards)), len(shards), func(_, i int) error {
		symbols := room[shards[i].start:][:0:shards[i].symbols]
		for number := shards[i].from; number < shards[i].to; number++ {
			symbols = append(spell(symbols, number), repair.None)
		}
		text[i] = symbols
		return nil
	})
}

// reserve makes room for n more rules, and for the few that tend to follow.
func (b *Builder) reserve(n int) {
	if a := &b.rules; n > cap(a.rules)-len(a.rules) {
		room := len(a.rules) + n
		room += room / 8
		a.rules, a.lengths = append(huge.Make[Rule](room)[:0], a.rules...), append(huge.Make[int64](room)[:0], a.lengths...)
	}
}

// addRules adds RePair's rules, and returns a rule for each sequence that it left.
func (b *Builder) addRules(pairs []repair.Pair, text repair.Text) []ID {
	b.reserve(len(pairs) + text.Pairs())
	for _, pair := range pairs {
		b.rules.pair(ID(pair.Left), ID(pair.Right))
	}
	var ids, stack []ID
	for _, shard := range text {
		if b.failure() != nil {
			break
		}
		for sequence := range repair.Sequences(shard) {
			stack = b.join(stack[:0], sequence)
			ids = append(ids, stack[0])
		}
	}
	return ids
}

// join leaves on the empty stack one rule for a sequence of them. It joins short
// neighbours first, so that the way down to a typical position is short.
func (b *Builder) join(stack []ID, sequence []uint32) []ID {
	a := &b.rules
	reduce := func(next int64) {
		for n := len(stack); n > 1 && a.lengthOf(stack[n-2]) <= max(a.lengthOf(stack[n-1]), next); n-- {
			stack = append(stack[:n-2], a.pair(stack[n-2], stack[n-1]))
		}
	}
	for _, symbol := range sequence {
		reduce(a.lengthOf(ID(symbol)))
		stack = append(stack, ID(symbol))
	}
	reduce(MaxLength)
	return stack
}
