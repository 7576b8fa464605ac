package convolution

import (
	"sync"

	"github.com/slpdb/slpdb/internal/fft"
)

// Nanoseconds, on the scale of kernel.Costs.
const (
	classifyCost  = 2.0 // to find and count a symbol's class
	indicatorCost = 0.5 // to write whether a symbol is of one class
	markCost      = 0.6 // to add one mark's weight
)

// abrahamson scores a tally by Abrahamson's method. A symbol that is frequent in
// both pattern and text goes by one convolution of indicators; the others, by
// adding their marks wherever they stand. For Hamming, at most √(m/log m) symbols
// can be of the first kind, so a window costs O(√(m log m)) on any alphabet.
type abrahamson struct {
	tally *tally
	// correlators has an entry for each class with enough marks that it might pay.
	correlators map[int32]func() *fft.Correlator
	fftCost     float64
	nanos       float64
	heaviest    int32 // the class of correlators with the most marks, or 0
}

func newAbrahamson(t *tally) *abrahamson {
	a := &abrahamson{tally: t, correlators: map[int32]func() *fft.Correlator{}, nanos: classifyCost}
	total := 0
	for class, marks := range t.marks {
		if total += len(marks); len(marks) > len(t.marks[a.heaviest]) {
			a.heaviest = int32(class)
		}
	}
	a.fftCost = (fft.Cost(t.weightsOf(a.heaviest), 0, 1) + indicatorCost) * tuning.fftBias
	for class, marks := range t.marks {
		// The estimate takes the text's symbols to be as frequent as the pattern's.
		share := float64(len(marks)) / float64(max(total, 1))
		byMarks := share * float64(len(marks)) * markCost
		a.nanos += min(byMarks, a.fftCost)
		if byMarks > a.fftCost {
			build := func() *fft.Correlator { return fft.NewCorrelator(t.weightsOf(int32(class)), 0, 1) }
			// Keeping every spectrum would take O(m√m) memory.
			if int32(class) == a.heaviest || len(a.correlators)*t.length < tuning.keptSymbols {
				build = sync.OnceValue(build)
			}
			a.correlators[int32(class)] = build
		}
	}
	return a
}

func (t *tally) weightsOf(class int32) []int64 {
	weights := make([]int64, t.length)
	for _, m := range t.marks[class] {
		weights[m.offset] = m.weight
	}
	return weights
}

func (a *abrahamson) cost() float64 { return a.nanos }

func (a *abrahamson) step() int {
	if correlator := a.correlators[a.heaviest]; correlator != nil {
		return correlator().Step()
	}
	return 1
}

func (a *abrahamson) score(out []int64, t text, s *scratch) {
	s.classes = resize(s.classes, len(t.bytes)+len(t.wide))
	classify(a.tally, s.classes, t.bytes)
	classify(a.tally, s.classes, t.wide)
	s.counts = resize(s.counts, len(a.tally.marks))
	clear(s.counts)
	for _, class := range s.classes {
		s.counts[class]++
	}

	fill(out, a.tally.constant)
	s.recoded = resize(s.recoded, len(s.classes))
	for class, correlator := range a.correlators {
		byMarks := float64(s.counts[class]) * float64(len(a.tally.marks[class])) * markCost
		if byMarks > a.fftCost*float64(len(s.classes)) && s.cancelled() == nil {
			extractClass(s.recoded, s.classes, class)
			correlator().AddBytes(out, s.recoded, &s.fft)
		}
	}
	const symbolsPerCheck = 1 << 12
	for first := 0; first < len(s.classes) && s.cancelled() == nil; first += symbolsPerCheck {
		a.addMarks(out, s.classes[first:min(len(s.classes), first+symbolsPerCheck)], first)
	}
}

// addMarks adds the marks of the text's symbols from first on, given their classes.
func (a *abrahamson) addMarks(out []int64, classes []int32, first int) {
	for i, class := range classes {
		for _, m := range a.tally.marks[class] {
			if window := first + i - m.offset; uint(window) < uint(len(out)) {
				out[window] += m.weight
			}
		}
	}
}

// extractClass writes 1 where classes holds class and 0 elsewhere, and turns
// that class into 0, which has no marks.
func extractClass(indicator []byte, classes []int32, class int32) {
	indicator = indicator[:len(classes)]
	for i, c := range classes {
		var is byte
		if c == class {
			is = 1
		}
		indicator[i], classes[i] = is, c&(int32(is)-1)
	}
}
