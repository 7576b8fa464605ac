package convolution

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/kernel/isa"
	"github.com/slpdb/slpdb/slp"
)

func TestEveryQueryAgreesWithBruteForce(t *testing.T) {
	for set := range isa.Each() {
		t.Run(fmt.Sprint(set), checkRandomTries)
	}
}

func checkRandomTries(t *testing.T) {
	for seed := range uint64(1200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 1))
			randomTuning(t, rng)
			alphabet, length := randomAlphabet(rng), pick(rng, 10, 60, 300, 700)
			g, records := randomGrammar(t, rng, alphabet, length)
			if rng.IntN(3) > 0 {
				records = randomRecords(rng, alphabet, length)
				g = compress(t, records)
			}
			window := 1 + rng.IntN(pick(rng, 4, 20, 80, 300))
			trie, err := NewTrie(t.Context(), g, window, pick(rng, Merged, Merged, Unmerged, PerRule))
			must(t, err)
			if trie.layout == Merged {
				trie, err = Load(g, trie.Store())
				must(t, err)
			}
			must(t, trie.Verify(t.Context()))

			var batch []Query
			var counts []int64
			for _, m := range []int{window, 1 + rng.IntN(window)} {
				pair := []*Pattern{randomPattern(rng, alphabet, records, m), randomPattern(rng, alphabet, records, m)}
				queries, found := checkPatterns(t, rng, trie, records, pair)
				batch, counts = append(batch, queries...), append(counts, found...)
			}
			got, err := trie.Count(t.Context(), batch...)
			must(t, err)
			equal(t, "counts of a batch", got, counts)
		})
	}
}

func equal[T comparable](t *testing.T, what string, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// checkPatterns checks patterns of one length, alone and together, and returns
// the queries that it made and their counts.
func checkPatterns(t *testing.T, rng *rand.Rand, trie *Trie, records [][]int64, patterns []*Pattern) (queries []Query, counts []int64) {
	var want []Hit
	var stored []*Selection
	for i, p := range patterns {
		scores, err := trie.Scores(t.Context(), p)
		must(t, err)
		must(t, scores.Verify(t.Context(), p))
		var all []Hit
		for r, record := range records {
			brute := bruteScores(p, record)
			checkScores(t, rng, scores, r, brute)
			for start, score := range brute {
				if score != NoScore {
					all = append(all, Hit{Record: r, Start: int64(start), Score: score, Selection: i})
				}
			}
		}
		q := randomQuery(rng, p, all)
		all = slices.DeleteFunc(all, func(h Hit) bool { return h.Score < q.Min || h.Score > q.Max })
		count, err := scores.Count(t.Context(), q.Min, q.Max)
		must(t, err)
		equal(t, "count from scores", []int64{count}, []int64{int64(len(all))})
		selection, err := scores.Select(t.Context(), pick(rng, q.Min, math.MinInt64), q.Max)
		must(t, err)
		selection, err = selection.Within(t.Context(), q.Min, q.Max)
		must(t, err)
		stored = append(stored, selection)
		queries, counts, want = append(queries, q), append(counts, count), append(want, all...)
	}
	slices.SortStableFunc(want, func(a, b Hit) int { return cmp.Or(a.Record-b.Record, int(a.Start-b.Start)) })
	direct, err := trie.Select(t.Context(), queries...)
	must(t, err)
	checkSelections(t, rng, direct, records, want)
	checkSelections(t, rng, stored, records, want)
	return queries, counts
}

func checkScores(t *testing.T, rng *rand.Rand, scores *Scores, record int, want []int64) {
	got := make([]int64, len(want))
	for i := range got {
		got[i] = scores.At(record, int64(i))
	}
	equal(t, "At", got, want)
	for _, from := range []int{0, rng.IntN(len(want) + 1)} {
		part := want[from:]
		if from > 0 {
			part = part[:rng.IntN(len(part)+1)]
		}
		got = make([]int64, len(part))
		scores.Read(got, record, int64(from))
		equal(t, "Read", got, part)
	}
}

// randomQuery takes its bounds from scores that occur, mostly the extreme ones.
func randomQuery(rng *rand.Rand, p *Pattern, all []Hit) Query {
	q := Query{p, math.MinInt64, math.MaxInt64}
	if len(all) == 0 {
		return q
	}
	var sorted []int64
	for _, h := range all {
		sorted = append(sorted, h.Score)
	}
	slices.Sort(sorted)
	near := rng.IntN(min(len(sorted), 8))
	switch rng.IntN(6) {
	case 0, 1:
		q.Max = sorted[near]
	case 2, 3:
		q.Min = sorted[len(sorted)-1-near]
	case 4:
		q.Min, q.Max = pick(rng, sorted...), pick(rng, sorted...)
	}
	return q
}

func checkSelections(t *testing.T, rng *rand.Rand, selections []*Selection, records [][]int64, want []Hit) {
	listing, err := List(t.Context(), selections...)
	must(t, err)
	var got []Hit
	for buffer := make([]Hit, 1+rng.IntN(50)); len(got)%len(buffer) == 0; {
		n := listing.Read(buffer)
		if got = append(got, buffer[:n]...); n == 0 {
			break
		}
	}
	for i, h := range got {
		if s := selections[h.Selection]; i%8 == 0 {
			equal(t, "window", s.Window(nil, h.Node), records[h.Record][h.Start:][:s.length])
		}
		got[i].Node = 0
	}
	equal(t, "listing", got, want)

	order := pick(rng, Lowest, Highest)
	counts, best := make([]int64, len(records)), slices.Repeat([]int64{NoScore}, len(records))
	var histogram []Bin
	ranked := slices.SortedFunc(slices.Values(want), func(a, b Hit) int { return cmp.Compare(a.Score, b.Score) })
	for _, h := range ranked {
		if counts[h.Record]++; order == Highest || best[h.Record] == NoScore {
			best[h.Record] = h.Score
		}
		if len(histogram) == 0 || histogram[len(histogram)-1].Score != h.Score {
			histogram = append(histogram, Bin{Score: h.Score})
		}
		histogram[len(histogram)-1].Count++
	}
	gotCounts, err := CountByRecord(t.Context(), selections...)
	must(t, err)
	equal(t, "counts by record", gotCounts, counts)
	gotBest, err := BestByRecord(t.Context(), order, selections...)
	must(t, err)
	equal(t, "best by record", gotBest, best)
	gotHistogram, err := Histogram(t.Context(), selections...)
	must(t, err)
	equal(t, "histogram", gotHistogram, histogram)

	if order == Highest {
		slices.Reverse(ranked)
	}
	k := 1 + rng.IntN(len(ranked)+2)
	cutoff, err := Cutoff(t.Context(), int64(k), order, selections...)
	must(t, err)
	if ok := cutoff != NoScore; ok != (len(ranked) > 0) || ok && cutoff != ranked[min(k, len(ranked))-1].Score {
		t.Fatalf("cutoff for the best %d is %d", k, cutoff)
	}
}

func TestNodeCountsMatchTheirDefinitions(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		g, records := randomGrammar(t, rng, randomAlphabet(rng), 300)
		m := int64(2 + rng.IntN(40))

		// α = Σ (vOcc(X) - 1)·(|t| - (m-1)) over the rules with |X| >= m.
		var alpha int64
		lengths, occurrences := g.Lengths(), g.Occurrences()
		for id, rule := range g.Rules() {
			if lengths[id] >= m {
				seam := min(lengths[rule.Left], m-1) + min(lengths[rule.Right], m-1)
				alpha += (occurrences[id] - 1) * (seam - (m - 1))
			}
		}
		distinct := map[string]bool{}
		for _, record := range records {
			for end := range record {
				distinct[fmt.Sprint(record[max(0, end+1-int(m)):end+1])] = true
			}
		}
		for layout, want := range map[Layout]int64{
			Merged: int64(len(distinct)), Unmerged: g.Len() - alpha, PerRule: Estimate(g, int(m), PerRule).Nodes,
		} {
			trie, err := NewTrie(t.Context(), g, int(m), layout)
			must(t, err)
			if trie.Nodes() != want || trie.Alpha() != alpha || Estimate(g, int(m), layout).Nodes < want {
				t.Fatalf("seed %d, layout %d: %d nodes and α = %d, want %d and %d", seed, layout, trie.Nodes(), trie.Alpha(), want, alpha)
			}
		}
	}
}

// fibonacci returns the Fibonacci word F(n) over 1 and 2, with F(1) = 2 and F(2) = 1.
func fibonacci(t testing.TB, n int) *slp.Grammar {
	var a slp.Assembler
	older, newer := a.Terminal(2), a.Terminal(1)
	for range n - 2 {
		older, newer = newer, a.Concat(newer, older)
	}
	a.Record(newer)
	g, err := a.Grammar()
	must(t, err)
	return g
}

func TestAstronomicalText(t *testing.T) {
	const m = 1000
	g, rng := fibonacci(t, 87), rand.New(rand.NewPCG(3, 3))
	p := &Pattern{Symbols: make([]int64, m)}
	for j := range p.Symbols {
		p.Symbols[j] = rng.Int64N(2001) - 1000
	}
	trie, err := NewTrie(t.Context(), g, m, Merged)
	must(t, err)
	// A Sturmian word has m+1 windows of length m.
	if trie.Nodes() != (m+1)+(m-1) {
		t.Errorf("%d nodes", trie.Nodes())
	}
	scores, err := trie.Scores(t.Context(), p)
	must(t, err)
	expander := slp.NewExpander[int64](g)
	for _, at := range []int64{0, g.Len() - m, rng.Int64N(g.Len() - m), rng.Int64N(g.Len() - m)} {
		if got, want := scores.At(0, at), bruteScore(p, expander.Append(nil, 0, at, at+m)); got != want {
			t.Errorf("C[%d] = %d, want %d", at, got, want)
		}
	}
	twos := &Pattern{Scoring: Hamming, Symbols: []int64{2}}
	counts, err := trie.Count(t.Context(), Query{p, math.MinInt64, math.MaxInt64}, Query{twos, 0, 0})
	must(t, err)
	equal(t, "counts", counts, []int64{g.Len() - m + 1, fibonacci(t, 85).Len()})
}

func TestVerifyFindsWrongValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	g, _ := randomGrammar(t, rng, []int64{1, 2, 3}, 400)
	trie, err := NewTrie(t.Context(), g, 6, Merged)
	must(t, err)
	for name, raw := range trie.Store().Columns {
		for range 30 {
			group, data := trie.Store(), column.Aligned(raw.Len())
			copy(data, raw.All())
			at := rng.IntN(len(data))
			if name == "paths" && (at >= len(data)-12 || data[at] == 0xFF) || name == "runs" && at%8 == 4 {
				continue // a field that nothing reads, or the tag of a run of one
			}
			data[at] ^= 1 << rng.IntN(8)
			group.Columns[name] = column.New(data)
			bent, err := Load(g, group)
			must(t, err)
			if err := bent.Verify(t.Context()); !errors.Is(err, column.ErrCorrupt) && (name != "weight-starts" || at < len(data)-4) {
				t.Errorf("byte %d of %s changed: %v", at, name, err)
			}
		}
	}
	scores, err := trie.Scores(t.Context(), &Pattern{Symbols: []int64{1, 2}})
	must(t, err)
	if err := scores.Verify(t.Context(), &Pattern{Symbols: []int64{2, 1}}); !errors.Is(err, column.ErrCorrupt) {
		t.Errorf("another pattern's scores: %v", err)
	}
}

func TestCancellation(t *testing.T) {
	g := fibonacci(t, 30)
	trie, err := NewTrie(t.Context(), g, 10, Merged)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := &Pattern{Symbols: []int64{1, 2}}
	_, buildErr := NewTrie(ctx, g, 10, Merged)
	_, scoreErr := trie.Scores(ctx, p)
	_, countErr := trie.Count(ctx, Query{p, 0, 9})
	for _, err := range []error{buildErr, scoreErr, countErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
