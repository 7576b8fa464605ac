package index_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/index"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// scratch returns a path in a new folder, and a function that removes it.
func scratch() (path string, remove func()) {
	dir, err := os.MkdirTemp("", "slpdb-example")
	check(err)
	return filepath.Join(dir, "example.db"), func() { os.RemoveAll(dir) }
}

// scratchIndex builds an index, and returns it with a function that closes and removes it.
func scratchIndex(options index.BuildOptions, input index.Input) (ix *index.Index, remove func()) {
	path, removeFile := scratch()
	ix, err := index.Build(context.Background(), path, options, input)
	check(err)
	return ix, func() { ix.Close(); removeFile() }
}

// Build an index once. Then open it, store a pattern and list its hits.
func Example() {
	ctx := context.Background()
	path, remove := scratch()
	defer remove()

	built, err := index.Build(ctx, path, index.BuildOptions{}, index.Input{Name: "../fixtures/genomes.fa"})
	check(err)
	check(built.Close())

	ix, err := index.Open(path, index.Options{})
	check(err)
	defer ix.Close()
	check(ix.Add(ctx, index.Pattern{Name: "primer", Text: "GTCACGGCTGATCATCATCCTG"}))
	for hit, err := range ix.Search(ctx, index.Query{Names: []string{"primer"}, Max: &index.Decimal{Units: 2}, Limit: 3}) {
		check(err)
		fmt.Println(hit.RecordName, hit.Strand, hit.Start, hit.End, hit.Score)
	}
	// Output:
	// g1 minus 660 682 0
	// g2 minus 660 682 0
	// g3 minus 660 682 0
}

// The convolution C[i] of a pattern with a text, at one position and in a range.
func ExampleTrack() {
	ctx := context.Background()
	ix, remove := scratchIndex(index.BuildOptions{}, index.Input{Name: "text", Values: []int64{3, 5, 2, 4, 3, 5, 2, 4}})
	defer remove()

	check(ix.Add(ctx, index.Pattern{Name: "p", Values: index.Integers(1, 0, -1)}))
	track, err := ix.Track(ctx, "p", index.Plus)
	check(err)
	score, err := track.At(0, 2)
	check(err)
	scores := make([]int64, 6)
	check(track.Read(scores, 0, 0))
	fmt.Println(score, scores)
	// Output: -1 [1 1 -1 -1 1 1]
}

// Which genomes have lost a primer's site?
func ExampleIndex_CountByRecord() {
	ix, remove := scratchIndex(index.BuildOptions{}, index.Input{Name: "../fixtures/genomes.fa"})
	defer remove()

	file, err := os.Open("../fixtures/primers.tsv")
	check(err)
	defer file.Close()
	primers, err := index.ReadPatterns(file.Name(), file)
	check(err)
	for counts, err := range ix.CountByRecord(context.Background(), index.Query{Patterns: primers}) {
		check(err)
		for i, n := range counts.Values {
			if n == 0 {
				record, err := ix.Record(i)
				check(err)
				fmt.Println(counts.Pattern.Name, "has no exact match in", record.Name)
			}
		}
	}
	// Output:
	// amp1_RIGHT has no exact match in g4
	// amp1_RIGHT has no exact match in g9
	// amp2_LEFT has no exact match in g7
	// amp2_LEFT has no exact match in g11
	// amp2_RIGHT has no exact match in g4
	// amp3_LEFT has no exact match in g12
	// amp3_RIGHT has no exact match in g12
}

// Count the sites of a library of motifs, on both strands.
func ExampleReadMotifs() {
	ix, remove := scratchIndex(index.BuildOptions{}, index.Input{Name: "../fixtures/genomes.fa"})
	defer remove()

	file, err := os.Open("../fixtures/motifs.jaspar")
	check(err)
	defer file.Close()
	motifs, err := index.ReadMotifs(file.Name(), file)
	check(err)
	counts, err := ix.Count(context.Background(), index.Query{Patterns: motifs, PValue: 1e-4})
	check(err)
	for _, c := range counts {
		fmt.Println(c.Pattern.Name, c.Count)
	}
	// Output:
	// M1 12
	// M2 12
	// M3 36
}

// Find the stretches of a series that are nearest to a template.
func ExampleIndex_Search_template() {
	readings := index.Input{Name: "load.csv", Reader: strings.NewReader("load\n1.0\n2.5\n4.0\n1.0\n1.0\n2.4\n4.2\n1.0\n")}
	ix, remove := scratchIndex(index.BuildOptions{Decimals: 1}, readings)
	defer remove()

	template, err := index.ReadValues("template", strings.NewReader("2.5, 4, 1"))
	check(err)
	query := index.Query{Patterns: []index.Pattern{{Values: template, Score: index.L2}}, Top: 2, Matched: true}
	for hit, err := range ix.Search(context.Background(), query) {
		check(err)
		fmt.Println("at", hit.Start, "squared distance", hit.Score, "tenths", hit.Values)
	}
	// Output:
	// at 1 squared distance 0.00 tenths [25 40 10]
	// at 5 squared distance 0.05 tenths [24 42 10]
}

// A table scores anything that adds up by position: here, the G and C of each window of four.
func ExampleTable() {
	ix, remove := scratchIndex(index.BuildOptions{}, index.Input{Name: "a.fa", Reader: strings.NewReader(">a\nATATGCGCNATAT\n")})
	defer remove()

	row := []int64{0, 1, 1, 0}
	gc := index.Pattern{Strand: index.Plus, Table: &index.Table{Alphabet: []int64{'A', 'C', 'G', 'T'}, Rows: [][]int64{row, row, row, row}}}
	for histogram, err := range ix.CountByScore(context.Background(), index.Query{Patterns: []index.Pattern{gc}}) {
		check(err)
		fmt.Println(histogram.Bins) // windows with N have no score
	}
	// Output: [{0 2} {1 1} {2 1} {3 1} {4 1}]
}

// Keep an index in the application's own database, beside its own data.
func ExampleBuildIn() {
	ctx := context.Background()
	path, remove := scratch()
	defer remove()
	db, err := bbolt.Open(path, 0o600, nil)
	check(err)
	defer db.Close()
	check(db.Update(func(tx *bbolt.Tx) error {
		sites, err := tx.CreateBucket([]byte("sites"))
		if err != nil {
			return err
		}
		return sites.Put([]byte("s2"), []byte("the harbour"))
	}))

	samples := index.Input{Name: "samples.fa", Reader: strings.NewReader(">s1\nGATTACA\n>s2\nGATCACA\n")}
	ix, err := index.BuildIn(ctx, db, "genomes", index.BuildOptions{}, samples) // later: index.OpenIn
	check(err)
	defer ix.Close()
	for hit, err := range ix.Search(ctx, index.Query{Patterns: []index.Pattern{{Text: "TCAC"}}}) {
		check(err)
		check(db.View(func(tx *bbolt.Tx) error {
			fmt.Printf("%s, from %s\n", hit.RecordName, tx.Bucket([]byte("sites")).Get([]byte(hit.RecordName)))
			return nil
		}))
	}
	// Output: s2, from the harbour
}
