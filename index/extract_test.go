package index_test

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

func TestPiecesInAnyOrder(t *testing.T) {
	forSeeds(t, 2, func(t *testing.T, g *generator) {
		m := g.model(6)
		if g.family != index.Numbers {
			// Thousands of runs of case, and enough text for rules to be remembered.
			m.records[g.IntN(6)].text = strings.Repeat(g.text(g.ancestor)+"aCgT", 400)
		}
		ix := m.build(t)
		m.checkRecords(t, ix)
		var all [][]int64
		for _, r := range m.records {
			all = append(all, m.symbols(r))
		}
		record, to := 0, 0
		for range 300 {
			from := to
			if g.oneIn(2) {
				record = g.IntN(len(all))
				from = g.IntN(len(all[record]) + 1)
			}
			to = min(len(all[record]), from+g.IntN(pick(g, 2, 70, 1000)))
			spare := pick(g, 0, 100) // capacity that must be left alone

			values := make([]int64, to-from+spare)
			succeed(t, ix.ReadValues(values[:to-from], record, int64(from)))
			succeed(t, difference(values, slices.Concat(all[record][from:to], make([]int64, spare))))
			if g.family != index.Numbers {
				letters := make([]byte, to-from+spare)
				succeed(t, ix.ReadText(letters[:to-from], record, int64(from)))
				succeed(t, difference(letters, append([]byte(m.records[record].text[from:to]), make([]byte, spare)...)))
			}
		}
	})
}

func TestExportReadsBack(t *testing.T) {
	forSeeds(t, 1, func(t *testing.T, g *generator) {
		m := g.model(5)
		var grammar bytes.Buffer
		succeed(t, m.build(t).Export(t.Context(), &grammar))
		back := owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{}, index.Input{Name: "back.slp", Reader: &grammar}))
		var want []int64
		for _, r := range m.records {
			want = append(want, m.symbols(r)...)
		}
		got := make([]int64, len(want))
		succeed(t, back.ReadValues(got, 0, 0))
		succeed(t, difference(got, want))
	})
}

func TestInputs(t *testing.T) {
	zipped := func(name string, content []byte) index.Input {
		var buffer bytes.Buffer
		w := gzip.NewWriter(&buffer)
		w.Write(content)
		w.Close()
		return index.Input{Name: name, Reader: &buffer, FilePrefix: true}
	}
	var notices []string
	options := index.BuildOptions{Options: index.Options{Notify: func(message string) { notices = append(notices, message) }}}
	genome := fixtures.Genomes(1, 1, 500)
	ix := owned(t)(index.Build(t.Context(), tempPath(t), options,
		zipped("dir/one.fa.gz", fixtures.FASTA(genome)),
		zipped("two.fq.gz", []byte("@g1 read\nacgT\n+\nIIII\n")),
		fasta(">\nAC\n>one#g1\n"),
	))
	model{family: index.DNA, records: []record{
		{name: "one#g1", header: "g1", text: string(genome[0])},
		{name: "two#g1", header: "g1 read", text: "acgT"},
		{name: "unnamed", text: "AC"},
		{name: "one#g1", header: "one#g1"},
	}}.check(t, ix)
	for _, want := range []string{"fasta (gzip), fastq (gzip), fasta", "qualities", `"one#g1#2"`} {
		if strings.Count(strings.Join(notices, "\n"), want) != 1 {
			t.Errorf("notices %q, want one with %q", notices, want)
		}
	}

	table := index.Input{Name: "t.csv", Reader: strings.NewReader("a,b,c\n1.5,2,3\n-0.25,4,5\n"), Columns: []string{"c", "1"}}
	ix = owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{Decimals: 2}, table))
	model{family: index.Numbers, decimals: 2, records: []record{
		{name: "c", values: []int64{300, 500}},
		{name: "a", values: []int64{150, -25}},
	}}.check(t, ix)
}

func TestInfoAndUsage(t *testing.T) {
	path := tempPath(t)
	ix := sequences(strings.Repeat("ACGT", 100)).storing(text("ACGTACGTAC")).buildAt(t, path, 4)
	info, err := ix.Info()
	succeed(t, err)
	// A node for each of the four windows, and for each shorter start of the record.
	if len(info.Tries) != 2 || info.Tries[0].Nodes != 4+3 || info.Tries[1].Nodes != 4+9 || info.Rules > 30 {
		t.Errorf("%+v", info)
	}
	usage, err := ix.Usage()
	succeed(t, err)
	var parts []string
	var stored int64
	for _, part := range usage.Parts {
		parts, stored = append(parts, part.Name+" "+part.Pattern), stored+part.Bytes
	}
	succeed(t, difference(parts, []string{"catalog ", "records ", "case ", "grammar ", "trie/4 ", "trie/10 ", "pattern/1 ACGTACGTAC"}))
	if size := int64(len(readFile(t, path))); usage.File != size || stored == 0 || stored+usage.Free > size {
		t.Errorf("%+v, in a file of %d bytes", usage, size)
	}
}
