package convolution

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/slp"
)

// Symbols and weights lie at the ends of int64, where the parts of a sum wrap though the whole fits.
func TestExtremeSymbols(t *testing.T) {
	const least, most = math.MinInt64, math.MaxInt64
	alphabets := [][]int64{
		{least, -1, 0, most}, {least, least + 1, least + 300}, {most - 70000, most - 1, most},
		{least + 1, 0}, {0, most}, {0, 1}, {-1, 0}, {-1 << 31, 1<<31 - 1}, {1 << 61, 1<<61 + 5},
	}
	scored := map[Scoring]int{}
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 7))
		randomTuning(t, rng)
		alphabet := pick(rng, alphabets...)
		g, records := randomGrammar(t, rng, alphabet, 100)
		p := randomPattern(rng, alphabet, records, pick(rng, 1, 2, 3, 9, 40))
		if p.Scoring == Dot {
			clear(p.Symbols)
			for range 1 + rng.IntN(3) {
				p.Symbols[rng.IntN(p.Len())] = pick[int64](rng, 1, -1, 1, -1, 3, 1<<31, -1<<31, least, most, most/2)
			}
		}
		if err := p.Check(g); errors.Is(err, ErrOverflow) {
			continue
		}
		scored[p.Scoring]++
		trie, err := NewTrie(t.Context(), g, p.Len()+rng.IntN(2), pick(rng, Merged, Unmerged, PerRule))
		must(t, err)
		scores, err := trie.Scores(t.Context(), p)
		must(t, err)
		all, err := trie.Select(t.Context(), Query{p, least, most})
		must(t, err)
		counts, err := CountByRecord(t.Context(), all...)
		must(t, err)
		for record, text := range records {
			want := bruteScores(p, text)
			got := make([]int64, len(want))
			scores.Read(got, record, 0)
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d: scores are %v, want %v", seed, got, want)
			}
			if hits := len(slices.DeleteFunc(want, func(s int64) bool { return s == NoScore })); counts[record] != int64(hits) {
				t.Fatalf("seed %d: %d hits, but %d windows have a score", seed, counts[record], hits)
			}
		}
	}
	for scoring := Dot; scoring <= Table; scoring++ {
		if scored[scoring] < 30 {
			t.Errorf("scoring %d was tried only %d times", scoring, scored[scoring])
		}
	}
}

func TestNoScoreIsNeverAScore(t *testing.T) {
	_, err := Plain(t.Context(), []int64{0, 1}, &Pattern{Symbols: []int64{NoScore}})
	if !errors.Is(err, ErrOverflow) {
		t.Errorf("a pattern that can score NoScore gives %v", err)
	}
	got, err := Plain(t.Context(), []int64{0, 1}, &Pattern{Symbols: []int64{NoScore + 1}})
	if must(t, err); !slices.Equal(got, []int64{0, NoScore + 1}) {
		t.Errorf("the least score reads %v", got)
	}
}

func TestCallersMistakes(t *testing.T) {
	ctx, g := t.Context(), compress(t, [][]int64{{1, 2, 3, 4}, {}})
	trie, err := NewTrie(ctx, g, 2, Merged)
	must(t, err)
	other, err := NewTrie(ctx, g, 3, Merged)
	must(t, err)
	one, two := &Pattern{Symbols: []int64{1}}, &Pattern{Symbols: []int64{10, 1}}
	ours, err := trie.Select(ctx, Query{one, 0, 99}, Query{two, 0, 99})
	must(t, err)
	theirs, err := other.Select(ctx, Query{one, 0, 99})
	must(t, err)
	for name, err := range map[string]error{
		"unknown layout":    errorOf(NewTrie(ctx, g, 2, PerRule+1)),
		"no pattern":        errorOf(trie.Count(ctx, Query{})),
		"no pattern, plain": errorOf(Plain(ctx, []int64{1}, nil)),
		"no selection":      errorOf(List(ctx)),
		"two lengths":       errorOf(List(ctx, ours...)),
		"two tries":         errorOf(CountByRecord(ctx, ours[0], theirs[0])),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}

	scores, err := trie.Scores(ctx, two)
	must(t, err)
	for record := -1; record <= 2; record++ {
		for _, from := range []int64{math.MinInt64, -9, -2, 0, 1, 3, 9, math.MaxInt64 - 5} {
			got := make([]int64, 6)
			scores.Read(got, record, from)
			for i, score := range got {
				at, want := from+int64(i), int64(NoScore)
				if record == 0 && 0 <= at && at < 3 {
					want = 12 + 11*at
				}
				if single := scores.At(record, at); score != want || single != want {
					t.Errorf("record %d at %d: Read gives %d and At %d, want %d", record, at, score, single, want)
				}
			}
		}
	}

	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for _, err := range []error{errorOf(Cutoff(cancelled, 1, Lowest, ours...)), errorOf(Histogram(cancelled, ours...)), errorOf(ours[0].Within(cancelled, 0, 1))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled call gives %v", err)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

// thueMorse returns the word of 2^order symbols on which polynomial hashes modulo 2^64 collide.
func thueMorse(t testing.TB, order int) *slp.Grammar {
	var a slp.Assembler
	x, y := a.Terminal('a'), a.Terminal('b')
	for range order {
		x, y = a.Concat(x, y), a.Concat(y, x)
	}
	a.Record(x)
	g, err := a.Grammar()
	must(t, err)
	return g
}

func TestHashesTellThueMorseWindowsApart(t *testing.T) {
	g := thueMorse(t, 17)
	text := slp.NewExpander[byte](g).Append(nil, 0, 0, g.Len())
	for _, window := range []int{100, maxWrappingWindow, maxWrappingWindow + 1, 1 << 13} {
		trie, err := NewTrie(t.Context(), g, window, Merged)
		must(t, err)
		hashes := newHasher(window, 1).append(nil, text)
		slices.Sort(hashes)
		if distinct := int64(len(slices.Compact(hashes))); distinct > trie.Nodes() || distinct < trie.Nodes()-2 {
			t.Errorf("window %d: %d hashes for %d windows", window, distinct, trie.Nodes())
		}
	}
}

// A tally's size follows the pattern's length, however many text symbols are read alike.
func TestAliasesAndWildcardsShareClasses(t *testing.T) {
	const n = 1000
	p := &Pattern{Scoring: Hamming, Symbols: make([]int64, n), Aliases: map[int64]int64{}}
	for i := range int64(n) {
		p.Aliases[1+i], p.TextWildcards = 0, append(p.TextWildcards, 1+n+i)
	}
	if marks := len(slices.Concat(hammingTally(p, symbols{0, 3 * n}).marks...)); marks != 2*n {
		t.Errorf("%d marks, want %d", marks, 2*n)
	}
}
