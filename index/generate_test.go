package index_test

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/index"
)

// A flavour is a kind of collection to draw.
type flavour struct {
	name         string
	family       index.Kind
	decimals     int
	common, rare []int64 // symbols
}

var (
	plainDNA = flavour{"plain DNA", index.DNA, 0, byteValues("ACGT"), byteValues("ACGT")}
	messyDNA = flavour{"messy DNA", index.DNA, 0, byteValues("ACGTACGTACGTACGTU"), byteValues("NNNURYSWKMBDHV--X")}
	protein  = flavour{"protein", index.DNA, 0, byteValues("ACDEFGHIKLMNPQRSTVWY"), byteValues("UX*-")}
	rawBytes = flavour{"bytes", index.Bytes, 0, byteValues("aAbU\n"), byteValues("\x00\t>\x80\xff")}
	integers = flavour{"integers", index.Numbers, 0, []int64{-2, 0, 1, 3, 97}, []int64{-70000, 255, 256, 40000}}
	decimals = flavour{"decimals", index.Numbers, 2, []int64{-150, 0, 100, 125, 1250}, []int64{-1, 7, 99999}}
	flavours = []flavour{plainDNA, messyDNA, protein, rawBytes, integers, decimals}
)

// A generator draws records that resemble each other, and patterns that resemble them.
type generator struct {
	*rand.Rand
	flavour
	ancestor []int64
	drawn    int // names handed out
}

func newGenerator(f flavour, seed int) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), uint64(crc32.ChecksumIEEE([]byte(f.name))))), flavour: f}
	for range 60 + g.IntN(140) {
		g.ancestor = append(g.ancestor, g.symbol())
	}
	return g
}

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) symbol() int64 {
	if g.oneIn(30) {
		return pick(g, g.rare...)
	}
	return pick(g, g.common...)
}

func (g *generator) symbols() []int64 {
	switch g.IntN(10) {
	case 0:
		return []int64{}
	case 1:
		return slices.Clone(g.ancestor[:1+g.IntN(12)])
	case 2:
		return slices.Repeat([]int64{pick(g, g.common...)}, 1+g.IntN(100))
	case 3:
		return slices.Repeat(g.ancestor[:2+g.IntN(5)], 1+g.IntN(30))
	}
	symbols := slices.Clone(g.ancestor[pick(g, 0, 0, g.IntN(30)):])
	for range g.IntN(4) {
		symbols[g.IntN(len(symbols))] = g.symbol()
	}
	if g.oneIn(3) {
		symbols = slices.Insert(symbols, g.IntN(len(symbols)), symbols[:g.IntN(len(symbols))]...)
	}
	return symbols
}

// text spells symbols, in runs of either case for sequences.
func (g *generator) text(symbols []int64) string {
	text := make([]byte, len(symbols))
	lower, run := g.oneIn(4), pick(g, 2, 20, 1000)
	for i, symbol := range symbols {
		lower = lower != g.oneIn(run)
		if text[i] = byte(symbol); lower && g.family == index.DNA && 'A' <= symbol && symbol <= 'Z' {
			text[i] += 'a' - 'A'
		}
	}
	return string(text)
}

func (g *generator) records(n int) (records []record) {
	for range n {
		g.drawn++
		r := record{name: pick(g, "chr1", "chr1", "chr1#2", "a>b:é", fmt.Sprint("r", g.drawn))}
		if g.family == index.Numbers {
			r.values = g.symbols()
		} else {
			r.text = g.text(g.symbols())
		}
		if g.family == index.DNA {
			r.header = r.name + pick(g, "", " isolate 7", "\tx > y")
		}
		records = append(records, r)
	}
	return records
}

func (g *generator) model(records int) model {
	return model{family: g.family, decimals: g.decimals, records: g.records(records)}
}

// piece returns about what some record has somewhere.
func (g *generator) piece(m model, length int) []int64 {
	source := m.symbols(pick(g, m.records...))
	piece := slices.Clone(source[g.IntN(max(1, len(source)-length+1)):])
	for len(piece) < length {
		piece = append(piece, g.symbol())
	}
	for range g.IntN(3) {
		piece[g.IntN(length)] = pick(g, g.symbol(), pick(g, g.rare...))
	}
	return piece[:length]
}

// length draws a pattern's length: often short, else about a trie's window or a record's length.
func (g *generator) length(m model, window int) int {
	longest := 0
	for _, r := range m.records {
		longest = max(longest, len(r.text), len(r.values))
	}
	if g.oneIn(8) {
		return max(1, longest+g.IntN(3)-1)
	}
	return max(1, pick(g, 1, 2, 1+g.IntN(8), 1+g.IntN(window), window-1, window, window+1, window+g.IntN(40)))
}

// pattern draws any pattern that the collection allows, under a new name.
func (g *generator) pattern(m model, window int) (p index.Pattern) {
	length, kind := g.length(m, window), m.kind()
	switch form := g.IntN(8); {
	case form == 0:
		p.Table = g.table(length)
	case form <= 2 && kind == index.DNA:
		p.Motif = g.motif(pick(g, length, 1+g.IntN(maxEnumerated)))
	case form == 3 || kind == index.Numbers:
		p = g.values(g.piece(m, length), kind)
	default:
		p = g.letters(g.piece(m, length), kind)
	}
	if p.Strand = pick(g, "", "", index.Plus, index.Both); kind == index.DNA && p.Values == nil && g.oneIn(5) {
		p.Strand = index.Minus
	}
	g.drawn++
	p.Name = fmt.Sprint("p", g.drawn)
	return p
}

func (g *generator) patterns(m model, window, n int) (patterns []index.Pattern) {
	for range n {
		patterns = append(patterns, g.pattern(m, window))
	}
	return patterns
}

func (g *generator) letters(piece []int64, kind index.Kind) index.Pattern {
	p := index.Pattern{Score: pick(g, "", "", "", index.Hamming, index.Dot, index.L2)}
	if p.Score == "" {
		if g.oneIn(3) {
			wildcard := pick(g, '?', 'N', piece[0])
			piece[g.IntN(len(piece))], p.Wildcard = wildcard, g.text([]int64{wildcard})
		}
		if g.oneIn(3) {
			p.TextWildcard = g.text([]int64{pick(g, g.symbol(), pick(g, g.rare...))})
		}
		if p.Degenerate = kind == index.DNA && g.oneIn(2); p.Degenerate {
			for range 1 + len(piece)/3 {
				piece[g.IntN(len(piece))] = pick(g, byteValues("RYSWKMBDHVNNN")...)
			}
		}
	}
	if p.Text = g.text(piece); kind == index.DNA && g.oneIn(3) {
		p.Text = reverseComplement(strings.ToUpper(p.Text))
	}
	return p
}

// values gives the pattern fewer, as many or more decimal places than the data.
func (g *generator) values(piece []int64, kind index.Kind) index.Pattern {
	p := index.Pattern{Score: pick(g, "", index.Dot, index.L2, index.L2, index.Hamming)}
	shift := pick(g, -2, -1, 0, 0, 1, 2)
	for _, units := range piece {
		value := index.Decimal{Units: units, Places: g.decimals}
		for value.Places > max(0, g.decimals+shift) {
			value = index.Decimal{Units: value.Units / 10, Places: value.Places - 1}
		}
		for value.Places < g.decimals+shift && !g.oneIn(4) {
			value = index.Decimal{Units: value.Units*10 + pick[int64](g, 0, 0, 0, 5), Places: value.Places + 1}
		}
		p.Values = append(p.Values, value)
	}
	if p.Score == index.Hamming && kind == index.Numbers {
		p.Wildcard = pick(g, "", pick(g, p.Values...).String(), "0.00001")
		p.TextWildcard = pick(g, "", index.Decimal{Units: g.symbol(), Places: g.decimals}.String(), "0.00001")
	}
	return p
}

func (g *generator) table(length int) *index.Table {
	alphabet := slices.Concat(g.common, []int64{pick(g, g.rare...)})
	if g.family == index.DNA {
		alphabet = slices.DeleteFunc(alphabet, func(symbol int64) bool { return symbol == 'U' })
	}
	slices.Sort(alphabet)
	t := &index.Table{Alphabet: slices.Compact(alphabet), Decimals: g.IntN(3)}
	g.Shuffle(len(t.Alphabet), func(i, j int) { t.Alphabet[i], t.Alphabet[j] = t.Alphabet[j], t.Alphabet[i] })
	spread := pick[int64](g, 2, 300, 1<<40)
	for range length {
		row := make([]int64, len(t.Alphabet))
		for i := range row {
			row[i] = g.Int64N(2*spread) - spread
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// maxEnumerated is the longest motif whose p-values the model finds quickly.
const maxEnumerated = 6

func (g *generator) motif(length int) *index.Motif {
	m := &index.Motif{Pseudocount: pick(g, 0, 0.5, 4), Background: pick(g, [4]float64{}, [4]float64{0.17, 0.31, 0.23, 0.29})}
	for range length {
		var counts [4]float64
		for base := range counts {
			counts[base] = pick(g, 0, 1, 2.5, float64(g.IntN(50)))
		}
		m.Counts = append(m.Counts, counts)
	}
	return m
}

// bound draws a number at or just beside a score that occurs, with any number of places.
func (g *generator) bound(t target) *index.Decimal {
	d := index.Decimal{Places: t.info.Decimals}
	if len(t.windows) > 0 {
		a, b := pick(g, t.windows...), pick(g, t.windows...)
		d.Units = slices.MinFunc([]window{a, b}, t.bestFirst).score
	}
	switch {
	case g.oneIn(4) && max(d.Units, -d.Units) < 1<<58:
		return &index.Decimal{Units: d.Units*10 + pick[int64](g, -5, 0, 5), Places: d.Places + 1}
	case g.oneIn(4) && d.Places > 0:
		return &index.Decimal{Units: d.Units / 10, Places: d.Places - 1}
	}
	return &d
}

// narrow gives a query for these targets its bounds and its options.
func (g *generator) narrow(q index.Query, targets []target) index.Query {
	t := pick(g, targets...)
	longMotif := slices.ContainsFunc(targets, func(t target) bool { return t.pattern.Motif != nil && t.info.Length > maxEnumerated })
	switch choice := g.IntN(4); {
	case choice == 0:
		q.Min, q.Max = g.bound(t), g.bound(t)
	case choice == 1 && !longMotif:
	case t.lowerIsBetter():
		q.Max = g.bound(t)
	default:
		q.Min = g.bound(t)
	}
	if t.pattern.Motif != nil && !longMotif {
		q.PValue = pick(g, 0, 0.003, 0.047, 0.33, 1)
	}
	q.Top, q.Limit, q.Matched = pick[int64](g, 0, 0, 0, 1, 7, 300, 1<<62), pick[int64](g, 0, 0, 0, 1, 40, 256, 257), !g.oneIn(3)
	return q
}
