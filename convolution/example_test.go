package convolution_test

import (
	"context"
	"fmt"
	"log"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/slp"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// The paper's grammar, whose text is aababaababaab, and the mismatches of aba at each position.
func Example() {
	ctx := context.Background()
	var a slp.Assembler
	x1, x2 := a.Terminal('a'), a.Terminal('b')
	x3 := a.Concat(x1, x2)
	x4 := a.Concat(x1, x3)
	x5 := a.Concat(x3, x4)
	a.Record(a.Concat(a.Concat(x4, x5), x5))

	trie := must(convolution.NewTrie(ctx, must(a.Grammar()), 3, convolution.Merged))
	scores := must(trie.Scores(ctx, &convolution.Pattern{Scoring: convolution.Hamming, Symbols: []int64{'a', 'b', 'a'}}))
	all := make([]int64, 11)
	scores.Read(all, 0, 0)
	fmt.Println(all)

	listing := must(convolution.List(ctx, must(scores.Select(ctx, 0, 0))))
	hits := make([]convolution.Hit, 16)
	for _, hit := range hits[:listing.Read(hits)] {
		fmt.Println("exact match at", hit.Start)
	}
	// Output:
	// [2 0 3 0 2 2 0 3 0 2 2]
	// exact match at 1
	// exact match at 3
	// exact match at 6
	// exact match at 8
}

// The trie of the words 1 2 3 and 1 2 4 5. Each node scores its last two labels.
func ExampleOverTrie() {
	parents, labels := []int{-1, 0, 1, 1, 3}, []int64{1, 2, 3, 4, 5}
	scores := must(convolution.OverTrie(context.Background(), parents, labels, &convolution.Pattern{Symbols: []int64{10, 1}}))
	fmt.Println(scores[0] == convolution.NoScore, scores[1:])
	// Output: true [12 23 24 45]
}
