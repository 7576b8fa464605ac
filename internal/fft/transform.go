package fft

// cachedSize points, with their twiddles and spectrum, fit the first-level cache.
const cachedSize = 512

// forward replaces the points, any number of whole transforms, by their spectra.
func (p *plan) forward(points []float64) {
	for ; p.inner != nil; p = p.inner {
		p.split(points)
	}
	if p.lanes > 1 {
		forwardLeaves(points, p.twiddles)
	} else {
		split4(points, p.twiddles)
	}
}

// correlate transforms the points, multiplies them by the conjugate of spectrum,
// and transforms them back. It goes depth first, to finish each part while it is in cache.
func (p *plan) correlate(points, spectrum []float64) {
	spectrum = spectrum[:len(points)]
	if p.inner == nil {
		if p.lanes > 1 {
			correlateLeaves(points, p.twiddles, spectrum)
		} else {
			correlate4(points, spectrum)
		}
		return
	}
	p.split(points)
	part := min(2*max(p.inner.size, cachedSize), len(points))
	for at := 0; at < len(points); at += part {
		p.inner.correlate(points[at:at+part], spectrum[at:])
	}
	p.join(points)
}

// split runs the plan's forward pass on each transform in points.
func (p *plan) split(points []float64) {
	switch {
	case p.lanes > 1:
		splitPass(points, p.twiddles, p.inner.size, p.radix)
	case p.radix == 2:
		split2(points, p.twiddles)
	default:
		split4(points, p.twiddles)
	}
}

// join undoes split, but for a factor of the radix.
func (p *plan) join(points []float64) {
	switch {
	case p.lanes > 1:
		joinPass(points, p.twiddles, p.inner.size, p.radix)
	case p.radix == 2:
		join2(points, p.twiddles)
	default:
		join4(points, p.twiddles)
	}
}
