package index_test

import (
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/slp"
)

var rounds = flag.Int("rounds", 1, "multiplies the number of seeds of each property test")

// forSeeds runs a property on generators of every flavour.
func forSeeds(t *testing.T, seeds int, property func(*testing.T, *generator)) {
	for _, f := range flavours {
		for seed := range seeds * *rounds {
			t.Run(fmt.Sprint(f.name, "/", seed), func(t *testing.T) { property(t, newGenerator(f, seed)) })
		}
	}
}

func TestStoredPatterns(t *testing.T) {
	forSeeds(t, 4, func(t *testing.T, g *generator) {
		m, window := g.model(1+g.IntN(6)), pick(g, 1, 5, 16, 40)
		m = m.storing(g.patterns(m, window, 8)...)
		ix := m.build(t, window)
		m.check(t, ix)
		for _, p := range m.stored {
			q := index.Query{Names: []string{p.Name}, Strand: pick(g, "", "", index.Plus, index.Both)}
			if m.kind() == index.DNA && p.Values == nil && g.oneIn(4) {
				q.Strand = index.Minus
			}
			targets := m.targets(q)
			m.checkQuery(t, ix, targets, g.narrow(q, targets))
		}
	})
}

func TestPatternsOnTheSpot(t *testing.T) {
	forSeeds(t, 4, func(t *testing.T, g *generator) {
		m, window := g.model(1+g.IntN(6)), pick(g, 2, 7, 24, 40)
		m = m.storing(g.pattern(m, window))
		ix := m.build(t, window, pick(g, 3, window))
		for range 10 {
			q := index.Query{Patterns: g.patterns(m, window, pick(g, 1, 1, 1, 3))}
			if g.oneIn(5) {
				q.Names = []string{m.stored[0].Name}
			}
			targets := m.targets(q)
			m.checkQuery(t, ix, targets, g.narrow(q, targets))
		}
		m.checkRecords(t, ix)
	})
}

// The collection spans many blocks, and the batch is large enough to be worth a merged trie of its own.
func TestBatchesOnGenomes(t *testing.T) {
	var genomes []string
	for _, genome := range fixtures.Genomes(1, 6, 2500) {
		genomes = append(genomes, string(genome))
	}
	m, g := sequences(genomes...), newGenerator(plainDNA, 1)
	ix := m.build(t, 20)
	q := index.Query{Max: whole(3), Matched: true}
	for i := range 16 {
		q.Patterns = append(q.Patterns, index.Pattern{Name: fmt.Sprint(i), Text: g.text(g.piece(m, 16+i)), Degenerate: i%2 == 0})
	}
	targets := m.targets(q)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 3} {
		runtime.GOMAXPROCS(threads)
		m.checkQuery(t, ix, targets, q)
	}
}

func TestTopBreaksTiesInTextOrder(t *testing.T) {
	m := sequences(strings.Repeat("AT", 200), "ACAT", strings.Repeat("AC", 150)).storing(text("ATAT"))
	ix, targets := m.build(t), m.targets(index.Query{})
	for _, top := range []int64{1, 2, 255, 256, 257, 398, 399, 400, 512, 1390, 1391, math.MaxInt64} {
		for _, limit := range []int64{0, 3, 400} {
			succeed(t, search.check(t.Context(), ix, m, targets, index.Query{Top: top, Limit: limit, Matched: true}))
		}
	}
}

func TestSpacesInPatterns(t *testing.T) {
	q := index.Query{Patterns: []index.Pattern{{Name: "p", Text: "ACG TTG "}}}
	letters := model{family: index.Bytes, records: []record{{name: "b", text: "ACGTTG ACG TTG "}}}
	letters.checkQuery(t, letters.build(t), letters.targets(q), q)
	m := sequences("GACGTTGA").storing(index.Pattern{Name: "p", Text: "ACGTTG"})
	m.checkQuery(t, m.build(t), m.targets(index.Query{}), q)
}

func TestRNA(t *testing.T) {
	ix := sequences("ggAUGCuu", "GGATGCTT").build(t)
	var got []string
	for _, hit := range collect(t, ix.Search(t.Context(), index.Query{Patterns: []index.Pattern{text("augc"), text("GCAT")}, Matched: true})) {
		got = append(got, fmt.Sprint(hit.RecordName, " ", hit.Strand, " ", hit.Start, " ", hit.Text))
	}
	succeed(t, difference(got, []string{"s1 plus 2 AUGC", "s2 plus 2 ATGC", "s1 minus 2 GCAU", "s2 minus 2 GCAT"}))
}

func TestScoresAtTheEdgeOfInt64(t *testing.T) {
	m := series(math.MaxInt64, 0, -math.MaxInt64, 5, math.MaxInt64).storing(
		index.Pattern{Name: "same", Values: index.Integers(1)},
		index.Pattern{Name: "tenths", Values: []index.Decimal{{Units: -1, Places: 1}, {}}},
		index.Pattern{Name: "equal", Values: index.Integers(5, math.MaxInt64), Score: index.Hamming},
	)
	ix := m.build(t)
	m.check(t, ix)
	for _, bound := range []int64{math.MinInt64, -math.MaxInt64, 0, math.MaxInt64} {
		for _, q := range []index.Query{{Min: whole(bound)}, {Max: whole(bound)}, {Min: whole(bound), Top: 2}} {
			m.checkQuery(t, ix, m.targets(q), q)
		}
	}
}

func TestPatternNames(t *testing.T) {
	var notices []string
	options := index.BuildOptions{Options: index.Options{Notify: func(message string) { notices = append(notices, message) }}}
	ix := owned(t)(index.Build(t.Context(), tempPath(t), options, fasta(">a\nACGTACGT\n")))
	succeed(t, ix.Add(t.Context(), index.Pattern{Text: "acg"}))
	notices = nil
	counts, err := ix.Count(t.Context(), index.Query{Min: whole(0), Names: []string{"acg"}, Patterns: []index.Pattern{
		{Text: "acg"},
		{Text: "T", Values: index.Integers()},
		{Values: index.Integers(1)},
		{Values: index.Integers(2)},
		{Motif: &index.Motif{Counts: [][4]float64{{1, 2, 3, 4}}}},
		{Table: &index.Table{Alphabet: []int64{'a'}, Rows: [][]int64{{1}}}},
	}})
	succeed(t, err)
	var names []string
	for _, c := range counts {
		names = append(names, c.Pattern.Name)
	}
	succeed(t, difference(names, []string{"acg", "acg#2", "T", "values", "values#2", "motif", "table"}))
	if len(notices) != 1 || !strings.Contains(notices[0], "acg#2") {
		t.Errorf("notices %q, want one about acg#2", notices)
	}
}

func TestPatternFiles(t *testing.T) {
	patterns, err := index.ReadPatterns("p.tsv", strings.NewReader("left\tACGT\nright\tGG\n"))
	if err != nil || len(patterns) != 2 || patterns[1].Name != "right" || patterns[1].Text != "GG" {
		t.Errorf("patterns %+v, %v", patterns, err)
	}
	motifs, err := index.ReadMotifs("m.jaspar", strings.NewReader(">M1 x\nA [1 5]\nC [2 6]\nG [3 7]\nT [4 8]\n"))
	if err != nil || len(motifs) != 1 || motifs[0].Name != "M1" || !slices.Equal(motifs[0].Motif.Counts, [][4]float64{{1, 2, 3, 4}, {5, 6, 7, 8}}) {
		t.Errorf("motifs %+v, %v", motifs, err)
	}
	values, err := index.ReadValues("v.txt", strings.NewReader("1.5 -2\n"))
	succeed(t, err)
	succeed(t, difference(values, []index.Decimal{{Units: 15, Places: 1}, {Units: -2}}))
}

func TestTextTooLongToExpand(t *testing.T) {
	const doublings = 55
	var a slp.Assembler
	rule := a.Concat(a.Terminal('a'), a.Terminal('b'), a.Terminal('b'))
	for range doublings {
		rule = a.Concat(rule, rule)
	}
	a.Record(rule)
	grammar, err := a.Grammar()
	succeed(t, err)
	input := index.Input{Name: "abb", Grammar: grammar, GrammarKind: index.Bytes}
	ix := owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{}, input))
	succeed(t, ix.Add(t.Context(), text("bab")))
	succeed(t, ix.Append(t.Context(), input))
	succeed(t, ix.Verify(t.Context()))

	byRecord := collect(t, ix.CountByRecord(t.Context(), index.Query{}))
	succeed(t, difference(byRecord[0].Values, []int64{1<<doublings - 1, 1<<doublings - 1}))
	scores := make([]int64, 3)
	succeed(t, openTrack(t, ix, "bab", "").Read(scores, 1, 3<<(doublings-1)))
	succeed(t, difference(scores, []int64{2, 2, 0}))
	for _, q := range []index.Query{{Limit: 2}, {Top: 2}, {Top: math.MaxInt64, Limit: 2}} {
		if hits := collect(t, ix.Search(t.Context(), q)); len(hits) != 2 || hits[0].Start != 2 || hits[1].Start != 5 {
			t.Errorf("%+v: %+v, want starts 2 and 5", q, hits)
		}
	}
	failWith(t, errorOf(askSearch(t.Context(), ix, index.Query{Top: math.MaxInt64})), index.ErrTooLarge, "sort")
}
