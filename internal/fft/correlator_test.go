package fft

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

func eachVariant(t *testing.T, test func(*testing.T, *rand.Rand)) {
	for set := range isa.Each() {
		t.Run(set.String(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

// randomIn draws n values from low..high, a third of them at its ends.
func randomIn(r *rand.Rand, n int, low, high int64) []int64 {
	v := make([]int64, n)
	for i := range v {
		offset := r.Uint64()
		if count := uint64(high-low) + 1; count != 0 {
			offset %= count
		}
		v[i] = [...]int64{low, high, low + int64(offset)}[min(r.IntN(6), 2)]
	}
	return v
}

func randomRange(r *rand.Rand) (low, high int64) {
	a := int64(r.Uint64()) >> r.IntN(64)
	b := a + int64(r.Uint64())>>r.IntN(64)
	if r.IntN(10) == 0 {
		return math.MinInt64, math.MaxInt64
	}
	return min(a, b), max(a, b)
}

func dot(text, weights []int64) (sum int64) {
	for j, w := range weights {
		sum += text[j] * w
	}
	return sum
}

func toBytes(text []int64) []byte {
	bytes := make([]byte, len(text))
	for i, v := range text {
		bytes[i] = byte(v)
	}
	return bytes
}

func TestAddMatchesBruteForce(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		var scratch Scratch
		for round := range 400 {
			m := 1 + r.IntN(1<<r.IntN(11))
			low, high := randomRange(r)
			if round%3 == 0 { // small enough to stack
				low, high = -r.Int64N(4), r.Int64N(4)
			}
			weights := randomIn(r, m, low, high)
			if low, high = randomRange(r); round%2 == 0 {
				low = r.Int64N(256)
				high = low + r.Int64N(256-low)>>r.IntN(8)
			}
			c := NewCorrelator(weights, low, high)
			n := [...]int{r.IntN(10), c.Step() / 2, c.Step(), r.IntN(2 * c.Step())}[r.IntN(4)]
			text := randomIn(r, n+m-1, low, high)
			got := randomIn(r, n, math.MinInt64, math.MaxInt64)
			want := slices.Clone(got)
			for i := range want {
				want[i] += dot(text[i:], weights)
			}
			if round%2 == 0 {
				c.AddBytes(got, toBytes(text), &scratch)
			} else {
				c.Add(got, text, &scratch)
			}
			if !slices.Equal(got, want) {
				t.Fatalf("round %d: %d weights, %d outputs, text in %d..%d", round, m, n, low, high)
			}
		}
	})
}

// squareWave returns n values that alternate between high and low with the given period.
func squareWave(n, period int, low, high int64) []int64 {
	v := make([]int64, n)
	for i := range v {
		v[i] = high
		if 2*(i%period) >= period {
			v[i] = low
		}
	}
	return v
}

// edges returns the largest amplitudes of m weights that allow each height of
// stack and a single product, and those just above.
func edges(m int, peak int64) []int64 {
	var amplitudes []int64
	for height := 1; height <= maxHeight; height++ {
		edge := int64(sort.Search(1<<50, func(below int) bool {
			l := newLayout(repeated(measure([]int64{int64(below + 1)}), m), -peak, peak)
			return countProducts(l.text, l.weights) > 1 || l.stack.height < height
		}))
		if edge > 0 {
			amplitudes = append(amplitudes, edge, edge+1)
		}
	}
	return amplitudes
}

func repeated(w magnitude, times int) magnitude {
	return magnitude{w.count * times, w.length, w.norm * math.Sqrt(float64(times)), w.sum * float64(times)}
}

// Periodic operands put all their energy in a few frequencies, the worst case
// for rounding, and give the largest outputs, the worst case for a stack.
func TestPeriodicInputAtTheEdgeOfTheBound(t *testing.T) {
	eachVariant(t, func(t *testing.T, _ *rand.Rand) {
		worst := 0.0
		for _, m := range []int{1, 7, 170, 1024, 5000} {
			for _, peak := range []int64{1, 128, 1 << 20} {
				for _, amplitude := range append(edges(m, peak), math.MaxInt64) {
					for _, period := range []int{1, 2, 3, 64} {
						worst = max(worst, checkPeriodic(t, squareWave(m, period, -amplitude, amplitude), period, peak))
					}
				}
			}
		}
		// The bound is pessimistic, so an error anywhere near 1/2 means that a premise has failed.
		if t.Log("largest rounding error:", worst); worst > 0.1 {
			t.Fail()
		}
	})
}

// checkPeriodic correlates a square wave, and returns the last transform's largest rounding error.
func checkPeriodic(t *testing.T, weights []int64, period int, peak int64) (worst float64) {
	var scratch Scratch
	c := NewCorrelator(weights, -peak, peak)
	out := make([]int64, c.Step())
	text := squareWave(len(out)+len(weights)-1, period, -peak, peak)
	c.Add(out, text, &scratch)
	for i, got := range out {
		if i < period && got != dot(text[i:], weights) || got != out[i%period] {
			t.Fatalf("%d weights ±%d, text ±%d, period %d: output %d is wrong", len(weights), weights[0], peak, period, i)
		}
	}
	for _, v := range scratch.points {
		worst = max(worst, math.Abs(v-math.Round(v)))
	}
	return worst
}

func TestCostGrowsWithLimbs(t *testing.T) {
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		previous := 0.0
		for _, peak := range []int64{1, 1 << 10, 1 << 24, math.MaxInt64} {
			cost := Cost(randomIn(r, 1000, -peak, peak), -peak, peak)
			if cost <= previous {
				t.Errorf("operands of ±%d cost %v, smaller ones %v", peak, cost, previous)
			}
			previous = cost
		}
	})
}

func TestMillionWeights(t *testing.T) {
	const m, n = 1_000_000, 50
	eachVariant(t, func(t *testing.T, r *rand.Rand) {
		weights, text, out := randomIn(r, m, -100, 100), randomIn(r, n+m-1, 0, 255), make([]int64, n)
		NewCorrelator(weights, 0, 255).AddBytes(out, toBytes(text), new(Scratch))
		for i, got := range out {
			if want := dot(text[i:], weights); got != want {
				t.Fatalf("output %d is %d, want %d", i, got, want)
			}
		}
	})
}

func TestLimbsAreBoundedAndAddUp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		low, high := randomRange(r)
		weights := randomIn(r, 4, low, high)
		// Pretend that the weights repeat, up to the longest pattern that memory could hold.
		repeats := 1 << r.IntN(27)
		w := repeated(measure(weights), repeats)
		low, high = randomRange(r)
		l := newLayout(w, low, high)
		if l.outputs() > max(1<<16, 16*w.count) {
			t.Fatalf("a step of %d for %d weights", l.outputs(), w.count)
		}
		textPeak := checkLimbs(t, l.text, randomIn(r, 8, low, high), origin(l.text))
		weightNorm := min(checkLimbs(t, l.weights, weights, 0)*math.Sqrt(float64(w.count)), w.norm)
		if textPeak*math.Sqrt(float64(2*l.size))*weightNorm > maxNormProduct(l.size) {
			t.Fatalf("limbs too large for %d times %v, text in %d..%d", repeats, weights, low, high)
		}
	}
}

// checkLimbs puts each value together again, and returns the largest limb.
func checkLimbs(t *testing.T, limbs []limb, values []int64, origin int64) (peak float64) {
	for _, v := range values {
		sum := origin
		for _, l := range limbs {
			sum += l.of(v) << l.shift
			peak = max(peak, math.Abs(float64(l.of(v))))
		}
		if sum != v {
			t.Fatalf("the limbs %v of %d add up to %d", limbs, v, sum)
		}
	}
	return peak
}

func TestAddDoesNotAllocate(t *testing.T) {
	c, out, text := NewCorrelator([]int64{1, 2, 3}, 0, 255), make([]int64, 5000), make([]byte, 5002)
	var scratch Scratch
	if allocations := testing.AllocsPerRun(2, func() { c.AddBytes(out, text, &scratch) }); allocations != 0 {
		t.Error(allocations, "allocations")
	}
}

func TestShortTextPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	NewCorrelator([]int64{1, 2}, 0, 1).Add(make([]int64, 64), make([]int64, 64, 128), new(Scratch))
}
