package fft

import "unsafe"

// complexes views points of one lane as what they are.
func complexes(points []float64) []complex128 {
	return unsafe.Slice((*complex128)(unsafe.Pointer(unsafe.SliceData(points))), len(points)/2)
}

func timesConjugate(a, b complex128) complex128 {
	return complex(real(a)*real(b)+imag(a)*imag(b), imag(a)*real(b)-real(a)*imag(b))
}

// dft4 returns the frequencies 0, 2, 1 and 3 of four points.
func dft4(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+c, b+d, a-c, b-d
	d = complex(imag(d), -real(d))
	return a + b, a - b, c + d, c - d
}

// inverse4 undoes dft4, but for a factor of four.
func inverse4(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+b, a-b, c+d, c-d
	d = complex(-imag(d), real(d))
	return a + c, b + d, a - c, b - d
}

// split2 serves only as a first pass, so points holds one transform.
func split2(points, twiddles []float64) {
	x, w := complexes(points), complexes(twiddles)
	a, b := x[:len(w)], x[len(w):][:len(w)]
	for k := range w {
		a[k], b[k] = a[k]+b[k], (a[k]-b[k])*w[k]
	}
}

func join2(points, twiddles []float64) {
	x, w := complexes(points), complexes(twiddles)
	a, b := x[:len(w)], x[len(w):][:len(w)]
	for k := range w {
		turned := timesConjugate(b[k], w[k])
		a[k], b[k] = a[k]+turned, a[k]-turned
	}
}

func quarters(x []complex128, n int) (a, b, c, d []complex128) {
	return x[:n], x[n:][:n], x[2*n:][:n], x[3*n:][:n]
}

func split4(points, twiddles []float64) {
	factors, n := complexes(twiddles), len(twiddles)/6
	for x := complexes(points); len(x) > 0; x = x[4*n:] {
		a, b, c, d := quarters(x, n)
		for k := range a {
			w := factors[3*k : 3*k+3 : 3*k+3]
			p, q, r, s := dft4(a[k], b[k], c[k], d[k])
			a[k], b[k], c[k], d[k] = p, q*w[0], r*w[1], s*w[2]
		}
	}
}

func join4(points, twiddles []float64) {
	factors, n := complexes(twiddles), len(twiddles)/6
	for x := complexes(points); len(x) > 0; x = x[4*n:] {
		a, b, c, d := quarters(x, n)
		for k := range a {
			w := factors[3*k : 3*k+3 : 3*k+3]
			a[k], b[k], c[k], d[k] = inverse4(a[k], timesConjugate(b[k], w[0]), timesConjugate(c[k], w[1]), timesConjugate(d[k], w[2]))
		}
	}
}

// correlate4 is plan.correlate for transforms of four points.
func correlate4(points, spectrum []float64) {
	for x, w := complexes(points), complexes(spectrum); len(x) >= 4 && len(w) >= 4; x, w = x[4:], w[4:] {
		a, b, c, d := dft4(x[0], x[1], x[2], x[3])
		x[0], x[1], x[2], x[3] = inverse4(timesConjugate(a, w[0]), timesConjugate(b, w[1]), timesConjugate(c, w[2]), timesConjugate(d, w[3]))
	}
}
