package fft

import (
	"math"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// part selects one half of every point: 0 the real, 1 the imaginary.
type part int

const realPart part = 0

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

// load multiplies one part of the points by lift, and adds a limb of src followed by zeros.
func (p *plan) load(points []float64, to part, src values, l limb, lift float64) {
	if src.len() > p.size {
		panic("fft: block larger than its transform")
	}
	dst := points[int(to)*p.lanes : 2*p.size]
	done := isa.Whole(src.len(), 8)
	zero, factor := math.Float64bits(rounder+float64(l.centre)), math.Float64bits(lift)
	if src.bytes != nil {
		if done > 0 {
			loadBytes(dst, src.bytes[:done], l.low, l.shift, l.mask, zero, factor)
		}
		loadScalar(dst, src.bytes, done, l, lift, p.lanes)
	} else {
		if done > 0 {
			loadInts(dst, src.ints[:done], l.low, l.shift, l.mask, zero, factor)
		}
		loadScalar(dst, src.ints, done, l, lift, p.lanes)
	}
	for i := src.len(); i < p.size; i++ {
		dst[slot(i, p.lanes)] *= lift
	}
}

func loadScalar[T byte | int64](dst []float64, src []T, from int, l limb, lift float64, lanes int) {
	for i := from; i < len(src); i++ {
		point := &dst[slot(i, lanes)]
		*point = *point*lift + float64(l.of(int64(src[i])))
	}
}

// addRounded rounds one part of the first points, and adds to out a digit of each, shifted left, and bias.
func (p *plan) addRounded(out []int64, points []float64, from part, digit limb, shift uint64, bias int64) {
	if len(out) > p.size {
		panic("fft: block larger than its transform")
	}
	src := points[int(from)*p.lanes : 2*p.size]
	// This is limb.of with its two subtractions folded into the constants on either side.
	offset := rounder - float64(digit.low)
	bias -= digit.centre << shift
	done := isa.Whole(len(out), 8)
	if done > 0 {
		addDigits(out[:done], src, math.Float64bits(offset), digit.shift, digit.mask, shift, bias)
	}
	for i, lanes := done, p.lanes; i < len(out); i++ {
		rounded := math.Float64bits(src[slot(i, lanes)] + offset)
		out[i] += int64(rounded>>(digit.shift%64)&digit.mask<<(shift%64)) + bias
	}
}
