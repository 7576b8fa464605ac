// Package repair compresses a set of sequences by replacing repeated pairs of
// symbols with new ones, as in Larsson and Moffat's RePair.
//
// RePair replaces one pair at a time and needs linked lists for it. Here each
// round replaces all pairs that are nearly as frequent as the most frequent, in
// sequential passes that run on all cores. The threshold falls geometrically,
// so there are O(log N) rounds over a shrinking text.
//
// The result is what replacing the pairs one by one in the order of their
// symbols would give. So the rules alone are enough to parse a sequence again
// the same way, which is what [Replay] does.
package repair

import (
	"context"
	"iter"
	"slices"

	"github.com/slpdb/slpdb/internal/parallel"
)

// None is not a symbol. It ends each sequence of a [Text].
const None = ^uint32(0)

// A Text is a list of sequences, each followed by [None], in shards that are
// the units of parallel work. No sequence spans two shards.
type Text [][]uint32

// ShardSymbols is the size of shard that works best.
const ShardSymbols = 1 << 17

func (t Text) symbols() (n int) {
	for _, shard := range t {
		n += len(shard)
	}
	return n
}

// Pairs returns the number of pairs of adjacent symbols.
func (t Text) Pairs() (n int) {
	for _, shard := range t {
		for sequence := range Sequences(shard) {
			n += len(sequence) - 1
		}
	}
	return n
}

// Sequences yields the sequences of a shard, which it does not copy.
func Sequences(shard []uint32) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for len(shard) > 0 {
			end := slices.Index(shard, None)
			if !yield(shard[:end]) {
				return
			}
			shard = shard[end+1:]
		}
	}
}

// Compress rewrites text until no pair is repeated, or symbols run out. The
// text's symbols must be below first. Rule i of the result defines symbol
// first+i, and all are in use. After each round, report hears how many symbols
// have gone. The result does not depend on the number of cores.
func Compress(ctx context.Context, text Text, first uint32, report func(removed int)) ([]Pair, error) {
	var (
		workers = parallel.Workers(len(text))
		pairs   = census{counters: make([]counter, workers), shards: make([]shardTallies, len(text))}
		scratch = make([][]uint32, workers)
		before  = text.symbols()
		least   = None
		fresh   uint32
		table   slots
		rules   []Pair
	)
	for {
		if err := pairs.take(ctx, text, fresh); err != nil {
			return nil, err
		}
		// Narrower bands than these save about 1% of the rules, in twice the time.
		highest := pairs.highest()
		least = max(2, min(highest/2, least-least/5-1))
		chosen := pairs.ranked(least, highest)
		next := first + uint32(len(rules))
		if len(chosen) == 0 || uint64(len(chosen)) >= uint64(None-next) {
			return dropUnused(text, first, rules), nil
		}
		if least == 2 {
			// No repeated pair outlives this round, so the next must hold a new symbol.
			fresh = next
		}
		clear(table)
		table = table.sized(max(6*len(chosen), 1<<12))
		round := Rules{table}
		for i, pair := range chosen {
			round.Add(pair, next+uint32(i))
		}
		rules = append(rules, chosen...)
		err := parallel.For(ctx, workers, len(text), func(worker, i int) error {
			scratch[worker] = slices.Grow(scratch[worker][:0], len(text[i]))
			text[i] = round.replace(text[i], scratch[worker])
			return nil
		})
		if err != nil {
			return nil, err
		}
		report(before - text.symbols())
	}
}

// replace applies the rules to the pairs that text holds now, in place.
func (r Rules) replace(text, scratch []uint32) []uint32 {
	// From the right: wins[i] replaces the pair at i unless the pair to its left is replaced.
	wins := scratch[:len(text)]
	right, rival := None, None
	for i := len(text) - 1; i >= 0; i-- {
		pair := Pair{text[i], right}
		symbol := r.slots[r.slots.find(pair, pair.hash())].value - 1 // Find, which is too large to inline
		symbol |= -uint32(oneIf(rival < symbol))
		wins[i], right, rival = symbol, text[i], symbol
	}
	n, kept := 0, 1
	for i, symbol := range wins {
		replaced := oneIf(symbol != None)
		text[n] = text[i] ^ (text[i]^symbol)&-uint32(replaced)
		n += kept
		kept = 1 ^ kept&replaced
	}
	return text[:n]
}

// dropUnused removes the rules that lost every occurrence to an overlapping
// pair, and renumbers the rest.
func dropUnused(text Text, first uint32, rules []Pair) []Pair {
	renamed := make([]uint32, len(rules)) // at first, 1 for a rule in use
	use := func(symbol uint32) {
		if symbol-first < uint32(len(rules)) {
			renamed[symbol-first] = 1
		}
	}
	rename := func(symbol uint32) uint32 {
		if symbol-first < uint32(len(rules)) {
			return renamed[symbol-first]
		}
		return symbol
	}
	for _, shard := range text {
		for _, symbol := range shard {
			use(symbol)
		}
	}
	for i, rule := range slices.Backward(rules) {
		if renamed[i] != 0 {
			use(rule.Left)
			use(rule.Right)
		}
	}
	kept := rules[:0]
	for i, rule := range rules {
		if renamed[i] != 0 {
			renamed[i] = first + uint32(len(kept))
			kept = append(kept, Pair{rename(rule.Left), rename(rule.Right)})
		}
	}
	for _, shard := range text {
		for i, symbol := range shard {
			shard[i] = rename(symbol)
		}
	}
	return kept
}
