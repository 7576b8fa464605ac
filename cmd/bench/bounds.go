package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"

	"github.com/slpdb/slpdb/convolution"
)

func (b *bench) bounds() {
	const short, long = 256, 4096
	g := b.grammarOf(b.sequences(b.indexOf(small)))
	perNode := func(m int) float64 {
		t := b.trie(g, m, convolution.Merged)
		wall, _ := b.scoring(t)
		return wall / float64(t.Nodes())
	}
	b.slower("Cost per node of "+small+", m = 4,096", perNode(long), "m = 256", perNode(short))
	parents, labels := shortPaths(2*long, 1<<21, 8)
	perNode = func(m int) float64 {
		return clocked(func() {
			_, err := convolution.OverTrie(b.ctx, parents, labels, dotPattern(m))
			b.check(err)
		}) / float64(len(labels))
	}
	b.slower("Cost per node of a trie of paths of 1 to 8 nodes, m = 4,096", perNode(long), "m = 256", perNode(short))

	path := b.path("grammar.slpdb")
	fibonacci := b.writeFile("fibonacci.slp", func(w *bufio.Writer) {
		fmt.Fprint(w, "X1 -> 2\nX2 -> 1\n")
		for i := 3; i <= 88; i++ {
			fmt.Fprintf(w, "X%d -> X%d X%d\n", i, i-1, i-2)
		}
	})
	var total float64
	for _, command := range [][]string{
		{"build", "--force", path, fibonacci},
		{"add", "--force", path, "--values=" + joined(randomWeights(1000))},
		{"count", path, "--min=0"},
		{"scores", path, "values", "987654321987654321"},
	} {
		total += b.timed(append([]string{b.slpdb}, command...)...).wall
	}
	b.row(fmt.Sprintf("Fibonacci word of %.1e symbols: `build`, `add` with m = 1,000, `count` and one C[i]", float64(b.info(path).Length)), seconds(total), "", "")

	const rules = 1_000_000
	chain := b.writeFile("chain.slp", func(w *bufio.Writer) {
		rng := rand.New(rand.NewPCG(1, 2))
		fmt.Fprint(w, "X1 -> 'a'\nX2 -> 'b'\n")
		for i := 3; i <= rules; i++ {
			fmt.Fprintf(w, "X%d -> X%d X%d\n", i, i-1, 1+rng.IntN(2))
		}
	})
	b.run(b.slpdb, "build", "--force", path, chain)
	info := b.info(path)
	b.row("Left-deep grammar of 10⁶ rules, stored", fmt.Sprintf("height %d, %d rules", info.Height, info.Rules), "", "")
}

// shortPaths returns a trie whose nodes, but for a spine, are in twigs of at most
// so many nodes that hang from the spine's lower half.
func shortPaths(spine, nodes, twig int) (parents []int, labels []int64) {
	rng := rand.New(rand.NewPCG(1, 3))
	for left := spine; len(parents) < nodes; left-- {
		parent := len(parents) - 1
		if left == 0 {
			parent, left = spine/2+rng.IntN(spine/2), 1+rng.IntN(twig)
		}
		parents, labels = append(parents, parent), append(labels, int64("ACGT"[rng.IntN(4)]))
	}
	return parents, labels
}
