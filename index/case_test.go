package index_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

func TestSoftMaskedRecordsReadBackFromAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var records [][]byte
	for _, changes := range []int{126, 127, 128, 129, 256, 3000} {
		var record []byte
		for run := range changes + 1 {
			record = append(record, fixtures.Random(rng.Uint64(), 1+rng.IntN(5), []string{"ACGT", "acgt"}[run%2])...)
		}
		records = append(records, record)
	}
	ix, err := index.Build(t.Context(), tempPath(t), index.BuildOptions{}, fasta(string(fixtures.FASTA(records))))
	succeed(t, err)
	defer ix.Close()
	for range 3000 {
		record := rng.IntN(len(records))
		from := rng.IntN(len(records[record]) + 1)
		got := make([]byte, rng.IntN(len(records[record])-from+1))
		succeed(t, ix.ReadText(got, record, int64(from)))
		if !bytes.HasPrefix(records[record][from:], got) {
			t.Fatalf("record %d from %d is %s", record, from, got)
		}
	}
}
