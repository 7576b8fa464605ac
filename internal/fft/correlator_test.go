package fft

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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
			weights := randomIn(r, m, low, high)
			if low, high = randomRange(r); round%2 == 0 {
				low = r.Int64N(256)
				high = low + r.Int64N(256-low)
			}
			c := NewCorrelator(weights, low, high)
			n := [...]int{r.IntN(10), c.Step() / 2, c.Step(), r.IntN(3 * c.Step())}[r.IntN(4)]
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
				t.Fatal(fmt.Sprint("round ", round), "m", m, "n", n, "text in", low, high)
			}
		}
	})
}
