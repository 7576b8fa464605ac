package fft

import (
	"math"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// part selects one half of every point.
type part int

const (
	realPart part = iota
	imagPart
)

// rounder, added to a float64 below 2⁵¹ in absolute value, leaves the nearest
// integer in the low bits of the sum.
const rounder = 0x1.8p52

// values is a sequence of integers, held in one of its two slices.
type values struct {
	ints  []int64
	bytes []byte
}

func (v values) len() int { return len(v.ints) + len(v.bytes) }

func (v values) slice(from, to int) values {
	if v.bytes != nil {
		return values{bytes: v.bytes[from:to]}
	}
	return values{ints: v.ints[from:to]}
}

// slot returns the index of the real part of point i.
func slot(i, lanes int) int { return i + i&-lanes }

// load sets one part of the points to a limb of src, followed by zeros.
func (p *plan) load(points []float64, to part, src values, l limb) {
	if src.len() > p.size {
		panic("fft: block larger than its transform")
	}
	dst := points[int(to)*p.lanes : 2*p.size]
	done, zero := isa.Whole(src.len(), 8), math.Float64bits(rounder+float64(l.centre))
	if src.bytes != nil {
		if done > 0 {
			loadBytes(dst, src.bytes[:done], l.low, l.shift, l.mask, zero)
		}
		loadScalar(dst[min(2*done, len(dst)):], src.bytes[done:], l, p.lanes)
	} else {
		if done > 0 {
			loadInts(dst, src.ints[:done], l.low, l.shift, l.mask, zero)
		}
		loadScalar(dst[min(2*done, len(dst)):], src.ints[done:], l, p.lanes)
	}
	for i := src.len(); i < p.size; i++ {
		dst[slot(i, p.lanes)] = 0
	}
}

func loadScalar[T byte | int64](dst []float64, src []T, l limb, lanes int) {
	for i, v := range src {
		dst[slot(i, lanes)] = float64(l.of(int64(v)))
	}
}

// addRounded adds to out one part of the first points, rounded and shifted left, and bias.
func (p *plan) addRounded(out []int64, points []float64, from part, shift uint64, bias int64) {
	src := points[:2*p.size][int(from)*p.lanes:]
	bias -= int64(math.Float64bits(rounder) << shift)
	done := isa.Whole(len(out), 8)
	if done > 0 {
		addFloats(out[:done], src, shift, bias)
	}
	for i := done; i < len(out); i++ {
		out[i] += int64(math.Float64bits(src[slot(i, p.lanes)]+rounder)<<(shift%64)) + bias
	}
}
