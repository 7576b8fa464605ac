// Package fft correlates integer sequences exactly, in O(n log m) time.
//
// The text is cut into overlapping blocks, and two of them go through each
// complex float64 transform, as its real and imaginary parts. Operands too large
// for the result to round correctly are split into limbs; see maxNormProduct.
package fft

import "math"

// Correlator slides one sequence of weights over texts. It is safe for concurrent use.
type Correlator struct {
	plan     *plan
	weights  int
	step     int // outputs of one block
	products []product
	// bias is what centring the text's limbs takes from every output.
	bias int64
}

// product is one limb of the text times one limb of the weights.
type product struct {
	text     limb
	spectrum []float64
	shift    uint64
}

// Scratch is one goroutine's working memory, for any Correlator. The zero value is ready to use.
type Scratch struct{ points []float64 }

// NewCorrelator prepares weights, at least one, for texts whose values lie in low..high.
func NewCorrelator(weights []int64, low, high int64) *Correlator {
	if len(weights) == 0 {
		panic("fft: no weights")
	}
	size := blockSize(len(weights))
	c := &Correlator{plan: planFor(size), weights: len(weights), step: blockStep(size, len(weights))}
	textLimbs, weightLimbs := split(measure(weights), low, high, size)
	for _, weight := range weights {
		c.bias += weight * origin(textLimbs)
	}
	for _, w := range weightLimbs {
		spectrum := make([]float64, 2*size)
		c.plan.load(spectrum, realPart, values{ints: weights}, w)
		c.plan.forward(spectrum)
		scale := 1 / float64(size)
		for i := range spectrum {
			spectrum[i] *= scale
		}
		for _, t := range textLimbs {
			if shift := t.shift + w.shift; shift < 64 {
				c.products = append(c.products, product{t, spectrum, shift})
			}
		}
	}
	return c
}

// Step returns the number of outputs that one transform yields.
// A call costs as if len(out) were rounded up to a multiple of it.
func (c *Correlator) Step() int { return 2 * c.step }

// Add adds to each out[i] the sum of text[i+j]*weights[j], modulo 2⁶⁴.
// The text must hold at least len(out)+len(weights)-1 values.
func (c *Correlator) Add(out, text []int64, s *Scratch) { c.add(out, values{ints: text}, s) }

// AddBytes is Add for a text of bytes.
func (c *Correlator) AddBytes(out []int64, text []byte, s *Scratch) {
	c.add(out, values{bytes: text}, s)
}

func (c *Correlator) add(out []int64, text values, s *Scratch) {
	if len(out) == 0 {
		return
	}
	if text.len() < len(out)+c.weights-1 {
		panic("fft: text shorter than its windows")
	}
	if len(s.points) < 2*c.plan.size {
		s.points = make([]float64, 2*c.plan.size)
	}
	points := s.points[:2*c.plan.size]
	for start := 0; start < len(out); start += c.Step() {
		middle, end := min(start+c.step, len(out)), min(start+c.Step(), len(out))
		bias := c.bias
		for _, p := range c.products {
			c.plan.load(points, realPart, text.slice(start, middle+c.weights-1), p.text)
			c.plan.load(points, imagPart, text.slice(middle, end+c.weights-1), p.text)
			c.plan.correlate(points, p.spectrum)
			c.plan.addRounded(out[start:middle], points, realPart, p.shift, bias)
			c.plan.addRounded(out[middle:end], points, imagPart, p.shift, bias)
			bias = 0
		}
	}
}

// Cost estimates the nanoseconds per output of NewCorrelator(weights, low, high),
// on the scale of kernel.Costs, without building it.
func Cost(weights []int64, low, high int64) float64 {
	size := blockSize(len(weights))
	return float64(countProducts(split(measure(weights), low, high, size))) * outputCost(size, len(weights))
}

const (
	minSize = 256
	// Past roomySize points, memory matters more than the share of a block lost to overlap.
	roomySize = 1 << 19
)

// blockSize returns the transform size that is cheapest per output for m weights.
func blockSize(m int) int {
	size := minSize
	for size < m+m/2 {
		size *= 2
	}
	for size < roomySize && outputCost(2*size, m) < 0.95*outputCost(size, m) {
		size *= 2
	}
	return size
}

// blockStep returns the outputs taken from a block: those that do not wrap around, in whole vectors.
func blockStep(size, m int) int { return (size - m + 1) &^ (maxLanes - 1) }

func outputCost(size, m int) float64 {
	return levelCost() * math.Log2(float64(size)) * float64(size) / float64(2*blockStep(size, m))
}

func levelCost() float64 { return 1 }
