package convolution

import (
	"iter"
	"slices"
)

// A tally is the common form of Hamming and Table patterns: a window scores a
// constant, plus the weight of each mark whose symbol stands at the mark's offset.
type tally struct {
	text     symbols
	length   int
	constant int64
	classOf  map[int64]int32 // symbols that score alike share a class; those without marks are class 0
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

// A reading undoes a pattern's aliases.
type reading struct {
	text    symbols
	aliases map[int64]int64
	sources map[int64][]int64 // by symbol: the text's that are aliases of it
}

func (p *Pattern) reading(text symbols) reading {
	r := reading{text, p.Aliases, map[int64][]int64{}}
	for from, to := range p.Aliases {
		if text.has(from) {
			r.sources[to] = append(r.sources[to], from)
		}
	}
	return r
}

// spellings returns the symbols of the text that are read as one of these.
func (r reading) spellings(wanted ...int64) (found []int64) {
	for _, symbol := range wanted {
		if _, isAlias := r.aliases[symbol]; !isAlias && r.text.has(symbol) {
			found = append(found, symbol)
		}
		found = append(found, r.sources[symbol]...)
	}
	return found
}

// counted yields the offsets of a Hamming pattern that hold no wildcard, and the
// symbols that each matches, beside the text's wildcards.
func (p *Pattern) counted() iter.Seq2[int, []int64] {
	wildcards := slices.Sorted(slices.Values(p.Wildcards))
	return func(yield func(int, []int64) bool) {
		for offset, symbol := range p.Symbols {
			matches, listed := p.Matches[symbol]
			if !listed {
				matches = p.Symbols[offset : offset+1]
			}
			if _, isWild := slices.BinarySearch(wildcards, symbol); !isWild && !yield(offset, matches) {
				return
			}
		}
	}
}

// hammingTally starts from every position mismatching, and takes one off per match.
func hammingTally(p *Pattern, text symbols) *tally {
	t, r := newTally(p, text), p.reading(text)
	wild, classes := t.newClass(r.spellings(p.TextWildcards...)), map[int64]int32{}
	for _, symbol := range p.TextWildcards {
		classes[symbol] = wild
	}
	for offset, matches := range p.counted() {
		t.constant++
		t.mark(wild, mark{offset, -1})
		for _, symbol := range matches {
			class, known := classes[symbol]
			if !known {
				class = t.newClass(r.spellings(symbol))
				classes[symbol] = class
			}
			t.mark(class, mark{offset, -1})
		}
	}
	return t.finish()
}

// tableTally gives a symbol outside the alphabet less than its row's least score,
// by more than the other rows can make up. So just those windows score below the
// pattern's bounds.
func tableTally(p *Pattern, text symbols) *tally {
	t, r, penalty := newTally(p, text), p.reading(text), int64(1)
	for _, row := range p.Rows {
		penalty += slices.Max(row) - slices.Min(row)
	}
	classes := make([]int32, len(p.Alphabet))
	for k, symbol := range p.Alphabet {
		classes[k] = t.newClass(r.spellings(symbol))
	}
	for offset, row := range p.Rows {
		outside := slices.Min(row) - penalty
		t.constant += outside
		for k, class := range classes {
			t.mark(class, mark{offset, row[k] - outside})
		}
	}
	return t.finish()
}

// newClass makes one class of some symbols of the text. It is 0 if there are none.
func (t *tally) newClass(members []int64) int32 {
	if len(members) == 0 {
		return 0
	}
	class := int32(len(t.marks))
	t.marks = append(t.marks, nil)
	for _, symbol := range members {
		t.classOf[symbol] = class
	}
	return class
}

// mark gives a class a mark, unless it is class 0 or has one at that offset.
func (t *tally) mark(class int32, m mark) {
	if marks := t.marks[class]; class != 0 && (len(marks) == 0 || marks[len(marks)-1].offset != m.offset) {
		t.marks[class] = append(marks, m)
	}
}

func (t *tally) finish() *tally {
	const maxDense = 1 << 16
	if span := distance(t.text.low, t.text.high); span < maxDense {
		t.dense = make([]int32, span+1)
		for symbol, class := range t.classOf {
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
