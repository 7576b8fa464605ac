package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

func TestPlainScanAgreesWithTheIndex(t *testing.T) {
	genomes := fixtures.Genomes(1, 3, 70_000)
	var sequences []sequence
	for _, letters := range genomes {
		sequences = append(sequences, sequence{letters: letters})
	}
	first := genomes[0]
	patterns := []index.Pattern{
		{Name: "short", Text: "ACGTAC"},
		{Name: "across blocks", Text: string(first[32760:32790])},
		{Name: "last", Text: string(first[len(first)-12:])},
	}
	ix, err := index.Build(t.Context(), filepath.Join(t.TempDir(), "g.slpdb"), index.BuildOptions{},
		index.Input{Name: "g.fa", Reader: bytes.NewReader(fixtures.FASTA(genomes))})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	counts, err := ix.Count(t.Context(), index.Query{Patterns: patterns, Max: &index.Decimal{Units: mismatches}})
	if err != nil {
		t.Fatal(err)
	}
	want := ""
	for _, c := range counts {
		want += fmt.Sprintf("%s\t%d\n", c.Pattern.Name, c.Count)
	}
	if got := scanPlain(sequences, patterns); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
