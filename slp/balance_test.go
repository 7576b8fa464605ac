package slp

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// A deepShape adds about n rules and some records to an assembler.
type deepShape struct {
	name   string
	growth float64 // the most that balancing may multiply the rules by
	add    func(a *Assembler, rng *rand.Rand, n int)
}

func anyLetter(a *Assembler, rng *rand.Rand) ID { return a.Terminal(rng.Int64N(4)) }

// growChain returns n rules, each the one before with a letter on the side that onLeft picks.
func growChain(a *Assembler, rng *rand.Rand, n int, onLeft func(i int) bool) []ID {
	chain := []ID{anyLetter(a, rng)}
	for i := range n - 1 {
		if onLeft(i) {
			chain = append(chain, a.Concat(anyLetter(a, rng), chain[i]))
		} else {
			chain = append(chain, a.Concat(chain[i], anyLetter(a, rng)))
		}
	}
	return chain
}

func chainShapes(name string, growthIfShared float64, onLeft func(i int) bool) []deepShape {
	return []deepShape{
		{name, 1.01, func(a *Assembler, rng *rand.Rand, n int) { a.Record(growChain(a, rng, n, onLeft)[n-1]) }},
		{name + ", each rule used", growthIfShared, func(a *Assembler, rng *rand.Rand, n int) {
			text := Empty
			for _, rule := range growChain(a, rng, n/2, onLeft) {
				text = a.Concat(text, rule)
			}
			a.Record(text)
		}},
		{name + ", each rule a record", growthIfShared, func(a *Assembler, rng *rand.Rand, n int) {
			a.Record(Empty)
			for _, rule := range growChain(a, rng, n, onLeft) {
				a.Record(rule)
			}
		}},
	}
}

func deepShapes() []deepShape {
	return slices.Concat(
		chainShapes("left-deep", 3, func(int) bool { return false }),
		chainShapes("right-deep", 3, func(int) bool { return true }),
		chainShapes("zigzag", 4, func(i int) bool { return i%2 == 0 }),
		[]deepShape{
			{"exponential", 4, func(a *Assembler, rng *rand.Rand, n int) {
				text, earlier := anyLetter(a, rng), []ID{anyLetter(a, rng)}
				for range 45 {
					for range n / 45 {
						part := earlier[rng.IntN(max(1, len(earlier)-12))]
						text = a.Concat(part, text, anyLetter(a, rng))
						if a.lengthOf(text) > MaxLength/4 {
							break
						}
					}
					if earlier = append(earlier, text); a.lengthOf(text) > MaxLength/16 {
						break
					}
					text = a.Concat(text, text)
				}
				a.Record(text)
			}},
			{"random", 4, func(a *Assembler, rng *rand.Rand, n int) { addRandomRules(a, rng, n, 1<<50) }},
		})
}

// addRandomRules joins recent rules to arbitrary ones, and records the last few.
func addRandomRules(a *Assembler, rng *rand.Rand, n int, longest int64) {
	rules, reach := []ID{anyLetter(a, rng)}, 1+rng.IntN(4)
	for len(rules) < n {
		recent := rules[max(0, len(rules)-1-rng.IntN(reach))]
		other := rules[rng.IntN(len(rules))>>rng.IntN(8)]
		if a.lengthOf(recent)+a.lengthOf(other) > longest {
			other = anyLetter(a, rng)
		}
		if rng.IntN(2) == 0 {
			recent, other = other, recent
		}
		rules = append(rules, a.Concat(recent, other))
	}
	for _, rule := range rules[max(0, n-3):] {
		a.Record(rule)
	}
}

// unbalanced returns a shape's grammar as it was given.
func (s deepShape) unbalanced(t testing.TB, seed uint64, n int) *Grammar {
	var a Assembler
	s.add(&a, rand.New(rand.NewPCG(seed, 0)), n)
	if a.Err() != nil {
		t.Fatal(a.Err())
	}
	return newGrammar(a.rules, a.roots)
}

// recordHashes returns a polynomial hash of each record, to compare texts too long to expand.
func recordHashes(g *Grammar) (hashes []uint64) {
	const prime, base = 1<<61 - 1, 0x1234_5678_9abc_def1
	times := func(x, y uint64) uint64 {
		high, low := bits.Mul64(x, y)
		return bits.Rem64(high, low, prime)
	}
	hash, power := make([]uint64, g.NumRules()), make([]uint64, g.NumRules())
	for id, r := range g.Rules() {
		if symbol, ok := r.Terminal(); ok {
			hash[id], power[id] = uint64(symbol+1)%prime, base
		} else {
			hash[id], power[id] = (times(hash[r.Left], power[r.Right])+hash[r.Right])%prime, times(power[r.Left], power[r.Right])
		}
	}
	for i := range g.NumRecords() {
		if id, length := g.Record(i); length == 0 {
			hashes = append(hashes, 0)
		} else {
			hashes = append(hashes, hash[id], uint64(length))
		}
	}
	return hashes
}

func requireEquivalent(t *testing.T, given, got *Grammar) {
	t.Helper()
	if err := got.Check(); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(recordHashes(given), recordHashes(got)) {
		t.Fatal("the text changed")
	}
}

func TestBalancedIsShallowAndSmall(t *testing.T) {
	for _, shape := range deepShapes() {
		t.Run(shape.name, func(t *testing.T) {
			given := shape.unbalanced(t, 1, 20_000)
			got := balanced(given)
			requireEquivalent(t, given, got)
			if limit := maxHeight(given); given.Height() <= limit || got.Height() > limit {
				t.Errorf("the height went from %d to %d; the limit is %d", given.Height(), got.Height(), limit)
			}
			if float64(got.NumRules()) > shape.growth*float64(given.NumRules()) {
				t.Errorf("the rules grew from %d to %d", given.NumRules(), got.NumRules())
			}
		})
	}
}

func TestAssemblerBalancesAMillionLeftDeepRules(t *testing.T) {
	const n = 1_000_000
	var a Assembler
	text, want := Empty, make([]int64, n)
	for i := range want {
		want[i] = int64(i * i % 251)
		text = a.Concat(text, a.Terminal(want[i]))
	}
	a.Record(text)
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	if g.Height() > 120 || g.NumRules() > 4*n {
		t.Errorf("height %d, %d rules", g.Height(), g.NumRules())
	}
	if !slices.Equal(NewExpander[int64](g).Append(nil, 0, 0, g.Len()), want) {
		t.Error("the text changed")
	}
}

func TestBalancedKeepsShallowGrammars(t *testing.T) {
	var a Assembler
	shorter, longer := a.Terminal(0), a.Terminal(1)
	for range 86 {
		shorter, longer = longer, a.Concat(longer, shorter)
		if g := newGrammar(a.rules, []root{{int64(longer), a.lengthOf(longer)}}); balanced(g) != g {
			t.Fatalf("the Fibonacci word of %d symbols was rebuilt", g.Len())
		}
	}
}

// Small grammars are rebuilt by force, so that their texts can be compared in full.
func TestRebuildingKeepsEverySymbol(t *testing.T) {
	shape := deepShape{add: func(a *Assembler, rng *rand.Rand, n int) { addRandomRules(a, rng, n, 1+rng.Int64N(2000)) }}
	for seed := range 1000 {
		given := shape.unbalanced(t, uint64(seed), 1+seed%300)
		byPaths, asAVL := rebuiltByPaths(given), rebuiltAsAVL(given)
		if asAVL.Height() > 16 {
			t.Fatalf("seed %d: an AVL grammar of at most 2,300 symbols is %d high", seed, asAVL.Height())
		}
		for _, got := range []*Grammar{byPaths, asAVL} {
			requireEquivalent(t, given, got)
			for i := range given.NumRecords() {
				_, length := given.Record(i)
				if !slices.Equal(NewExpander[byte](got).Append(nil, i, 0, length), NewExpander[byte](given).Append(nil, i, 0, length)) {
					t.Fatalf("seed %d: record %d changed", seed, i)
				}
			}
		}
	}
}

func BenchmarkBalanced(b *testing.B) {
	for _, shape := range deepShapes() {
		b.Run(shape.name, func(b *testing.B) {
			given := shape.unbalanced(b, 1, 1_000_000)
			var got *Grammar
			b.ReportAllocs()
			for b.Loop() {
				got = balanced(given)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*given.NumRules()), "ns/rule")
			b.ReportMetric(float64(magnitude(given.Len())), "log2N")
			b.ReportMetric(float64(got.Height()), "height")
			b.ReportMetric(float64(got.NumRules())/float64(given.NumRules()), "growth")
		})
	}
}
