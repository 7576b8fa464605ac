package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// blockWindows is the size of a typical block.
const blockWindows = 1 << 15

// workload is one call of a kernel on a block.
type workload struct {
	name string
	run  func()
}

func workloads(t testing.TB) []workload {
	const n, m = blockWindows, 20
	r := rand.New(rand.NewPCG(1, 2))
	classes, shorts, longs := random[byte](t, r, n+128, 0, 3), random[int16](t, r, n+m, 0, 255), random[int64](t, r, n+m, 0, 255)
	dna := tabulate(len(classes), func(i int) byte { return "ACGT"[classes[i]] })
	sets := []Translation{NewTranslation(&[256]byte{'A': 0b1110, 'C': 0b1101, 'G': 0b1011, 'T': 0b0111}, 'A', 'T')}
	var planes Planes
	planes.Load(dna, sets, 128)
	lookups := make([]Lookup, m)
	for j := range lookups {
		lookups[j] = Lookup{[16]byte(random[byte](t, r, 16, 20, 40)), int32(j)}
		lookups[j].Table[r.IntN(4)] = 0
	}
	hits, out, bytes, narrow := make([]int32, 0, n), make([]int64, n), make([]byte, 8*n), make([]int16, n)

	all := []workload{
		{"Apply", func() { sets[0].Apply(bytes, dna) }},
		{"Load", func() { planes.Load(dna, sets, 128) }},
		{"LookupAtMost/m=20", func() { LookupAtMost(hits, classes, n, lookups, 100) }},
		{"LookupAdd/m=20", func() { LookupAdd(out, classes, lookups, 8) }},
		{"Dot16/m=20", func() { Dot16(out, shorts, shorts[:m]) }},
		{"Dot32/m=20", func() { Dot32(out, longs, longs[:m]) }},
		{"Dot64/m=20", func() { Dot64(out, longs, longs[:m]) }},
		{"InRange", func() { InRange(hits, longs, 256, 300) }},
		{"BytesInRange", func() { BytesInRange(hits, dna, 0, 3) }},
		{"WidenBytes16", func() { WidenBytes16(narrow, dna[:n]) }},
		{"Narrow16", func() { Narrow16(narrow, longs[:n], 1) }},
	}
	for _, width := range []int{1, 2, 4, 8} {
		all = append(all,
			workload{fmt.Sprint("Pack/width=", width), func() { Pack(bytes, out, 1, width) }},
			workload{fmt.Sprint("Unpack/width=", width), func() { Unpack(out, bytes, 1, width) }})
	}
	for _, search := range []struct{ m, limit int }{{25, 0}, {25, 2}, {25, 5}, {100, 31}} {
		// Too many patterns for the branch predictor to learn where each exits.
		patterns, next := make([][]Term, 4096), 0
		for k := range patterns {
			for j := range search.m {
				patterns[k] = append(patterns[k], Term{r.Int32N(4), int32(j)})
			}
		}
		all = append(all, workload{fmt.Sprintf("Within/m=%d/limit=%d", search.m, search.limit), func() {
			next = (next + 1) % len(patterns)
			planes.Within(hits, patterns[next], search.limit)
		}})
	}
	return all
}

func BenchmarkKernels(b *testing.B) {
	for _, w := range workloads(b) {
		for set := range isa.Each() {
			b.Run(w.name+"/"+set.String(), func(b *testing.B) {
				for b.Loop() {
					w.run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/blockWindows, "ns/window")
			})
		}
	}
}
