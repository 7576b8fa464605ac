package main

import (
	"math/rand/v2"
	"runtime"

	"github.com/slpdb/slpdb/index"
)

// withProbe returns an index of a collection that stores the probe's scores.
func (b *bench) withProbe(collection string) string {
	return b.once(collection+"-probe.slpdb", func(path string) {
		b.run(b.slpdb, "backup", b.indexOf(collection), path)
		b.run(b.slpdb, "add", path, "-p", probe, "--name=probe")
	})
}

func (b *bench) accessing() {
	ix, info := b.open(b.withProbe(medium))
	defer ix.Close()
	track, err := ix.Track(b.ctx, "probe", index.Plus)
	b.check(err)
	windows := make([]int64, info.Records)
	var total int64
	for i := range windows {
		record, err := ix.Record(i)
		b.check(err)
		windows[i] = max(0, record.Length-int64(len(probe))+1)
		total += windows[i]
	}

	const lookups = 1 << 20
	rng := rand.New(rand.NewPCG(1, 1))
	var before, after runtime.MemStats
	lookUp := func() {
		for done := 0; done < lookups; {
			if record := rng.IntN(len(windows)); windows[record] > 0 {
				_, err := track.At(record, rng.Int64N(windows[record]))
				b.check(err)
				done++
			}
		}
	}
	b.slower("Random C[i] through the Go API", clocked(lookUp)/lookups, "a cache miss", cacheMiss(rng))
	runtime.ReadMemStats(&before)
	lookUp()
	runtime.ReadMemStats(&after)
	b.row("its allocations", figure(float64((after.Mallocs-before.Mallocs)/lookups)), "", "")

	var scores []int64
	b.row("A range of C, per value", seconds(clocked(func() {
		for record, n := range windows {
			scores = append(scores[:0], make([]int64, n)...)
			b.check(track.Read(scores, record, 0))
		}
	})/float64(total)), "", "")

	extract := b.timed(b.slpdb, "extract", b.indexOf(medium))
	b.faster("`extract` of everything", extract.wall, "`zstd -dc`", b.timed("zstd", "-dc", "--long=31", b.find(medium+".fa.zst")).wall)

	oneScore := func(collection string) func() usage {
		ix, info := b.open(b.withProbe(collection))
		defer ix.Close()
		record, err := ix.Record(info.Records / 2)
		b.check(err)
		return b.timing(b.slpdb, "scores", b.withProbe(collection), "probe", record.Name+":1000")
	}
	u := inTurns(7, oneScore(large), oneScore(small))
	b.slower("Open and one C[i], "+large, u[0].wall, small, u[1].wall)
}

// cacheMiss returns the seconds per step of a pointer chase over 1 GB.
func cacheMiss(rng *rand.Rand) float64 {
	const lineWords, lines, steps = 8, 1 << 24, 1 << 22
	next := make([]uint64, lines*lineWords)
	order := rng.Perm(lines)
	for i, line := range order {
		next[line*lineWords] = uint64(order[(i+1)%lines] * lineWords)
	}
	at := uint64(0)
	return clocked(func() {
		for range steps {
			at = next[at]
		}
	}) / steps
}
