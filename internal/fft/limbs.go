package fft

import (
	"math"
	"math/bits"
)

const (
	roundoff = 0x1p-53
	// rootError bounds the distance of a computed root of unity from the true one.
	rootError = 4 * roundoff
	// productError bounds the relative error of a complex product, fused or not: √5 roundoffs.
	productError = 2.24 * roundoff
)

// maxNormProduct returns the largest ‖x‖·‖w‖, in Euclidean norms, for which every
// output of a cyclic correlation of size points is certain to round correctly.
//
// A transform is log₂(size) levels, each of which adds once and multiplies at most
// once by a root of unity. A level is a multiple of a unitary map, so relative
// errors in the norm add up, to δ for the transform. By the Cauchy-Schwarz
// inequality the products of the two spectra, divided by size, have absolute
// values that sum to at most ‖x‖·‖w‖, and errors that sum to at most 2δ+productError
// times that. An output is a sum of those products, each of which the inverse
// transform perturbs by at most δ more. The total must stay under 1/2; asking for
// 0.49 covers the second-order terms and the rounding of this bound and of the norms.
func maxNormProduct(size int) float64 {
	delta := math.Log2(float64(size)) * (roundoff + productError + rootError)
	return 0.49 / (3*delta + productError)
}

// maxWeightNorm returns the largest safe ‖w‖ for a text of absolute value at most peak.
func maxWeightNorm(peak float64, size int) float64 {
	// There are size real and size imaginary parts.
	return maxNormProduct(size) / (peak * math.Sqrt(float64(2*size)))
}

// limb is one digit of the integers counted from low, centred on zero.
type limb struct {
	low         int64
	shift, mask uint64
	centre      int64
}

func (l limb) of(v int64) int64 { return int64(uint64(v-l.low)>>(l.shift%64)&l.mask) - l.centre }

// peak bounds the limb's absolute value, and is never zero.
func (l limb) peak() float64 { return max(math.Abs(float64(l.centre)), 1) }

// digits cuts the integers low..low+span into limbs of the given width.
// None exceeds the first one's centre in absolute value.
func digits(low int64, span uint64, width int) []limb {
	var limbs []limb
	mask := uint64(1)<<width - 1
	for shift := uint64(0); shift == 0 || span>>shift != 0; shift += uint64(width) {
		top := min(span>>shift, mask)
		limbs = append(limbs, limb{low, shift, mask, int64(top - top/2)})
	}
	return limbs
}

// origin returns the integer whose limbs are all zero.
func origin(limbs []limb) int64 {
	v := limbs[0].low
	for _, l := range limbs {
		v += l.centre << l.shift
	}
	return v
}

// signedDigits is digits for the integers whose absolute value has at most
// length bits, with an origin of zero.
func signedDigits(length, width int) []limb {
	// Two more bits leave room for the sign and for the carry from centring.
	count := (min(length+2, 64) + width - 1) / width
	limbs := digits(0, uint64(1)<<(count*width)-1, width)
	low := -origin(limbs)
	for i := range limbs {
		limbs[i].low = low
	}
	return limbs
}

// magnitude is what the choice of limbs needs to know of the weights.
type magnitude struct {
	count  int
	length int // bits in the largest absolute value
	norm   float64
	sum    float64 // of the absolute values
}

func measure(weights []int64) magnitude {
	var all uint64
	var squares, sum float64
	for _, w := range weights {
		all |= uint64(max(w, -w))
		sum += math.Abs(float64(w))
		squares += float64(w) * float64(w)
	}
	return magnitude{len(weights), bits.Len64(all), math.Sqrt(squares), sum}
}

// split returns the limbs that take the fewest products, each within maxNormProduct.
func split(w magnitude, low, high int64, size int) (text, weights []limb) {
	span := uint64(high - low)
	length := max(bits.Len64(span), 1)
	for count := 1; count <= length; count++ {
		if text != nil && count >= countProducts(text, weights) {
			break
		}
		t := digits(low, span, (length+count-1)/count)
		ws := w.limbs(maxWeightNorm(t[0].peak(), size))
		if ws != nil && (text == nil || countProducts(t, ws) < countProducts(text, weights)) {
			text, weights = t, ws
		}
	}
	return text, weights
}

// limbs returns the fewest limbs whose norms are at most maxNorm, or nil if there are none.
func (w magnitude) limbs(maxNorm float64) []limb {
	if max(w.norm, 1) <= maxNorm {
		return signedDigits(w.length, w.length+2)
	}
	width := bits.Len64(uint64(maxNorm / math.Sqrt(float64(w.count))))
	if width < 2 {
		return nil
	}
	return signedDigits(w.length, width)
}

// countProducts returns the number of pairs of limbs that matter modulo 2⁶⁴.
func countProducts(text, weights []limb) int {
	count := 0
	for _, t := range text {
		for _, w := range weights {
			if t.shift+w.shift < 64 {
				count++
			}
		}
	}
	return count
}
