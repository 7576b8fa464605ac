package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// eachVariant runs a round of a property test many times on every variant.
func eachVariant(t *testing.T, rounds int, round func(*testing.T, *rand.Rand)) {
	for set := range isa.Each() {
		t.Run(set.String(), func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			for range rounds {
				round(t, r)
			}
		})
	}
}

// upTo draws a number below 2^bits, small ones as often as large.
func upTo(r *rand.Rand, bits int) int { return r.IntN(1 << r.IntN(bits+1)) }

type integer interface{ byte | int16 | int64 }

// random draws n values in low..low+span. Where the system allows, they end at unmapped memory.
func random[T integer](t testing.TB, r *rand.Rand, n int, low T, span uint64) []T {
	v := guarded[T](t, n)
	for i := range v {
		offset := r.Uint64()
		if span != math.MaxUint64 {
			offset %= span + 1
		}
		v[i] = low + T(offset)
	}
	return v
}

func junk[T integer](t testing.TB, r *rand.Rand, n int) []T {
	return random[T](t, r, n, 0, math.MaxUint64)
}

func tabulate[T integer](n int, value func(i int) T) []T {
	v := make([]T, n)
	for i := range v {
		v[i] = value(i)
	}
	return v
}

// earlierHits stands for what a list holds before a kernel appends to it.
func earlierHits() []int32 { return []int32{-1} }

func where(n int, hit func(i int) bool) []int32 {
	hits := earlierHits()
	for i := range n {
		if hit(i) {
			hits = append(hits, int32(i))
		}
	}
	return hits
}

func expect[T integer | int32](t *testing.T, name string, got, want []T) {
	t.Helper()
	if !slices.Equal(got, want) {
		i := 0
		for i < min(len(got), len(want)) && got[i] == want[i] {
			i++
		}
		t.Fatalf("%s: from %d on, got %v, want %v", name, i, got[i:min(i+8, len(got))], want[i:min(i+8, len(want))])
	}
}

func TestTranslation(t *testing.T) {
	eachVariant(t, 300, func(t *testing.T, r *rand.Rand) {
		table, span := (*[256]byte)(junk[byte](t, r, 256)), min(upTo(r, 9), 255)
		low := byte(r.IntN(256 - span))
		src := random(t, r, upTo(r, 11), low, uint64(span))
		want := tabulate(len(src), func(i int) byte { return table[src[i]] })
		translation, dst := NewTranslation(table, low, low+byte(span)), junk[byte](t, r, len(src))
		translation.Apply(dst, src)
		expect(t, "Apply", dst, want)
		translation.Apply(src, src)
		expect(t, "Apply in place", src, want)
	})
}

func TestWithin(t *testing.T) {
	var planes Planes
	eachVariant(t, 400, func(t *testing.T, r *rand.Rand) {
		tables, sets := make([][256]byte, 1+r.IntN(3)), []Translation(nil)
		// Thinning the mismatches keeps many windows near the limit, for any number of terms.
		count, limit := upTo(r, 8), min(upTo(r, 6), MaxMismatches)
		for g := range tables {
			for bit := range 8 * 256 {
				if r.IntN(count+1) <= limit*(1+g) {
					tables[g][bit/8] |= 1 << (bit % 8)
				}
			}
			sets = append(sets, NewTranslation(&tables[g], 0, 255))
		}
		text, overlap := junk[byte](t, r, upTo(r, 14)), upTo(r, 10)
		planes.Load(text, sets, overlap)
		terms := make([]Term, count)
		for j := range terms {
			terms[j] = Term{r.Int32N(int32(8 * len(sets))), int32(min(r.IntN(overlap+9), overlap))}
		}
		for _, limit := range []int{limit, limit / 2, limit - 1} {
			expect(t, "Within", planes.Within(earlierHits(), terms, limit), where(len(text)-overlap, func(i int) bool {
				mismatches := 0
				for _, term := range terms {
					mismatches += int(tables[term.Set/8][text[i+int(term.Offset)]] >> (term.Set % 8) & 1)
				}
				return mismatches <= limit
			}))
		}
	})
}

func TestWithinCountsToEveryLimit(t *testing.T) {
	eachVariant(t, 1, func(t *testing.T, r *rand.Rand) {
		// Windows that slide onto the run of ones have 0, 1, 2 and so on mismatches.
		const m, zeros = 3000, 9000
		text := append(make([]byte, zeros), slices.Repeat([]byte{1}, m)...)
		terms := make([]Term, m)
		for j, offset := range r.Perm(m) {
			terms[j].Offset = int32(offset)
		}
		var planes Planes
		planes.Load(text, []Translation{NewTranslation(&[256]byte{1: 1}, 0, 1)}, m-1)
		for limit := range MaxMismatches + 1 {
			expect(t, "Within", planes.Within(earlierHits(), terms, limit), where(zeros-m+limit+1, func(int) bool { return true }))
		}
	})
}

func TestLookups(t *testing.T) {
	eachVariant(t, 300, func(t *testing.T, r *rand.Rand) {
		n, overlap, terms := upTo(r, 13), upTo(r, 7), make([]Lookup, upTo(r, 10))
		lowest, span := byte(0), uint64(upTo(r, 8))
		if r.IntN(8) == 0 {
			lowest, span = 255, 0
		}
		scores := random(t, r, 16*len(terms), lowest, span)
		for j := range terms {
			terms[j] = Lookup{[16]byte(scores[16*j:]), r.Int32N(int32(overlap + 1))}
		}
		classes := random[byte](t, r, n+overlap, 0, 15)
		sums := tabulate(n, func(i int) (sum int64) {
			for j := range terms {
				sum += int64(terms[j].Table[classes[i+int(terms[j].Offset)]])
			}
			return sum
		})
		typical := byte(min(uint64(len(terms))*span/2, 254))
		for _, limit := range []byte{0, typical / 2, typical, 255} {
			expect(t, "LookupAtMost", LookupAtMost(earlierHits(), classes, n, terms, limit),
				where(n, func(i int) bool { return min(sums[i], 255) <= int64(limit) }))
		}
		out, shift := junk[int64](t, r, n), r.UintN(70)
		want := tabulate(n, func(i int) int64 { return out[i] + sums[i]<<shift })
		LookupAdd(out, classes, terms, shift)
		expect(t, "LookupAdd", out, want)
	})
}

func testDot[T int16 | int64](t *testing.T, dot func(out []int64, text, weights []T), textBits, weightBits, lengthBits int) {
	eachVariant(t, 300, func(t *testing.T, r *rand.Rand) {
		n, m := upTo(r, 10), upTo(r, lengthBits)
		text := random(t, r, max(n+m-1, 0), T(-1)<<(textBits-1), 1<<textBits-1)
		weights := random(t, r, m, T(-1)<<(weightBits-1), 1<<weightBits-1)
		out := junk[int64](t, r, n)
		dot(out, text, weights)
		expect(t, "dot", out, tabulate(n, func(i int) (sum int64) {
			for j, w := range weights {
				sum += int64(text[i+j]) * int64(w)
			}
			return sum
		}))
	})
}

func TestDot16WideText(t *testing.T)    { testDot(t, Dot16, 16, 10, 7) }
func TestDot16WideWeights(t *testing.T) { testDot(t, Dot16, 10, 16, 7) }
func TestDot32(t *testing.T)            { testDot(t, Dot32, 32, 32, 8) }
func TestDot64(t *testing.T)            { testDot(t, Dot64, 64, 64, 8) }

func TestRanges(t *testing.T) {
	eachVariant(t, 300, func(t *testing.T, r *rand.Rand) {
		scores := random(t, r, 1+upTo(r, 13), int64(r.Uint64()), math.MaxUint64>>r.IntN(64))
		ends := []int64{math.MinInt64, math.MaxInt64, scores[0], scores[len(scores)-1], scores[len(scores)/2]}
		low, high := ends[r.IntN(len(ends))], ends[r.IntN(len(ends))]
		expect(t, "InRange", InRange(earlierHits(), scores, low, high),
			where(len(scores), func(i int) bool { return low <= scores[i] && scores[i] <= high }))

		values := junk[byte](t, r, upTo(r, 13))
		expect(t, "BytesInRange", BytesInRange(earlierHits(), values, byte(low), byte(high)),
			where(len(values), func(i int) bool { return byte(low) <= values[i] && values[i] <= byte(high) }))
	})
}

func TestConversions(t *testing.T) {
	eachVariant(t, 200, func(t *testing.T, r *rand.Rand) {
		n, base, width := upTo(r, 10), int64(r.Uint64()), 1<<r.IntN(4)
		bytes, shorts, longs := junk[byte](t, r, n), junk[int16](t, r, n), junk[int64](t, r, n)
		Narrow16(shorts, longs, base)
		expect(t, "Narrow16", shorts, tabulate(n, func(i int) int16 { return int16(longs[i] - base) }))

		packed, unpacked := junk[byte](t, r, n*width), junk[int64](t, r, n)
		Pack(packed, longs, base, width)
		expect(t, "Pack", packed, tabulate(n*width, func(i int) byte { return byte((longs[i/width] - base) >> (i % width * 8)) }))
		Unpack(unpacked, packed, base, width)
		expect(t, "Unpack", unpacked, tabulate(n, func(i int) int64 { return base + (longs[i]-base)&(1<<(8*width)-1) }))

		WidenBytes16(shorts, bytes)
		expect(t, "WidenBytes16", shorts, tabulate(n, func(i int) int16 { return int16(bytes[i]) }))
		WidenBytes64(longs, bytes)
		expect(t, "WidenBytes64", longs, tabulate(n, func(i int) int64 { return int64(bytes[i]) }))
	})
}

func TestBadArgumentsPanic(t *testing.T) {
	const n = 512
	bytes, shorts, longs := make([]byte, n), make([]int16, n), make([]int64, n)
	var planes Planes
	var translation Translation
	planes.Load(bytes, []Translation{translation}, 3)
	calls := map[string]func(){
		"Apply":            func() { translation.Apply(bytes[:n-1], bytes) },
		"Load":             func() { new(Planes).Load(bytes, nil, -1) },
		"Within set":       func() { planes.Within(nil, []Term{{8, 0}}, 0) },
		"Within offset":    func() { planes.Within(nil, []Term{{0, 4}}, 0) },
		"Within negative":  func() { planes.Within(nil, []Term{{0, -1}}, 0) },
		"Within limit":     func() { planes.Within(nil, nil, MaxMismatches+1) },
		"LookupAtMost":     func() { LookupAtMost(nil, bytes, n, []Lookup{{Offset: 1}}, 0) },
		"LookupAdd":        func() { LookupAdd(longs, bytes, []Lookup{{Offset: -1}}, 0) },
		"Dot16":            func() { Dot16(longs, shorts, shorts[:2]) },
		"Dot32":            func() { Dot32(longs, longs, longs[:2]) },
		"Dot64":            func() { Dot64(longs, longs, longs[:2]) },
		"WidenBytes16":     func() { WidenBytes16(shorts[:n-1], bytes) },
		"WidenBytes64":     func() { WidenBytes64(longs[:n-1], bytes) },
		"Narrow16":         func() { Narrow16(shorts[:n-1], longs, 0) },
		"Pack":             func() { Pack(bytes, longs, 0, 2) },
		"Unpack":           func() { Unpack(longs, bytes, 0, 2) },
		"Unpack odd width": func() { Unpack(longs[:8], bytes, 0, 3) },
	}
	eachVariant(t, 1, func(t *testing.T, _ *rand.Rand) {
		for name, call := range calls {
			t.Run(name, func(t *testing.T) {
				defer func() {
					if recover() == nil {
						t.Error("no panic")
					}
				}()
				call()
			})
		}
	})
}

func TestKernelsDoNotAllocate(t *testing.T) {
	eachVariant(t, 1, func(t *testing.T, _ *rand.Rand) {
		for _, w := range workloads(t) {
			if allocations := testing.AllocsPerRun(2, w.run); allocations != 0 {
				t.Errorf("%s: %v allocations", w.name, allocations)
			}
		}
	})
}
