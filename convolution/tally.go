package convolution

import (
	"maps"
	"slices"
)

// A tally is the common form of Hamming and Table patterns: a window scores a
// constant, plus the weight of each mark whose symbol stands at the mark's offset.
type tally struct {
	text     symbols
	length   int
	constant int64
	classOf  map[int64]int32 // numbers the symbols that have marks from 1; the others are class 0
	marks    [][]mark        // by class, in ascending offset
	dense    []int32         // classOf by symbol less text.low, if the range is small
}

type mark struct {
	offset int
	weight int64
}

func newTally(p *Pattern, text symbols) *tally {
	return &tally{text: text, length: p.Len(), classOf: map[int64]int32{}, marks: [][]mark{nil}}
}

// spellings returns the symbols of the text that are read as one of these.
func (p *Pattern) spellings(text symbols, wanted ...int64) []int64 {
	var found []int64
	for _, symbol := range wanted {
		if _, isAlias := p.Aliases[symbol]; !isAlias && text.has(symbol) {
			found = append(found, symbol)
		}
	}
	for from, to := range p.Aliases {
		if text.has(from) && slices.Contains(wanted, to) {
			found = append(found, from)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// matchSets returns, for each symbol of a Hamming pattern that is not a
// wildcard, the text symbols that it matches.
func (p *Pattern) matchSets(text symbols) map[int64][]int64 {
	sets := map[int64][]int64{}
	for _, symbol := range p.Symbols {
		if _, known := sets[symbol]; known || slices.Contains(p.Wildcards, symbol) {
			continue
		}
		matches, listed := p.Matches[symbol]
		if !listed {
			matches = []int64{symbol}
		}
		sets[symbol] = p.spellings(text, slices.Concat(matches, p.TextWildcards)...)
	}
	return sets
}

// hammingTally starts from every position mismatching, and takes one off per match.
func hammingTally(p *Pattern, text symbols) *tally {
	t, sets := newTally(p, text), p.matchSets(text)
	for offset, symbol := range p.Symbols {
		if set, counts := sets[symbol]; counts {
			t.constant++
			t.mark(set, mark{offset, -1})
		}
	}
	return t.finish()
}

// tableTally gives a symbol outside the alphabet less than its row's least score,
// by more than the other rows can make up. So just those windows score below the
// pattern's bounds.
func tableTally(p *Pattern, text symbols) *tally {
	t, penalty := newTally(p, text), int64(1)
	for _, row := range p.Rows {
		penalty += slices.Max(row) - slices.Min(row)
	}
	for k, symbol := range p.Alphabet {
		set := p.spellings(text, symbol)
		for offset, row := range p.Rows {
			outside := slices.Min(row) - penalty
			if t.mark(set, mark{offset, row[k] - outside}); k == 0 {
				t.constant += outside
			}
		}
	}
	return t.finish()
}

func (t *tally) mark(set []int64, m mark) {
	for _, symbol := range set {
		class := t.classOf[symbol]
		if class == 0 {
			class, t.marks = int32(len(t.marks)), append(t.marks, nil)
			t.classOf[symbol] = class
		}
		t.marks[class] = append(t.marks[class], m)
	}
}

func (t *tally) finish() *tally {
	const maxDense = 1 << 16
	if span := distance(t.text.low, t.text.high); span < maxDense {
		t.dense = make([]int32, span+1)
		for symbol, class := range maps.All(t.classOf) {
			t.dense[symbol-t.text.low] = class
		}
	}
	return t
}

// classify writes the class of each symbol of src to dst.
func classify[C byte | int32, T byte | int64](t *tally, dst []C, src []T) {
	if t.dense == nil {
		for i, symbol := range src {
			dst[i] = C(t.classOf[int64(symbol)])
		}
		return
	}
	for i, symbol := range src {
		dst[i] = C(t.dense[int64(symbol)-t.text.low])
	}
}

func (t *tally) scorer() scorer {
	byConvolution := newAbrahamson(t)
	if len(t.marks) <= maxLookupClasses && lookupCost(t) <= byConvolution.cost() {
		return newLookupScorer(t)
	}
	return byConvolution
}
