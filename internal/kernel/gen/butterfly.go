package main

import "math"

// points is a vector of complex numbers.
type points struct{ re, im vec }

// transformer emits small Fourier transforms across registers, one in each lane.
// The error bound of package fft counts on each level of additions being
// followed by at most one inexact multiplication.
type transformer struct {
	*asm
	rootHalf vec
}

func (a *asm) newTransformer() transformer {
	return transformer{a, a.constant(math.Float64bits(math.Sqrt2 / 2))}
}

func (t transformer) loadPoints(from mem) points { return points{t.load(from), t.load(t.nth(from, 1))} }

// update loads the points at places, changes them and stores them back.
func (t transformer) update(places []mem, change func([]points)) {
	x := make([]points, len(places))
	for k, place := range places {
		x[k] = t.loadPoints(place)
	}
	change(x)
	for k, place := range places {
		t.store(x[k].re, place)
		t.store(x[k].im, t.nth(place, 1))
	}
}

func (t transformer) sumAndDifference(x, y vec) (sum, difference vec) {
	return t.apply(t.VADDPD, y, x), t.apply(t.VSUBPD, y, x)
}

// times returns x·w, overwriting x.
func (t transformer) times(x, w points) points {
	re := t.apply(t.VMULPD, w.re, x.re)
	t.VMULPD(w.im, x.re, x.re)
	t.VFNMADD231PD(w.im, x.im, re)
	t.VFMADD231PD(w.re, x.im, x.re)
	return points{re, x.re}
}

// swapped is i times the conjugate of x, so swapping before and
// after a multiplication conjugates the factor.
func (x points) swapped() points { return points{x.im, x.re} }

func (t transformer) timesConjugate(x, w points) points { return t.times(x.swapped(), w).swapped() }

// eighthTurn returns x·(1-i)/√2.
func (t transformer) eighthTurn(x points) points {
	scaled := t.apply(t.VMULPD, t.rootHalf, x.re)
	im := t.load(scaled)
	t.VFMSUB231PD(t.rootHalf, x.im, im)
	t.VFMADD231PD(t.rootHalf, x.im, scaled)
	return points{scaled, im}
}

func (t transformer) multiplyEach(x []points, factors mem, multiply func(x, w points) points) {
	for k := range x {
		x[k] = multiply(x[k], t.loadPoints(t.nth(factors, 2*k)))
	}
}

// forward transforms up to 8 points, leaving the frequencies in bit-reversed order.
func (t transformer) forward(x []points) {
	half := len(x) / 2
	if half == 0 {
		return
	}
	for k := range half {
		p, q, eighths := x[k], x[k+half], 8*k/len(x)
		lower, upper := &x[k], &x[k+half]
		if eighths < 2 {
			lower.re, upper.re = t.sumAndDifference(p.re, q.re)
			lower.im, upper.im = t.sumAndDifference(p.im, q.im)
		} else { // the difference times -i
			lower.re, upper.im = t.sumAndDifference(q.re, p.re)
			lower.im, upper.re = t.sumAndDifference(p.im, q.im)
		}
		if eighths%2 == 1 {
			*upper = t.eighthTurn(*upper)
		}
	}
	t.forward(x[:half])
	t.forward(x[half:])
}

// inverse undoes forward, but for a factor of len(x).
func (t transformer) inverse(x []points) {
	half := len(x) / 2
	if half == 0 {
		return
	}
	t.inverse(x[:half])
	t.inverse(x[half:])
	for k := range half {
		p, q, eighths := x[k], x[k+half], 8*k/len(x)
		if eighths%2 == 1 {
			q = t.eighthTurn(q.swapped()).swapped()
		}
		if eighths < 2 {
			x[k].re, x[k+half].re = t.sumAndDifference(p.re, q.re)
			x[k].im, x[k+half].im = t.sumAndDifference(p.im, q.im)
		} else { // with q times i
			x[k+half].re, x[k].re = t.sumAndDifference(p.re, q.im)
			x[k].im, x[k+half].im = t.sumAndDifference(p.im, q.re)
		}
	}
}

// split is a butterfly of decimation in frequency.
func (t transformer) split(legs []points, twiddles mem) {
	t.forward(legs)
	t.multiplyEach(legs[1:], twiddles, t.times)
}

// join undoes split, but for a factor of len(legs).
func (t transformer) join(legs []points, twiddles mem) {
	t.multiplyEach(legs[1:], twiddles, t.timesConjugate)
	t.inverse(legs)
}

// forwardLeaf transforms all the points of a square. The split leaves a
// transform to do along each vector, which transposing puts across them.
func (t transformer) forwardLeaf(square []points, twiddles mem) {
	t.split(square, twiddles)
	t.transpose(square)
	t.forward(square)
}

func (t transformer) transpose(x []points) {
	exchange := func(p, q vec) (vec, vec) { return t.apply(t.VUNPCKLPD, q, p), t.apply(t.VUNPCKHPD, q, p) }
	for apart := 1; apart < len(x); apart *= 2 {
		for k := range x {
			if k&apart == 0 {
				p, q := &x[k], &x[k+apart]
				p.re, q.re = exchange(p.re, q.re)
				p.im, q.im = exchange(p.im, q.im)
			}
		}
		exchange = t.unzipLanes
	}
}
