package fft

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// reference is plan.correlate by gonum, unnormalised like it.
type reference struct {
	fft      *fourier.CmplxFFT
	spectrum []complex128
}

func newReference(weights []complex128) reference {
	fft := fourier.NewCmplxFFT(len(weights))
	return reference{fft, fft.Coefficients(nil, weights)}
}

func (r reference) correlate(x []complex128) {
	r.fft.Coefficients(x, x)
	for i, w := range r.spectrum {
		x[i] *= cmplx.Conj(w)
	}
	r.fft.Sequence(x, x)
}

func randomPoints(r *rand.Rand, p *plan) ([]complex128, []float64) {
	x, points := make([]complex128, p.size), make([]float64, 2*p.size)
	for i := range x {
		x[i] = complex(r.NormFloat64(), r.NormFloat64())
		points[slot(i, p.lanes)], points[slot(i, p.lanes)+p.lanes] = real(x[i]), imag(x[i])
	}
	return x, points
}

func TestCorrelateMatchesGonum(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		for size := minSize; size <= 1<<17; size *= 2 {
			p := planFor(size)
			weights, spectrum := randomPoints(r, p)
			want, points := randomPoints(r, p)
			newReference(weights).correlate(want)
			p.forward(spectrum)
			p.correlate(points, spectrum)
			for i := range want {
				got := complex(points[slot(i, p.lanes)], points[slot(i, p.lanes)+p.lanes])
				if cmplx.Abs(got-want[i]) > 1e-12*math.Pow(float64(size), 1.5) {
					t.Fatalf("size %d: point %d is %v, want %v", size, i, got, want[i])
				}
			}
		}
	})
}

// The error bound takes rootError as given, so check it in high precision.
func TestRootsAreAccurate(t *testing.T) {
	const order = 1 << 16
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(200) }
	// Halve a right angle down to the first root.
	cos, sin := number(0), number(1)
	for range log2(order / 4) {
		cos.Sqrt(cos.Quo(cos.Add(cos, number(1)), number(2)))
		sin.Quo(sin.Quo(sin, number(2)), cos)
	}
	times := func(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
	distance := func(got float64, want *big.Float) float64 {
		d, _ := new(big.Float).Sub(want, number(got)).Float64()
		return d
	}
	table, re, im, worst := newRoots(order), number(1), number(0), 0.0
	for k := range order {
		gotRe, gotIm := table.power(k)
		worst = max(worst, math.Hypot(distance(gotRe, re), distance(gotIm, im)))
		re, im = number(0).Add(times(re, cos), times(im, sin)), number(0).Sub(times(im, cos), times(re, sin))
	}
	if t.Log("largest error, in roundoffs:", worst/roundoff); worst > rootError/2 {
		t.Fail()
	}
}

// BenchmarkTransform times a forward transform, a product and an inverse, against gonum's.
func BenchmarkTransform(b *testing.B) {
	for _, size := range []int{256, 512, 1024, 2048, 4096, 8192, 1 << 14, 1 << 15, 1 << 16, 1 << 17, 1 << 18, 1 << 20} {
		run := func(name string, correlate func()) {
			b.Run(fmt.Sprintf("size=%d/%s", size, name), func(b *testing.B) {
				for b.Loop() {
					correlate()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/point")
			})
		}
		// Zeros stay finite however often they go round.
		x := make([]complex128, size)
		gonum := newReference(x)
		run("gonum", func() { gonum.correlate(x) })
		for set := range isa.Each() {
			p, points, spectrum := planFor(size), make([]float64, 2*size), make([]float64, 2*size)
			clear(spectrum) // maps its pages
			run(set.String(), func() { p.correlate(points, spectrum) })
		}
	}
}

func BenchmarkAddBytes(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, operands := range []struct {
		name               string
		lightest, heaviest int64
		high               int64
	}{{"indicators", 0, 1, 1}, {"small", -10, 10, 255}, {"large", -1000, 1000, 255}} {
		for _, m := range []int{20, 100, 1000, 4096, 1 << 14, 1 << 16, 1 << 20} {
			weights := randomIn(r, m, operands.lightest, operands.heaviest)
			for set := range isa.Each() {
				b.Run(fmt.Sprintf("%s/m=%d/%s", operands.name, m, set), func(b *testing.B) {
					c := NewCorrelator(weights, 0, operands.high)
					out := make([]int64, max(1<<16/c.Step(), 1)*c.Step())
					text := toBytes(randomIn(r, len(out)+m-1, 0, operands.high))
					var scratch Scratch
					c.AddBytes(out, text, &scratch)
					for b.Loop() {
						c.AddBytes(out, text, &scratch)
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(out)), "ns/window")
					b.ReportMetric(Cost(weights, 0, operands.high), "estimate")
					b.ReportMetric(float64(c.Step()), "step")
				})
			}
		}
	}
}
