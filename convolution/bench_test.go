package convolution

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/slp"
)

const benchWindow, primerLength = 40, 24

// genomes returns the grammar of a sample collection, and its first record.
func genomes(b *testing.B) (*slp.Grammar, []int64) {
	var records [][]int64
	for _, genome := range fixtures.Genomes(1, 500, 30_000) {
		records = append(records, widen(text{bytes: genome}, new([]int64)))
	}
	return compress(b, records), records[0]
}

func mergedTrie(b *testing.B, g *slp.Grammar, window int) *Trie {
	trie, err := NewTrie(b.Context(), g, window, Merged)
	must(b, err)
	return trie
}

func primer(genome []int64, start int) *Pattern {
	return &Pattern{Scoring: Hamming, Symbols: genome[start:][:primerLength]}
}

func reportPer(b *testing.B, unit string, count int64) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(count), "ns/"+unit)
}

func BenchmarkNewTrie(b *testing.B) {
	g, _ := genomes(b)
	for _, window := range []int{benchWindow, 1024} {
		b.Run(fmt.Sprint(window), func(b *testing.B) {
			for b.Loop() {
				mergedTrie(b, g, window)
			}
		})
	}
}

func BenchmarkCountPrimers(b *testing.B) {
	g, genome := genomes(b)
	trie, queries := mergedTrie(b, g, benchWindow), make([]Query, 200)
	for i := range queries {
		queries[i] = Query{Pattern: primer(genome, 100*i), Max: 2}
	}
	for b.Loop() {
		must(b, errorOf(trie.Count(b.Context(), queries...)))
	}
}

func BenchmarkDot(b *testing.B) {
	g, genome := genomes(b)
	for _, m := range []int{16, 64, 256, 4096} {
		b.Run(fmt.Sprint(m), func(b *testing.B) {
			trie := mergedTrie(b, g, m)
			for b.Loop() {
				must(b, errorOf(trie.Scores(b.Context(), &Pattern{Symbols: genome[:m]})))
			}
			reportPer(b, "node", trie.Nodes())
		})
	}
}

func BenchmarkList(b *testing.B) {
	g, genome := genomes(b)
	selections, err := mergedTrie(b, g, benchWindow).Select(b.Context(), Query{Pattern: primer(genome, 0), Max: primerLength / 2})
	must(b, err)
	hits, listed := make([]Hit, 256), 0
	for b.Loop() {
		listing, err := List(b.Context(), selections...)
		must(b, err)
		listed = 0
		for n := len(hits); n == len(hits); listed += n {
			n = listing.Read(hits)
		}
	}
	reportPer(b, "hit", int64(listed))
}

func BenchmarkAt(b *testing.B) {
	g, genome := genomes(b)
	scores, err := mergedTrie(b, g, benchWindow).Scores(b.Context(), primer(genome, 0))
	must(b, err)
	rng := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		record := rng.IntN(g.NumRecords())
		_, length := g.Record(record)
		scores.At(record, rng.Int64N(length-primerLength))
	}
}
