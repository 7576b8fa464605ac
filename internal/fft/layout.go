package fft

import (
	"math"
	"math/bits"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

const (
	minSize = 256
	// Past roomySize points, memory matters more than the share of a block lost to overlap.
	roomySize = 1 << 19
	// maxHeight keeps a Step short; a taller stack would save little beside the conversions.
	maxHeight = 4
)

// Cost estimates the nanoseconds per output of NewCorrelator(weights, low, high),
// on the scale of kernel.Costs, without building it. It assumes whole Steps.
func Cost(weights []int64, low, high int64) float64 {
	return newLayout(measure(weights), low, high).cost()
}

// layout is how a correlation is fitted into transforms.
type layout struct {
	size          int // points in a transform
	step          int // outputs of a block
	text, weights []limb
	stack         stack
}

// newLayout returns the smallest layout that a larger one does not clearly beat.
func newLayout(w magnitude, low, high int64) layout {
	best := layoutOfSize(max(minSize, 1<<bits.Len(uint(w.count+w.count/2-1))), w, low, high)
	for best.size < roomySize {
		larger := layoutOfSize(2*best.size, w, low, high)
		if larger.cost() > 0.95*best.cost() {
			break
		}
		best = larger
	}
	return best
}

func layoutOfSize(size int, w magnitude, low, high int64) layout {
	l := layout{size: size, stack: flat}
	l.text, l.weights = split(w, low, high, size)
	if countProducts(l.text, l.weights) == 1 {
		l.stack = tallestStack(w, l.text[0].peak(), size)
	}
	// A block yields the outputs that do not wrap around, in whole vectors,
	// and all of them together no more than a caller takes at once.
	l.step = min(size-w.count+1, max(1<<16, 16*w.count)/(2*l.stack.height)) &^ (maxLanes - 1)
	return l
}

// outputs returns the yield of one transform.
func (l layout) outputs() int { return 2 * l.stack.height * l.step }

func (l layout) cost() float64 {
	// Nanoseconds per point, from this package's benchmarks: for a level of
	// butterflies there and back, more for one out of cache, and for the conversions.
	level, uncached, convert := 1.0, 0.3, 1.7
	switch isa.Active() {
	case isa.AVX2:
		level, uncached, convert = 0.225, 0.4, 0.33
	case isa.AVX512:
		level, uncached, convert = 0.13, 0.5, 0.24
	}
	const cachedLevels = 14
	levels := log2(l.size)
	transform := level*float64(levels) + uncached*float64(max(levels-cachedLevels, 0))
	perPoint := transform/float64(2*l.stack.height) + convert
	return float64(countProducts(l.text, l.weights)) * perPoint * float64(l.size) / float64(l.step)
}

// stack holds several blocks in one part of the points, as signed digits of the
// given width. Correlation is linear, so the outputs come stacked the same way.
type stack struct{ height, width int }

// flat is the stack of one block. No output within maxNormProduct is wider.
var flat = stack{1, 50}

// tallestStack returns the tallest stack within maxNormProduct, for text of absolute value at most peak.
func tallestStack(w magnitude, peak float64, size int) stack {
	// The product is an integer, and exact unless it is far too large to stack.
	_, length := math.Frexp(peak * w.sum)
	width, best := length+1, flat
	for height, stacked := 2, peak; height <= maxHeight; height++ {
		stacked = math.Ldexp(stacked, width) + peak
		if max(w.norm, 1) > maxWeightNorm(stacked, size) {
			break
		}
		best = stack{height, width}
	}
	return best
}

// lift returns what the blocks already in a stack are multiplied by to make room for another.
func (s stack) lift(blocks int) float64 {
	if blocks == 0 {
		return 0
	}
	return float64(uint64(1) << s.width)
}

// digit returns what extracts digit k, counted from the lowest, of a stacked output.
func (s stack) digit(k int) limb {
	d := limb{shift: uint64(k * s.width), mask: 1<<s.width - 1, centre: 1 << (s.width - 1)}
	for lower := range k + 1 {
		d.low -= d.centre << (lower * s.width)
	}
	return d
}
