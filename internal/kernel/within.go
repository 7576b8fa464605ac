package kernel

import (
	"math/bits"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

const (
	counterBits = 5
	// MaxMismatches is the largest limit that Within takes.
	MaxMismatches = 1<<counterBits - 1
	// termsPerRound terms are counted between two checks for an early exit.
	termsPerRound = 4
)

// Term compares the symbol at Offset in a window with a set of symbols.
type Term struct{ Set, Offset int32 }

// survivor is a word of windows, laid out as in a plane, some of which are within the limit.
type survivor struct {
	at      int
	windows uint64
}

// Within appends to hits, ascending, every window in which at most limit terms
// mismatch. It is fastest when the terms that mismatch most often come first.
//
// Each window has a bit-sliced counter, started so that it overflows at limit+1.
// A vector of windows is dropped as soon as all its counters have overflowed.
func (p *Planes) Within(hits []int32, terms []Term, limit int) []int32 {
	if limit > MaxMismatches {
		panic("kernel: limit above MaxMismatches")
	}
	if p.windows == 0 || limit < 0 {
		return hits
	}
	p.locate(terms)
	p.survivors = p.survivors[:0]
	if isa.Active() == isa.Portable {
		p.surviveWords(limit)
	} else {
		p.surviveVectors(limit)
	}
	for s := range strips {
		for _, found := range p.survivors {
			for w := found.windows >> s & lowBits; w != 0; w &= w - 1 {
				if i := s*p.strip + found.at + bits.TrailingZeros64(w)/8; i < p.windows {
					hits = append(hits, int32(i))
				}
			}
		}
	}
	return hits
}

// locate sets p.starts to where each term's bits begin, filled up to whole
// rounds, at least one, with the plane of zeros.
func (p *Planes) locate(terms []Term) {
	starts := p.starts[:0]
	for _, term := range terms {
		if uint(term.Set) >= uint(p.sets) || uint(term.Offset) > uint(p.overlap) {
			panic("kernel: term outside the loaded planes")
		}
		starts = append(starts, int(term.Set)*p.stride+int(term.Offset))
	}
	for len(starts) == 0 || len(starts)%termsPerRound != 0 {
		starts = append(starts, p.sets*p.stride)
	}
	p.starts = starts
}

func (p *Planes) keep(at int, overflowed uint64) {
	if ^overflowed != 0 {
		p.survivors = append(p.survivors, survivor{at, ^overflowed})
	}
}

func (p *Planes) surviveVectors(limit int) {
	var overflowed [maxStep]byte
	for from := 0; from < p.strip; {
		at, end := nextSurvivors(&overflowed, p.bits[:p.strip], from, p.starts, limit)
		for t := at; t < min(end, p.strip); t += wordBytes {
			p.keep(t, word(overflowed[:], t-at))
		}
		from = end
	}
}

func (p *Planes) surviveWords(limit int) {
	var initial [counterBits]uint64
	for b := range initial {
		initial[b] = uint64(limit>>b&1) - 1
	}
	upperBits := max(bits.Len(uint(limit)), 2) - 2
	for t := 0; t < p.strip; t += wordBytes {
		p.keep(t, overflows(p.bits[t:], p.starts, &initial, upperBits))
	}
}

// overflows counts the terms for one word of windows, in counters of 2+upperBits bits.
func overflows(planes []byte, starts []int, initial *[counterBits]uint64, upperBits int) (overflowed uint64) {
	ones, twos, upper := initial[0], initial[1], [counterBits - 2]uint64(initial[2:])
	for ; len(starts) >= termsPerRound && ^overflowed != 0; starts = starts[termsPerRound:] {
		var first, second, carry uint64
		ones, first = addBits(ones, word(planes, starts[0]), word(planes, starts[1]))
		ones, second = addBits(ones, word(planes, starts[2]), word(planes, starts[3]))
		twos, carry = addBits(twos, first, second)
		for b := range upperBits {
			upper[b], carry = upper[b]^carry, upper[b]&carry
		}
		overflowed |= carry
	}
	return overflowed
}

// addBits is 64 full adders.
func addBits(a, b, c uint64) (sum, carry uint64) { return a ^ b ^ c, a&b | (a^b)&c }
