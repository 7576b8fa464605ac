package slp

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/internal/column"
)

func mergedFrom(t testing.TB, base *Grammar, shards ...*Grammar) *Grammar {
	t.Helper()
	b := NewBuilder(t.Context(), base)
	for _, shard := range shards {
		b.AddGrammar(shard) // Finish reports any failure
	}
	return finished(t, b)
}

// spelledOut returns a grammar of records that no Builder made.
func spelledOut(t testing.TB, records [][]int64) *Grammar {
	t.Helper()
	var a Assembler
	for _, record := range records {
		var ids []ID
		for _, symbol := range record {
			ids = append(ids, a.Terminal(symbol))
		}
		a.Record(a.Concat(ids...))
	}
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAppendsAndMergesInAnyOrder(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 4))
		pool := append(mixedRecords(rng), nil)
		pick := func() (records [][]int64) {
			for range rng.IntN(3) {
				record := pool[rng.IntN(len(pool))]
				records = append(records, record[rng.IntN(2)*rng.IntN(len(record)+1):])
			}
			return records
		}
		grammars, texts := []*Grammar{nil}, [][][]int64{nil}
		for range 6 {
			from := rng.IntN(len(grammars))
			base, want := grammars[from], slices.Clone(texts[from])
			b := crampedBuilder(t, base)
			for range rng.IntN(4) {
				records := pick()
				switch other := rng.IntN(len(grammars)); {
				case rng.IntN(2) == 0:
					writeInPieces(t, b, rng, records)
				case other == 0:
					b.AddGrammar(spelledOut(t, records))
				default:
					b.AddGrammar(grammars[other])
					records = texts[other]
				}
				want = append(want, records...)
			}
			g, err := Load(finished(t, b).Store())
			if err != nil {
				t.Fatal(err)
			}
			requireBuilt(t, g, want)
			if base != nil && !slices.Equal(g.Rules()[:base.NumRules()], base.Rules()) {
				t.Fatalf("seed %d: the base's rules have changed", seed)
			}
			grammars, texts = append(grammars, g), append(texts, want)
		}
	}
}

func TestAppendsAndMergesShareContent(t *testing.T) {
	genomes := fixtures.Genomes(2, 120, 20_000)
	fresh := builtFrom(t, nil, genomes)
	var grown *Grammar
	for part := range slices.Chunk(genomes, 6) {
		grown = builtFrom(t, grown, part)
	}
	a, b, c := builtFrom(t, nil, genomes[:40]), builtFrom(t, nil, genomes[40:80]), builtFrom(t, nil, genomes[80:])
	for _, test := range []struct {
		name    string
		g       *Grammar
		percent int
	}{
		{"20 appends", grown, 120},
		{"the same records again", builtFrom(t, fresh, genomes), 101},
		{"three shards", mergedFrom(t, nil, a, b, c), 101},
		{"two shards onto a third", mergedFrom(t, a, b, c), 110},
		{"a grown grammar, merged", mergedFrom(t, nil, grown), 102},
	} {
		if test.g.NumRules()*100 > fresh.NumRules()*test.percent {
			t.Errorf("%s: %d rules, and one build has %d", test.name, test.g.NumRules(), fresh.NumRules())
		}
	}
}

func TestAppendsThatEachGoDeeperStayShallow(t *testing.T) {
	rebalanced := false
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 6))
		var (
			g       = builtFrom(t, nil, nil)
			records [][]int64
			record  []int64
		)
		for range 100 {
			// While it is one chunk, each record is the last one's rule and one more symbol.
			record = append(record, rng.Int64N(256))
			records = append(records, record)
			before, b := g, NewBuilder(t.Context(), g)
			b.WriteSymbols(record)
			if g = finished(t, b); g.Height() > maxHeight(g) {
				t.Fatalf("seed %d: height %d after %d appends", seed, g.Height(), len(records))
			}
			rebalanced = rebalanced || g.Height() < before.Height()
		}
		requireBuilt(t, g, records)
	}
	if !rebalanced {
		t.Error("no grammar grew deep enough to be rebalanced")
	}
}

func TestAddGrammarKeepsAHugeImport(t *testing.T) {
	var a Assembler
	previous, word := a.Terminal('b'), a.Terminal('a')
	for range 86 {
		previous, word = word, a.Concat(word, previous)
	}
	a.Record(word)
	huge, err := a.Grammar()
	if err != nil || huge.Len() < 1e18 {
		t.Fatal(huge.Len(), err)
	}
	for _, copies := range []int{1, 4} {
		g := mergedFrom(t, nil, slices.Repeat([]*Grammar{huge}, copies)...)
		if !slices.Equal(g.Rules(), huge.Rules()) || g.Len() != int64(copies)*huge.Len() {
			t.Errorf("%d copies: %d rules and %d symbols", copies, g.NumRules(), g.Len())
		}
	}
	mixed := mergedFrom(t, nil, builtFrom(t, huge, [][]byte{[]byte("abaababaabc")}))
	if got := NewExpander[byte](mixed).Append(nil, 1, 0, 11); string(got) != "abaababaabc" || mixed.NumRules() > huge.NumRules()+5 {
		t.Errorf("got %q and %d rules", got, mixed.NumRules())
	}
	b := NewBuilder(t.Context(), huge)
	for range 4 {
		b.AddGrammar(huge)
	}
	if _, err := b.Finish(); !errors.Is(err, ErrTooLarge) {
		t.Errorf("five copies: got %v", err)
	}
}

func TestBuilderReportsDamage(t *testing.T) {
	sound := builtFrom(t, nil, fixtures.Genomes(3, 3, 5000))
	for name, raw := range sound.Store().Columns {
		group := sound.Store()
		group.Columns[name] = column.Guarded(raw.All(), func(int, []byte) error { return column.ErrCorrupt })
		g, err := Load(group)
		if err != nil {
			t.Fatal(err)
		}
		_, baseErr := NewBuilder(t.Context(), g).Finish()
		if addErr := NewBuilder(t.Context(), nil).AddGrammar(g); !errors.Is(baseErr, column.ErrCorrupt) || !errors.Is(addErr, column.ErrCorrupt) {
			t.Errorf("%s: got %v as a base and %v when added", name, baseErr, addErr)
		}
	}
}

func TestWrongLevelsNeverChangeTheText(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 5))
		records, b := mixedRecords(rng), crampedBuilder(t, nil)
		writeInPieces(t, b, rng, records)
		g := finished(t, b)
		levels := g.levels.All()
		for range min(len(levels), 5) {
			levels[len(levels)-1-rng.IntN(1+rng.IntN(len(levels)))] = []uint8{0, 1, 2, 3, 255}[rng.IntN(5)]
		}
		b = crampedBuilder(t, nil)
		if err := b.AddGrammar(g); !errors.Is(err, column.ErrCorrupt) {
			requireBuilt(t, finished(t, b), records)
		}
	}
}

func BenchmarkAppendOnePercent(b *testing.B) {
	genomes := fixtures.Genomes(1, 2020, 30_000)
	base := builtFrom(b, nil, genomes[:2000])
	benchmarkBuilt(b, func() *Grammar { return builtFrom(b, base, genomes[2000:]) })
}

func BenchmarkMergeFourShards(b *testing.B) {
	var shards []*Grammar
	for part := range slices.Chunk(fixtures.Genomes(1, 2000, 30_000), 500) {
		shards = append(shards, builtFrom(b, nil, part))
	}
	benchmarkBuilt(b, func() *Grammar { return mergedFrom(b, nil, shards...) })
}
