package index_test

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/index"
)

// A model is an index by brute force: plain records, and each score by its definition.
type model struct {
	family   index.Kind // DNA stands for all sequences
	decimals int
	records  []record
	stored   []index.Pattern
}

type record struct {
	name, header string // as given
	text         string
	values       []int64
}

// with returns the model after an append.
func (m model) with(records ...record) model {
	m.records = slices.Concat(m.records, records)
	return m
}

// storing returns the model after named patterns are added or replaced.
func (m model) storing(patterns ...index.Pattern) model {
	m.stored = slices.Clone(m.stored)
	for _, p := range patterns {
		if at := m.place(p.Name); at >= 0 {
			m.stored[at] = p
		} else {
			m.stored = append(m.stored, p)
		}
	}
	return m
}

func (m model) without(name string) model {
	at := m.place(name)
	m.stored = slices.Concat(m.stored[:at], m.stored[at+1:])
	return m
}

func (m model) place(name string) int {
	return slices.IndexFunc(m.stored, func(p index.Pattern) bool { return p.Name == name })
}

func (m model) kind() index.Kind {
	if m.family != index.DNA {
		return m.family
	}
	var letters, bases int
	for _, r := range m.records {
		for _, letter := range strings.ToUpper(r.text) {
			if letter != '-' {
				letters++
			}
			if strings.ContainsRune("ACGTUN", letter) {
				bases++
			}
		}
	}
	if 10*bases >= 9*letters {
		return index.DNA
	}
	return index.Protein
}

func (m model) names() (names []string) {
	for _, r := range m.records {
		name := r.name
		for n := 2; slices.Contains(names, name); n++ {
			name = fmt.Sprintf("%s#%d", r.name, n)
		}
		names = append(names, name)
	}
	return names
}

func (m model) upper(text string) string {
	if m.family == index.DNA {
		return strings.ToUpper(text)
	}
	return text
}

// symbols returns a record as ReadValues gives it.
func (m model) symbols(r record) []int64 {
	if m.family == index.Numbers {
		return r.values
	}
	return byteValues(m.upper(r.text))
}

func byteValues(text string) []int64 {
	values := make([]int64, len(text))
	for i := range values {
		values[i] = int64(text[i])
	}
	return values
}

// compared returns text as scores see it.
func (m model) compared(text string, kind index.Kind) string {
	if kind == index.DNA {
		return strings.ReplaceAll(m.upper(text), "U", "T")
	}
	return m.upper(text)
}

func reverseComplement(text string) string {
	const from, to = "ACGTURYKMBVDH", "TGCAAYRMKVBHD"
	other := []byte(text)
	slices.Reverse(other)
	for i, letter := range other {
		if at := strings.IndexByte(from, letter); at >= 0 {
			other[i] = to[at]
		}
	}
	return string(other)
}

var iupac = [256]string{
	'A': "A", 'C': "C", 'G': "G", 'T': "T", 'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
	'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT",
}

func power(places int) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
}

func rational(d index.Decimal) *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(d.Units), power(d.Places))
}

// inUnits returns a number in units of a place at least as fine as its own.
func inUnits(d index.Decimal, places int) *big.Int {
	return new(big.Int).Mul(big.NewInt(d.Units), power(places-d.Places))
}

// describe applies the defaults. A strand, if given, overrides the pattern's.
func (m model) describe(p index.Pattern, strand index.Strand) index.PatternInfo {
	info := index.PatternInfo{Name: p.Name, Strand: cmp.Or(strand, p.Strand, index.Both)}
	if m.kind() != index.DNA || p.Values != nil {
		info.Strand = index.Plus
	}
	switch {
	case p.Motif != nil:
		info.Length, info.Score, info.Decimals = len(p.Motif.Counts), index.LogOdds, 7
	case p.Table != nil:
		info.Length, info.Score, info.Decimals = len(p.Table.Rows), index.TableSum, p.Table.Decimals
	case p.Text != "":
		info.Length, info.Score = len(p.Text), cmp.Or(p.Score, index.Hamming)
	default:
		info.Length, info.Score = len(p.Values), cmp.Or(p.Score, index.Dot)
		if info.Score == index.Dot {
			info.Decimals = finest(p.Values) + m.decimals
		} else if info.Score == index.L2 {
			info.Decimals = 2 * max(finest(p.Values), m.decimals)
		}
	}
	return info
}

func finest(values []index.Decimal) (places int) {
	for _, value := range values {
		places = max(places, value.Places)
	}
	return places
}

// A scorer scores a window, which has been reverse-complemented if it is on the minus strand.
type scorer func(window []int64) int64

func (m model) scorer(p index.Pattern, strand index.Strand) scorer {
	kind, score := m.kind(), m.describe(p, "").Score
	switch {
	case p.Motif != nil:
		table := index.Table{Alphabet: byteValues("ACGT")}
		for _, position := range logOdds(p.Motif) {
			var row []int64
			for _, value := range position {
				row = append(row, int64(math.Round(value*1e7)))
			}
			table.Rows = append(table.Rows, row)
		}
		return tableScorer(&table)
	case p.Table != nil:
		return tableScorer(p.Table)
	case p.Text != "" && score == index.Hamming:
		textWildcard := m.compared(p.TextWildcard, kind)
		if strand == index.Minus {
			textWildcard = reverseComplement(textWildcard)
		}
		return letterScorer(m.compared(p.Text, kind), m.compared(p.Wildcard, kind), textWildcard, p.Degenerate)
	case p.Text != "":
		p.Values = index.Integers(byteValues(m.compared(p.Text, kind))...)
	}
	return m.numberScorer(p, score)
}

func tableScorer(table *index.Table) scorer {
	return func(window []int64) (sum int64) {
		for j, symbol := range window {
			column := slices.Index(table.Alphabet, symbol)
			if column < 0 {
				return index.NoScore
			}
			sum += table.Rows[j][column]
		}
		return sum
	}
}

func letterScorer(pattern, wildcard, textWildcard string, degenerate bool) scorer {
	return func(window []int64) (mismatches int64) {
		for j, symbol := range window {
			want, got := pattern[j], byte(symbol)
			switch {
			case want == got:
			case wildcard != "" && want == wildcard[0]:
			case textWildcard != "" && got == textWildcard[0]:
			case degenerate && iupac[got] != "" && strings.Trim(iupac[got], iupac[want]) == "":
			default:
				mismatches++
			}
		}
		return mismatches
	}
}

func (m model) numberScorer(p index.Pattern, score index.Score) scorer {
	places, textScale := finest(p.Values), power(0)
	if score != index.Dot {
		places = max(places, m.decimals)
		textScale = power(places - m.decimals)
	}
	var values []*big.Int
	var isWild []bool
	for _, value := range p.Values {
		wildcard, ok := new(big.Rat).SetString(p.Wildcard)
		values, isWild = append(values, inUnits(value, places)), append(isWild, ok && wildcard.Cmp(rational(value)) == 0)
	}
	textWildcard, hasTextWildcard := new(big.Rat).SetString(p.TextWildcard)
	if hasTextWildcard {
		textWildcard.Mul(textWildcard, new(big.Rat).SetInt(power(places)))
		hasTextWildcard = textWildcard.IsInt()
	}
	var sum, raw, s, term big.Int
	return func(window []int64) int64 {
		sum.SetInt64(0)
		for j, symbol := range window {
			s.Mul(raw.SetInt64(symbol), textScale)
			switch {
			case score == index.Dot:
				term.Mul(&s, values[j])
			case score == index.L2:
				term.Mul(s.Sub(&s, values[j]), &s)
			case s.Cmp(values[j]) == 0 || isWild[j] || hasTextWildcard && s.Cmp(textWildcard.Num()) == 0:
				continue
			default:
				term.SetInt64(1)
			}
			sum.Add(&sum, &term)
		}
		if !sum.IsInt64() {
			panic("the test asks for a score past int64")
		}
		return sum.Int64()
	}
}

func background(motif *index.Motif) [4]float64 {
	return cmp.Or(motif.Background, [4]float64{0.25, 0.25, 0.25, 0.25})
}

func logOdds(motif *index.Motif) [][4]float64 {
	pseudocount := cmp.Or(motif.Pseudocount, 0.01)
	scores := make([][4]float64, len(motif.Counts))
	for j, counts := range motif.Counts {
		total := counts[0] + counts[1] + counts[2] + counts[3]
		for base, share := range background(motif) {
			scores[j][base] = math.Log((counts[base] + pseudocount*share) / (total + pseudocount) / share)
		}
	}
	return scores
}

// threshold returns the least score of a hit at a p-value, from the chance of every rounded score.
func threshold(motif *index.Motif, p float64) int64 {
	if p == 1 {
		return math.MinInt64
	}
	const grid = 2000
	var best int64
	chances := map[int64]float64{0: 1}
	for _, position := range logOdds(motif) {
		next := map[int64]float64{}
		for score, chance := range chances {
			for base, share := range background(motif) {
				next[score+int64(math.Round(position[base]*grid))] += chance * share
			}
		}
		chances, best = next, best+int64(math.Round(slices.Max(position[:])*1e7))
	}
	var tail float64
	for i, score := range slices.Backward(slices.Sorted(maps.Keys(chances))) {
		if tail += chances[score]; tail > p && i == len(chances)-1 {
			return best
		} else if tail > p {
			return (score + 1) * (1e7 / grid)
		}
	}
	return math.MinInt64
}

// scores returns C[i] by record, on one strand.
func (m model) scores(p index.Pattern, strand index.Strand) [][]int64 {
	kind, length, score := m.kind(), m.describe(p, "").Length, m.scorer(p, strand)
	all := make([][]int64, len(m.records))
	for i, r := range m.records {
		symbols := r.values
		if text := m.compared(r.text, kind); strand == index.Minus {
			symbols = byteValues(reverseComplement(text))
		} else if kind != index.Numbers {
			symbols = byteValues(text)
		}
		for start := 0; start+length <= len(symbols); start++ {
			all[i] = append(all[i], score(symbols[start:start+length]))
		}
		if strand == index.Minus {
			slices.Reverse(all[i])
		}
	}
	return all
}
