package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/index"
)

func (b *bench) searching() {
	path, primers := b.indexOf(medium), b.primers()
	count := []string{b.slpdb, "count", path, "-f", b.primerFile(), maxFlag}
	counts, batch := withoutHeader(b.run(count...)), b.timed(count...)
	work := fmt.Sprintf("Count %d primers, CPU time", len(primers))
	var perPrimer float64
	if b.flatscan != "" {
		theirs, cpu := b.scanFlat(b.unpacked(medium+".fa"), b.primerFile())
		agree(b, "counts of primers", counts, theirs)
		b.faster(work, batch.cpu, "flatscan", cpu)
		perPrimer = cpu / float64(len(primers))
	}
	sequences := b.sequences(path)
	b.faster(work, batch.cpu, "own kernel on the plain text", clocked(func() { agree(b, "counts of primers", counts, scanPlain(sequences, primers)) }))
	b.threadGain("The same on all threads, wall time", count...)
	inProcess, done := b.counting(path, index.Query{Patterns: primers, Max: &index.Decimal{Units: mismatches}})
	u := inTurns(7, clockedOn(0, inProcess), clockedOn(1, inProcess))
	done()
	b.faster("The same through the Go API", u[0].wall, "one thread", u[1].wall)

	list := []string{b.slpdb, "search", path, "-p", probe, maxFlag}
	hits, listing := strings.Count(withoutHeader(b.run(list...)), "\n"), b.timed(list...)
	for _, peer := range []struct {
		name string
		run  func() (float64, int)
	}{{"fuzznuc", b.fuzznuc}, {"seqkit", b.seqkit}} {
		wall, theirs := peer.run()
		agree(b, "hits of "+peer.name, hits, theirs)
		b.faster(fmt.Sprintf("List one primer's %d hits", hits), listing.wall, peer.name, wall)
	}

	motifs := []string{b.slpdb, "count", path, "--motifs", b.find("first100.jaspar"), "--pvalue", "1e-4"}
	perMotif := b.timed(motifs...).cpu / float64(strings.Count(withoutHeader(b.run(motifs...)), "\n"))
	if work = "Count 100 motifs, CPU time per motif"; perPrimer > 0 {
		b.faster(work, perMotif, "flatscan per primer", perPrimer)
	} else {
		b.row(work, seconds(perMotif), "", "")
	}
	b.threadGain("Count all of JASPAR, on all threads", b.slpdb, "count", path, "--motifs", b.find("JASPAR2024.jaspar.zst"))
	b.row("Count every primer in every genome", seconds(b.timed(append(count, "--by", "record")...).wall), "", "")
	onLarge := func(command string) string {
		return seconds(b.timed(b.slpdb, command, b.indexOf(large), "-f", b.primerFile(), maxFlag).wall)
	}
	b.row("On "+large+": count all primers; list their hits", onLarge("count")+"; "+onLarge("search"), "", "")

	dense := []string{b.slpdb, "search", path, "-p", probe, "--max=12", "--limit"}
	many, few := b.weighedOnce(append(dense, "100000000")...), b.weighedOnce(append(list, "--limit", "10000")...)
	if listed := b.lastNumber(b.run(b.slpdb, "count", path, "-p", probe, "--max=12")); listed < 1e8 {
		b.check(fmt.Errorf("only %v hits to list", listed))
	}
	b.row("Memory to list 10⁸ hits, in "+seconds(many.wall), megabytes(many.peak), "10⁴ hits: "+megabytes(few.peak), megabytes(many.peak-few.peak)+" more")
}

// counting opens an index, and returns a function that counts in it and one that closes it.
func (b *bench) counting(path string, q index.Query) (count, done func()) {
	ix, _ := b.open(path)
	return func() {
		_, err := ix.Count(b.ctx, q)
		b.check(err)
	}, func() { b.check(ix.Close()) }
}

// randomWeights returns m weights from -10 to 10.
func randomWeights(m int) []int64 {
	rng, weights := rand.New(rand.NewPCG(1, uint64(m))), make([]int64, m)
	for j := range weights {
		weights[j] = rng.Int64N(21) - 10
	}
	return weights
}

func joined(values []int64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
}

// compareDot counts the windows that score as high as a pattern's thousand best.
func (b *bench) compareDot(work, path, plain string, m int) (count []string) {
	weights := joined(randomWeights(m))
	best := strings.Split(strings.TrimSpace(b.run(b.slpdb, "search", path, "--values="+weights, "--top=1000")), "\n")
	least, err := strconv.ParseInt(strings.Split(best[len(best)-1], "\t")[5], 10, 64)
	b.check(err)
	count = []string{b.slpdb, "count", path, "--values=" + weights, "--min=" + strconv.FormatInt(least, 10)}
	wall, theirs := b.scipy(plain, weights, least)
	agree(b, work, b.run(count...), "pattern\tcount\nvalues\t"+theirs+"\n")
	inProcess, done := b.counting(path, index.Query{Patterns: []index.Pattern{{Values: index.Integers(randomWeights(m)...)}}, Min: &index.Decimal{Units: least}})
	defer done()
	b.faster(work+", Go API", clocked(inProcess), "oaconvolve", wall)
	b.faster("the same, whole process", b.timed(count...).wall, "oaconvolve", wall)
	return count
}

func (b *bench) convolving() {
	path := b.indexOf(medium)
	plain := b.writeFASTA("upper.fa", b.sequences(path))
	b.compareDot("`dot`, m = 20", path, plain, 20)

	wide := b.path("wide.slpdb")
	build := b.weighedOnce(b.slpdb, "build", wide, plain, "--window=1000")
	count := b.compareDot("`dot`, m = 1,000, trie stored", wide, plain, 1000)
	count[2] = path
	basic := b.weighed(count...)
	b.row("The same with no trie, by the basic algorithm", seconds(basic.wall)+", "+megabytes(basic.peak), "", "")
	b.row("`build --window 1000`: time, memory, file", seconds(build.wall)+", "+megabytes(build.peak)+", "+megabytes(b.size(wide)), "", "")
	for _, stored := range []struct {
		path string
		m    int
	}{{path, 20}, {wide, 1000}} {
		copied := b.copyOf(stored.path)
		add := b.timed(b.slpdb, "add", "--force", copied, "--values="+joined(randomWeights(stored.m)))
		b.row(fmt.Sprintf("`add`, which also writes the scores, m = %d", stored.m), seconds(add.wall), "", "")
	}
}

// writeNumbers writes an index's first record, a number a line.
func (b *bench) writeNumbers(name, path string) string {
	return b.writeFile(name, func(w *bufio.Writer) { b.exec(w, b.slpdb, "extract", path) })
}
