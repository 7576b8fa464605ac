package index_test

import (
	"flag"
	"fmt"
	"os"
	"testing"

	"github.com/slpdb/slpdb/index"
)

var update = flag.Bool("update", false, "write the fixtures of the current format version")

// A fixture is a committed index of a released format. Neither it nor its entry
// here may change: a new format version gets new ones.
type fixture struct {
	version int
	suffix  string
	windows []int
	model   model
	more    model // to append
	query   index.Query
	hits    []string
	track   string
	scores  []int64 // from the start of the first record
}

func (f fixture) path() string {
	return fmt.Sprintf("../fixtures/format-v%d%s.slpdb", f.version, f.suffix)
}

var formatFixtures = []fixture{
	{
		version: 1, windows: []int{4, 12},
		model: model{
			family: index.DNA,
			records: []record{
				{name: "chr1", header: "chr1 first isolate", text: "GATTACAGGCTtacgtaNNNNACGGATTACAGGCTTACGTA"},
				{name: "chr1", header: "chr1", text: "gattacaggcTTACGTARYACGGATCACAGG-TTACGTA"},
				{name: "empty", header: "empty"},
				{name: "rna", header: "rna", text: "CCUGUAAUC"},
			},
			stored: []index.Pattern{
				{Name: "hamming", Text: "GATTACAGG"},
				{Name: "degenerate", Text: "RYA?", Degenerate: true, Wildcard: "?", TextWildcard: "-", Strand: index.Plus},
				{Name: "motif", Motif: &index.Motif{
					Counts: [][4]float64{{9, 0, 1, 0}, {0, 8, 1, 1}, {2, 0, 8, 0}, {0, 0, 0, 10}}, Pseudocount: 0.5, Background: [4]float64{0.3, 0.2, 0.2, 0.3},
				}},
				{Name: "too long", Text: "GATTACAGGCTTACGTAGATTACAGGCTTACGTAGATTACAGGC"},
			},
		},
		more:  sequences("ttGATTACAGGCTTACGTAGATTACAGGCTTACGTAGATTACAGGCW"),
		query: index.Query{Names: []string{"hamming"}, Max: whole(1), Matched: true},
		hits: []string{
			"hamming 0 chr1 plus 0 9 0 GATTACAGG[]",
			"hamming 0 chr1 plus 24 33 0 GATTACAGG[]",
			"hamming 1 chr1#2 plus 0 9 0 GATTACAGG[]",
			"hamming 1 chr1#2 plus 22 31 1 GATCACAGG[]",
			"hamming 3 rna minus 0 9 0 GATTACAGG[]",
		},
		track: "degenerate", scores: []int64{2, 1, 1, 3, 0, 3},
	},
	{
		version: 1, suffix: "-numbers", windows: []int{4},
		model: model{
			family: index.Numbers, decimals: 2,
			records: []record{
				{name: "load", values: []int64{150, 200, -25, 150, 200, -25, 150, 210, 100000}},
				{name: "short", values: []int64{200}},
			},
			stored: []index.Pattern{
				{Name: "dot", Values: []index.Decimal{{Units: 2}, {Units: -5, Places: 1}}},
				{Name: "l2", Values: []index.Decimal{{Units: 1505, Places: 3}, {Units: 2}}, Score: index.L2},
				{Name: "table", Table: &index.Table{Alphabet: []int64{150, 200, -25}, Rows: [][]int64{{10, 0, -5}, {0, 25, 1}}, Decimals: 1}},
			},
		},
		more:  series(150, 200, -3_000_000),
		query: index.Query{Names: []string{"l2", "table"}, Top: 3, Matched: true},
		hits: []string{
			"l2 0 load plus 0 2 0.000025 [150 200]",
			"l2 0 load plus 3 5 0.000025 [150 200]",
			"l2 0 load plus 6 8 0.010025 [150 210]",
			"table 0 load plus 0 2 3.5 [150 200]",
			"table 0 load plus 3 5 3.5 [150 200]",
			"table 0 load plus 1 3 0.1 [200 -25]",
		},
		track: "dot", scores: []int64{2000, 4125, -1250},
	},
}

func TestFormatFixture(t *testing.T) {
	for _, f := range formatFixtures {
		t.Run(fmt.Sprint("v", f.version, f.suffix), func(t *testing.T) {
			path := tempPath(t)
			if *update && f.version == index.FormatVersion {
				succeed(t, f.model.build(t, f.windows...).Backup(t.Context(), path))
				succeed(t, os.WriteFile(f.path(), readFile(t, path), 0o644))
			}
			succeed(t, os.WriteFile(path, readFile(t, f.path()), 0o600))

			ix := owned(t)(index.Open(path, index.Options{ReadOnly: true}))
			f.model.check(t, ix)
			succeed(t, difference(windowsOf(t, ix), f.windows))
			hits, err := askSearch(t.Context(), ix, f.query)
			succeed(t, err)
			succeed(t, difference(hits, f.hits))
			scores := make([]int64, len(f.scores))
			succeed(t, openTrack(t, ix, f.track, index.Plus).Read(scores, 0, 0))
			succeed(t, difference(scores, f.scores))
			succeed(t, ix.Close())

			ix = owned(t)(index.Open(path, index.Options{}))
			f.model.grow(t, ix, f.more).check(t, ix)
		})
	}
}
