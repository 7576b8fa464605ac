package convolution

import (
	"github.com/slpdb/slpdb/internal/fft"
	"github.com/slpdb/slpdb/internal/kernel"
)

// A text is a stretch of symbols: bytes if all of the collection's are, else wide.
type text struct {
	bytes []byte
	wide  []int64
}

// from drops the first n symbols.
func (t text) from(n int) text {
	if t.wide != nil {
		return text{wide: t.wide[n:]}
	}
	return text{bytes: t.bytes[n:]}
}

// A scorer scores every window of a flat text for one pattern. Sums wrap modulo
// 2^64, which is exact whenever the result fits. It is safe for concurrent use.
type scorer interface {
	// score sets out[i] for the window at t[i]. The text has just enough symbols.
	score(out []int64, t text, s *scratch)
	// cost estimates the nanoseconds per window.
	cost() float64
	// step is the number of windows that cost the same as one.
	step() int
}

// scratch is one goroutine's working memory.
type scratch struct {
	recoded, planes  []byte
	shorts           []int16
	classes          []int32
	widened, aliased []int64
	counts           []int64
	fft              fft.Scratch
	// cancelled lets a scorer give up on a block that takes long.
	cancelled func() error
}

// tuning holds the sizes and choices that tests bend to force the rare paths.
var tuning = struct {
	blockWindows int     // the windows of a block, unless the pattern is long
	ownersPerJob int     // a multiple of 64, so that jobs share no word of a set
	fftBias      float64 // multiplies the estimated cost of an FFT
	// subtractFrom is the pattern length from which short paths may go by
	// subtraction. Below it, repeating the context costs a constant factor.
	subtractFrom int
	// subtractGain is how many times less text subtraction must score to be
	// worth a value for every node.
	subtractGain int64
	// filterTerms bounds the positions that a filter looks at, since on periodic
	// text it would pay for all m at every window.
	filterTerms int
	// keptSymbols bounds the total length of the spectra that one tally keeps.
	keptSymbols int
}{
	blockWindows: 1 << 15, ownersPerJob: 1 << 14, fftBias: 1, subtractFrom: 65, subtractGain: 2,
	filterTerms: 1 << 10, keptSymbols: 1 << 20,
}

// newScorer picks the cheapest way to score a valid pattern.
func newScorer(p *Pattern, text symbols) scorer {
	switch p.Scoring {
	case Dot, L2:
		return newNumericScorer(p, text)
	case Hamming:
		return hammingTally(p, text).scorer()
	}
	return tableTally(p, text).scorer()
}

// translation maps each byte of a text through image.
func translation(text symbols, image func(symbol int64) byte) kernel.Translation {
	var table [256]byte
	for symbol := text.low; symbol <= text.high; symbol++ {
		table[symbol] = image(symbol)
	}
	return kernel.NewTranslation(&table, byte(text.low), byte(text.high))
}

func fill(values []int64, value int64) {
	if value == 0 || len(values) == 0 {
		clear(values)
		return
	}
	values[0] = value
	for done := 1; done < len(values); done *= 2 {
		copy(values[done:], values[:done])
	}
}
