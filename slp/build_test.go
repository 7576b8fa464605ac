package slp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/internal/chunk"
	"github.com/slpdb/slpdb/internal/progress"
)

// crampedBuilder has blocks and shards so small that short records span many.
func crampedBuilder(t testing.TB, base *Grammar) *Builder {
	return newBuilder(t.Context(), base, 2*chunk.MaxLen, 700)
}

// mixedRecords returns records of noise, runs, periods and copies, over one of several alphabets.
func mixedRecords(rng *rand.Rand) [][]int64 {
	symbol := []func() int64{
		func() int64 { return 7 },
		func() int64 { return rng.Int64N(2) },
		func() int64 { return int64("ACGT"[rng.IntN(4)]) },
		func() int64 { return rng.Int64N(256) },
		func() int64 { return rng.Int64N(257) }, // now and then not a byte
		func() int64 { return int64(rng.Uint64()) },
		func() int64 { return []int64{math.MinInt64, -1, 0, 255, 256, math.MaxInt64}[rng.IntN(6)] },
	}[rng.IntN(7)]
	records, all := make([][]int64, rng.IntN(10)), []int64{symbol()}
	for i := range records {
		start := len(all)
		for range rng.IntN(12) {
			n, from := rng.IntN(1<<rng.IntN(12)), rng.IntN(len(all))
			switch rng.IntN(4) {
			case 0:
				for range n {
					all = append(all, symbol())
				}
			case 1:
				from = max(0, len(all)-1-rng.IntN(5))
				fallthrough
			default:
				for j := range n {
					all = append(all, all[from+j])
				}
			}
		}
		records[i] = all[start:]
	}
	return records
}

// writeInPieces writes records in pieces of any size, as bytes where it may.
func writeInPieces(t testing.TB, b *Builder, rng *rand.Rand, records [][]int64) {
	t.Helper()
	for _, record := range records {
		for len(record) > 0 {
			piece := record[:min(len(record), rng.IntN(1<<rng.IntN(14)))]
			record = record[len(piece):]
			var (
				text []byte
				err  error
			)
			for _, symbol := range piece {
				if symbol == int64(byte(symbol)) {
					text = append(text, byte(symbol))
				}
			}
			if len(text) == len(piece) && rng.IntN(2) == 0 {
				_, err = b.Write(text)
				clear(text)
			} else {
				err = b.WriteSymbols(piece)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := b.EndRecord(); err != nil {
			t.Fatal(err)
		}
	}
}

func finished(t testing.TB, b *Builder) *Grammar {
	t.Helper()
	g, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func builtFrom(t testing.TB, base *Grammar, records [][]byte) *Grammar {
	t.Helper()
	b := NewBuilder(t.Context(), base)
	for _, record := range records {
		b.Write(record) // Finish reports any failure
		b.EndRecord()
	}
	return finished(t, b)
}

func requireBuilt(t testing.TB, g *Grammar, records [][]int64) {
	t.Helper()
	if err := g.Check(); err != nil {
		t.Fatal(err)
	}
	if g.NumRecords() != len(records) {
		t.Fatalf("got %d records, want %d", g.NumRecords(), len(records))
	}
	e := NewExpander[int64](g)
	for i, want := range records {
		if _, length := g.Record(i); !slices.Equal(e.Append(nil, i, 0, length), want) {
			t.Fatalf("record %d differs", i)
		}
	}
}

func TestBuilderRoundTrip(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		records, b := mixedRecords(rng), crampedBuilder(t, nil)
		if seed%3 == 0 {
			b = NewBuilder(t.Context(), nil)
		}
		writeInPieces(t, b, rng, records)
		requireBuilt(t, finished(t, b), records)
	}
}

func TestBuilderTakesManyShortRecords(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	records := make([][]int64, 20_000)
	for i := range records[5000:] { // the rest fill blocks with no symbol at all
		for range rng.IntN(6) {
			records[i] = append(records[i], rng.Int64N(3))
		}
	}
	b := crampedBuilder(t, nil)
	writeInPieces(t, b, rng, records)
	requireBuilt(t, finished(t, b), records)
}

func TestBuilderIgnoresThreadsAndWriteSizes(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 3))
		records := mixedRecords(rng)
		var first *Grammar
		for _, threads := range []int{1, 2, 7} {
			runtime.GOMAXPROCS(threads)
			b := crampedBuilder(t, nil)
			writeInPieces(t, b, rng, records)
			g := finished(t, b)
			if first == nil {
				first = g
			}
			if !slices.Equal(g.Rules(), first.Rules()) || !slices.Equal(g.roots.All(), first.roots.All()) ||
				!slices.Equal(g.levels.All(), first.levels.All()) {
				t.Fatalf("seed %d: %d threads give another grammar", seed, threads)
			}
		}
	}
}

// plainRePair returns the number of binary rules that the textbook algorithm needs.
func plainRePair(records [][]byte) (rules int) {
	var text []int32
	for i, record := range records {
		for _, symbol := range record {
			text = append(text, int32(symbol))
		}
		text = append(text, int32(-1-i))
	}
	for ; ; rules++ {
		counts, best := map[[2]int32]int{}, [2]int32{}
		for i := 1; i < len(text); i++ {
			pair := [2]int32(text[i-1:])
			if counts[pair]++; counts[pair] > counts[best] {
				best = pair
			}
		}
		if counts[best] < 2 {
			return rules + len(text) - 2*len(records)
		}
		out := text[:0]
		for _, symbol := range text {
			if last := len(out) - 1; last >= 0 && best == [2]int32{out[last], symbol} {
				out[last] = int32(256 + rules)
			} else {
				out = append(out, symbol)
			}
		}
		text = out
	}
}

func TestBuilderIsNearlyAsSmallAsRePair(t *testing.T) {
	genomes := fixtures.Genomes(1, 12, 2500)
	if g, plain := builtFrom(t, nil, genomes), plainRePair(genomes); g.NumRules() > plain*120/100 || g.Height() > 24 {
		t.Errorf("got %d rules of height %d, and RePair %d", g.NumRules(), g.Height(), plain)
	}
	if run := builtFrom(t, nil, [][]byte{make([]byte, 1<<24+12345)}); run.NumRules() > 60 {
		t.Errorf("a run has %d rules", run.NumRules())
	}
}

func TestFinishEndsTheRecordAndTheBuilder(t *testing.T) {
	b := NewBuilder(t.Context(), nil)
	b.Write([]byte{1, 2})
	requireBuilt(t, finished(t, b), [][]int64{{1, 2}})
	if n, err := b.Write([]byte{3}); n != 0 || !errors.Is(err, errFinished) {
		t.Errorf("Write after Finish = %d, %v", n, err)
	}
	if _, err := b.Finish(); !errors.Is(err, errFinished) {
		t.Errorf("second Finish: %v", err)
	}
}

func TestBuilderStopsWhenCancelled(t *testing.T) {
	text := fixtures.Random(1, 100_000, "ACGT")
	g := builtFrom(t, nil, [][]byte{text})
	ctx, cancel := context.WithCancel(t.Context())
	b := NewBuilder(progress.With(ctx, func(string, int64, int64) { cancel() }), nil)
	b.Write(text)
	_, finishErr := b.Finish()
	_, writeErr := NewBuilder(ctx, nil).Write(text)
	for i, err := range []error{finishErr, writeErr, NewBuilder(ctx, nil).EndRecord(), NewBuilder(ctx, nil).AddGrammar(g)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}

func TestBuilderReportsProgress(t *testing.T) {
	var done []int64
	var total int64
	b := NewBuilder(progress.With(t.Context(), func(_ string, n, of int64) { done, total = append(done, n), of }), nil)
	b.Write(fixtures.Random(1, 100_000, "ACGT"))
	finished(t, b)
	if len(done) < 2 || !slices.IsSorted(done) || done[len(done)-1] != total {
		t.Errorf("got %v of %d", done, total)
	}
}

func TestAbandonedBuilderLeavesNoGoroutine(t *testing.T) {
	// Test fails if a goroutine that was started inside it never ends.
	synctest.Test(t, func(t *testing.T) {
		if _, err := crampedBuilder(t, nil).Write(fixtures.Random(1, 100_000, "ACGT")); err != nil {
			t.Fatal(err)
		}
	})
}

func BenchmarkBuild(b *testing.B) {
	genomes := fixtures.Genomes(1, 2000, 30_000)
	var reads [][]byte
	for i := range 100_000 {
		reads = append(reads, genomes[i%len(genomes)][i*7919%29_000:][:150])
	}
	for _, input := range []struct {
		name    string
		records [][]byte
	}{
		{"genomes", genomes},
		{"reads", reads},
		{"random", [][]byte{fixtures.Random(1, 10_000_000, "ACGT")}},
		{"run", [][]byte{make([]byte, 100_000_000)}},
	} {
		b.Run(input.name, func(b *testing.B) {
			benchmarkBuilt(b, func() *Grammar { return builtFrom(b, nil, input.records) })
		})
	}
	b.Run("series", func(b *testing.B) {
		series := fixtures.Series(1, 1_000_000)
		benchmarkBuilt(b, func() *Grammar {
			builder := NewBuilder(b.Context(), nil)
			builder.WriteSymbols(series)
			return finished(b, builder)
		})
	})
}

func benchmarkBuilt(b *testing.B, build func() *Grammar) {
	var g *Grammar
	b.ReportAllocs()
	for b.Loop() {
		g = build()
	}
	b.SetBytes(g.Len())
	b.ReportMetric(float64(g.NumRules()), "rules")
	b.ReportMetric(float64(g.Height()), "height")
}
