package convolution

import (
	"cmp"
	"slices"

	"github.com/slpdb/slpdb/internal/kernel"
)

// A filter finds the few windows of a block of bytes that may be within a
// query's bounds, much faster than scoring them all.
type filter interface {
	// candidates appends those windows, ascending.
	candidates(hits []int32, w *worker) []int32
	// exact tells whether every candidate is within the bounds.
	exact() bool
	// scoreOne scores the window at the start of text.
	scoreOne(text []byte) int64
}

// newFilter returns nil if no filter suits the query.
func newFilter(j job, wanted bounds, text symbols, sets *mismatchSets) filter {
	switch {
	case !text.areBytes():
		return nil
	case j.Scoring == Hamming && wanted.high <= kernel.MaxMismatches && wanted.high < j.high:
		return newMismatchFilter(j, wanted, text, sets)
	case j.Scoring == Table && wanted.low > j.low:
		if t := tableTally(j.Pattern, text); len(t.marks) <= 1+planeClasses {
			return newShortfallFilter(t, j.high-wanted.low)
		}
	}
	return nil
}

// byteSet tells which bytes are in a set.
type byteSet [256]bool

// mismatchSets numbers the sets of matching symbols that a batch of patterns
// uses, so that they share one bit plane per set.
type mismatchSets struct {
	sets    []*byteSet
	numbers map[byteSet]int32
}

func (s *mismatchSets) number(members []int64) int32 {
	var set byteSet
	for _, symbol := range members {
		set[symbol] = true
	}
	number, known := s.numbers[set]
	if !known {
		if s.numbers == nil {
			s.numbers = map[byteSet]int32{}
		}
		number, s.sets = int32(len(s.sets)), append(s.sets, &set)
		s.numbers[set] = number
	}
	return number
}

// translations returns the sets as kernel.Planes takes them.
func (s *mismatchSets) translations(text symbols) []kernel.Translation {
	var all []kernel.Translation
	for group := range slices.Chunk(s.sets, 8) {
		all = append(all, translation(text, func(symbol int64) (mismatches byte) {
			for bit, set := range group {
				if !set[symbol] {
					mismatches |= 1 << bit
				}
			}
			return mismatches
		}))
	}
	return all
}

// A mismatchFilter counts mismatches on bit planes, up to a limit.
type mismatchFilter struct {
	sets   *mismatchSets
	length int
	terms  []kernel.Term // with offsets in the pattern
	wanted bounds
}

func newMismatchFilter(j job, wanted bounds, text symbols, sets *mismatchSets) *mismatchFilter {
	f := &mismatchFilter{sets: sets, length: j.Len(), wanted: wanted}
	r, numbers := j.reading(text), map[int64]int32{}
	wild := r.spellings(j.TextWildcards...)
	for offset, matches := range j.counted() {
		number, known := numbers[j.Symbols[offset]]
		if !known {
			number = sets.number(append(r.spellings(matches...), wild...))
			numbers[j.Symbols[offset]] = number
		}
		f.terms = append(f.terms, kernel.Term{Set: number, Offset: int32(offset)})
	}
	return f
}

func (f *mismatchFilter) exact() bool { return f.wanted.low == 0 && len(f.terms) <= tuning.filterTerms }

func (f *mismatchFilter) candidates(hits []int32, w *worker) []int32 {
	w.terms = append(w.terms[:0], f.terms[:min(len(f.terms), tuning.filterTerms)]...)
	for i := range w.terms {
		w.terms[i].Offset += int32(w.context + 1 - f.length)
	}
	return w.bits.Within(hits, w.terms, int(f.wanted.high))
}

func (f *mismatchFilter) scoreOne(text []byte) (mismatches int64) {
	for _, term := range f.terms {
		if !f.sets.sets[term.Set][text[term.Offset]] {
			mismatches++
		}
	}
	return mismatches
}

// A shortfallFilter adds up, in one byte per window, how far each symbol falls
// short of its row's best score. Rounding each shortfall down loses no hit.
type shortfallFilter struct {
	tally       *tally
	rows        [][16]int64
	translation kernel.Translation
	terms       []kernel.Lookup
	limit       byte
}

func newShortfallFilter(t *tally, allowed int64) *shortfallFilter {
	const steps = 254
	unit := allowed/steps + 1
	f := &shortfallFilter{tally: t, rows: t.planeRows(1), translation: t.planeTranslation(1), limit: byte(allowed / unit)}
	for offset, row := range f.rows {
		term, best := kernel.Lookup{Offset: int32(offset)}, slices.Max(row[:])
		for class, weight := range row {
			term.Table[class] = byte(min(255, (best-weight)/unit))
		}
		f.terms = append(f.terms, term)
	}
	harshness := func(term kernel.Lookup) (sum int) {
		for _, shortfall := range term.Table {
			sum += int(shortfall)
		}
		return sum
	}
	slices.SortStableFunc(f.terms, func(a, b kernel.Lookup) int { return cmp.Compare(harshness(b), harshness(a)) })
	f.terms = f.terms[:min(len(f.terms), tuning.filterTerms)]
	return f
}

func (f *shortfallFilter) exact() bool { return false }

func (f *shortfallFilter) candidates(hits []int32, w *worker) []int32 {
	text := w.windowsOf(len(f.rows)).bytes
	w.planes = resize(w.planes, len(text))
	f.translation.Apply(w.planes, text)
	return kernel.LookupAtMost(hits, w.planes, w.windows, f.terms, f.limit)
}

func (f *shortfallFilter) scoreOne(text []byte) int64 {
	score := f.tally.constant
	for offset := range f.rows {
		score += f.rows[offset][f.tally.dense[int64(text[offset])-f.tally.text.low]]
	}
	return score
}
