package main

import (
	"bytes"
	"os"
	"strconv"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

func (b *bench) otherCollections() {
	random := func(megabytes int) []string {
		letters := fixtures.Random(1, megabytes*1e6, "ACGT")
		return []string{b.writeFASTA("random"+strconv.Itoa(megabytes)+".fa", []sequence{{"random", letters}})}
	}
	collections := []struct {
		name, path string
		inputs     []string
	}{
		{name: "16S rRNA", inputs: []string{b.find("rRNA16S.gold.fasta")}},
		{name: "*S. aureus*", inputs: b.findAll("S.Aureus/references/*.fasta*")},
		{name: "Random DNA, 10 MB", inputs: random(10)},
		{name: "Random DNA, 100 MB", inputs: random(100)},
		{name: "Versioned document", inputs: []string{b.unpacked("awesome_history.txt")}},
		{name: "ECG, one lead", inputs: []string{b.unpacked("mitdb_100.csv"), "--column=MLII"}},
	}
	b.table("Collection", "N", "Rules", "N / nodes", "File", "Build", "Memory")
	for i := range collections {
		c := &collections[i]
		c.path = b.path("other" + strconv.Itoa(i) + ".slpdb")
		u := b.weighedOnce(append([]string{b.slpdb, "build", c.path}, c.inputs...)...)
		info := b.info(c.path)
		b.cells(c.name, grouped(info.Length), grouped(int64(info.Rules)), figure(float64(info.Length)/float64(info.Tries[0].Nodes)),
			megabytes(b.size(c.path)), seconds(u.wall), megabytes(u.peak))
	}

	b.hasTable = false
	for i, c := range collections[:4] {
		if b.flatscan == "" {
			break
		}
		plain := b.writeFASTA("other"+strconv.Itoa(i)+".fa", b.sequences(c.path))
		compare := func(work, patterns string) (scan float64) {
			count := []string{b.slpdb, "count", c.path, "-f", patterns, maxFlag}
			scan = medianOf(func() usage {
				theirs, cpu := b.scanFlat(plain, patterns)
				agree(b, c.name, withoutHeader(b.run(count...)), theirs)
				return usage{wall: 1, cpu: cpu} // a second each, so that there are three runs
			}).cpu
			b.faster(work+", CPU time of the process", b.timed(count...).cpu, "flatscan", scan)
			return scan
		}
		compare(c.name+": all primers", b.primerFile())
		scan := compare("one primer", b.probeFile())
		count, done := b.counting(c.path, index.Query{Patterns: []index.Pattern{{Text: probe}}, Max: &index.Decimal{Units: mismatches}})
		b.faster("one primer, Go API on one thread", medianOf(clockedOn(1, count)).wall, "flatscan", scan)
		done()
	}

	const phrase = "https://github.com/"
	document, ecg := collections[4], collections[5]
	text, err := os.ReadFile(document.inputs[0])
	b.check(err)
	count := []string{b.slpdb, "count", document.path, "-p", phrase}
	found := int(b.lastNumber(b.run(count...)))
	scan := clocked(func() { agree(b, phrase, found, bytes.Count(text, []byte(phrase))) })
	inProcess, done := b.counting(document.path, index.Query{Patterns: []index.Pattern{{Text: phrase}}})
	defer done()
	b.faster("Versioned document: count a phrase, Go API", clocked(inProcess), "`bytes.Count` in memory", scan)
	b.faster("the same, whole process", b.timed(count...).wall, "`bytes.Count` in memory", scan)
	for _, m := range []int{20, 1000} {
		b.compareDot("ECG: `dot`, m = "+strconv.Itoa(m), ecg.path, b.writeNumbers("ecg.txt", ecg.path), m)
	}
}
