package convolution

import (
	"math"

	"github.com/slpdb/slpdb/internal/fft"
	"github.com/slpdb/slpdb/internal/kernel"
)

// A numericScorer scores Dot, and L2 as Σp² - 2·Σps + Σs².
type numericScorer struct {
	weights []int64
	aliases map[int64]int64
	// byteAliases applies the aliases to a text of bytes, if they are bytes too.
	byteAliases *kernel.Translation
	isL2        bool
	squares     int64 // Σp²
	textScale   int64
	nanos       float64

	// One of these multiplies.
	shorts     []int16
	direct     func(out, text, weights []int64)
	correlator *fft.Correlator
	// centre is taken from a wide text, to fit it in shorts.
	centre int64
}

func newNumericScorer(p *Pattern, text symbols) *numericScorer {
	n := &numericScorer{weights: p.Symbols, aliases: p.Aliases, isL2: p.Scoring == L2, textScale: max(p.TextScale, 1)}
	seen := p.aliased(text)
	if len(p.Aliases) > 0 && seen.areBytes() {
		aliases := translation(text, func(symbol int64) byte { return byte(n.alias(symbol)) })
		n.byteAliases = &aliases
	}
	var largest, total float64
	for _, weight := range p.Symbols {
		size := math.Abs(float64(weight))
		largest, total, n.squares = max(largest, size), total+size, n.squares+weight*weight
	}
	if !seen.areBytes() {
		n.centre = seen.low + int64(distance(seen.low, seen.high)/2)
	}
	radius := float64(max(distance(seen.low, n.centre), distance(seen.high, n.centre)))

	costs := kernel.Cost()
	perWeight := costs.Dot64
	switch {
	case max(largest, radius) <= math.MaxInt16 && total*radius <= math.MaxInt32:
		perWeight, n.shorts = costs.Dot16, make([]int16, len(p.Symbols))
		kernel.Narrow16(n.shorts, p.Symbols, 0)
	case largest <= math.MaxInt32 && seen.low >= math.MinInt32 && seen.high <= math.MaxInt32:
		perWeight, n.direct = costs.Dot32, kernel.Dot32
	default:
		n.direct = kernel.Dot64
	}
	n.nanos = perWeight * float64(len(p.Symbols))
	if byFFT := fft.Cost(p.Symbols, seen.low, seen.high) * tuning.fftBias; byFFT < n.nanos {
		n.nanos, n.correlator = byFFT, fft.NewCorrelator(p.Symbols, seen.low, seen.high)
	}
	return n
}

func (n *numericScorer) cost() float64 { return n.nanos }

func (n *numericScorer) step() int {
	if n.correlator != nil {
		return n.correlator.Step()
	}
	return 1
}

func (n *numericScorer) score(out []int64, t text, s *scratch) {
	t = n.applyAliases(t, s)
	switch {
	case n.correlator != nil:
		clear(out)
		if t.wide != nil {
			n.correlator.Add(out, t.wide, &s.fft)
		} else {
			n.correlator.AddBytes(out, t.bytes, &s.fft)
		}
	case n.shorts != nil:
		n.multiplyShorts(out, t, s)
	default:
		n.direct(out, widen(t, &s.widened), n.weights)
	}
	if n.isL2 && t.wide != nil {
		completeSquares(n, out, t.wide)
	} else if n.isL2 {
		completeSquares(n, out, t.bytes)
	}
}

func (n *numericScorer) multiplyShorts(out []int64, t text, s *scratch) {
	s.shorts = resize(s.shorts, len(t.bytes)+len(t.wide))
	if t.wide == nil {
		kernel.WidenBytes16(s.shorts, t.bytes)
	} else {
		kernel.Narrow16(s.shorts, t.wide, n.centre)
	}
	kernel.Dot16(out, s.shorts, n.shorts)
	if n.centre != 0 {
		var taken int64
		for _, weight := range n.weights {
			taken += weight * n.centre
		}
		for i := range out {
			out[i] += taken
		}
	}
}

// completeSquares turns each window's Σps into Σ(p-s)².
func completeSquares[T byte | int64](n *numericScorer, out []int64, text []T) {
	m, scale, sum := len(n.weights), n.textScale, int64(0)
	for _, symbol := range text[:m-1] {
		sum += int64(symbol) * int64(symbol)
	}
	leaving, entering := text[:len(out)], text[m-1:][:len(out)]
	for i := range out {
		in, gone := int64(entering[i]), int64(leaving[i])
		out[i] = n.squares + scale*(scale*(sum+in*in)-2*out[i])
		sum += in*in - gone*gone
	}
}

func (n *numericScorer) alias(symbol int64) int64 {
	if to, ok := n.aliases[symbol]; ok {
		return to
	}
	return symbol
}

func (n *numericScorer) applyAliases(t text, s *scratch) text {
	switch {
	case len(n.aliases) == 0:
		return t
	case n.byteAliases != nil:
		s.recoded = resize(s.recoded, len(t.bytes))
		n.byteAliases.Apply(s.recoded, t.bytes)
		return text{bytes: s.recoded}
	}
	wide := widen(t, &s.widened)
	s.aliased = resize(s.aliased, len(wide))
	for i, symbol := range wide {
		s.aliased[i] = n.alias(symbol)
	}
	return text{wide: s.aliased}
}

func widen(t text, buffer *[]int64) []int64 {
	if t.wide != nil {
		return t.wide
	}
	*buffer = resize(*buffer, len(t.bytes))
	kernel.WidenBytes64(*buffer, t.bytes)
	return *buffer
}
