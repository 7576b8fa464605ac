// Package fft correlates integer sequences exactly, in O(n log m) time.
//
// The text is cut into overlapping blocks, and two of them go through each
// complex float64 transform, as its real and imaginary parts. An error bound,
// maxNormProduct, says how large operands may be for every output to round
// correctly. Larger ones are split into limbs. Much smaller ones leave room to
// stack several blocks in each part, as the digits of one number.
package fft

// Correlator slides one sequence of weights over texts. It is safe for concurrent use.
type Correlator struct {
	layout
	plan     *plan
	length   int // of the weights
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
	l := newLayout(measure(weights), low, high)
	c := &Correlator{layout: l, plan: planFor(l.size), length: len(weights)}
	for _, weight := range weights {
		c.bias += weight
	}
	c.bias *= origin(l.text)
	for _, w := range l.weights {
		spectrum := make([]float64, 2*l.size)
		c.plan.load(spectrum, realPart, values{ints: weights}, w, 0)
		c.plan.forward(spectrum)
		scale := 1 / float64(l.size)
		for i := range spectrum {
			spectrum[i] *= scale
		}
		for _, t := range l.text {
			if shift := t.shift + w.shift; shift < 64 {
				c.products = append(c.products, product{t, spectrum, shift})
			}
		}
	}
	return c
}

// Step returns the number of outputs that one transform yields, at most max(65536, 16·len(weights)).
// A call costs at most as if len(out) were rounded up to a multiple of it.
func (c *Correlator) Step() int { return c.outputs() }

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
	if text.len() < len(out)+c.length-1 {
		panic("fft: text shorter than its windows")
	}
	if len(s.points) < 2*c.size {
		s.points = make([]float64, 2*c.size)
	}
	points := s.points[:2*c.size]
	for start := 0; start < len(out); start += c.Step() {
		end, bias := min(start+c.Step(), len(out)), c.bias
		for _, p := range c.products {
			c.addProduct(out[start:end], text.slice(start, end+c.length-1), p, bias, points)
			bias = 0
		}
	}
}

// addProduct does one transform's worth of add. Blocks go to the two parts in turn.
func (c *Correlator) addProduct(out []int64, text values, p product, bias int64, points []float64) {
	height := (len(out) + 2*c.step - 1) / (2 * c.step)
	block := func(k int) (start, end int) { return min(k*c.step, len(out)), min((k+1)*c.step, len(out)) }
	for k := range 2 * height {
		start, end := block(k)
		c.plan.load(points, part(k%2), text.slice(start, end+c.length-1), p.text, c.stack.lift(k/2))
	}
	c.plan.correlate(points, p.spectrum)
	for k := range 2 * height {
		start, end := block(k)
		c.plan.addRounded(out[start:end], points, part(k%2), c.stack.digit(height-1-k/2), p.shift, bias)
	}
}
