package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/slp"
)

func dotPattern(m int) *convolution.Pattern { return &convolution.Pattern{Symbols: randomWeights(m)} }

func (b *bench) trie(g *slp.Grammar, m int, layout convolution.Layout) *convolution.Trie {
	t, err := convolution.NewTrie(b.ctx, g, m, layout)
	b.check(err)
	return t
}

// scoring returns the seconds that a score for every node takes, and the scores.
func (b *bench) scoring(t *convolution.Trie) (wall float64, scores *convolution.Scores) {
	p := dotPattern(t.Window())
	wall = clocked(func() {
		var err error
		scores, err = t.Scores(b.ctx, p)
		b.check(err)
	})
	return wall, scores
}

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

// A method is one of the paper's algorithms, with what it took at each m.
type method struct {
	name           string
	nodes, seconds []float64
}

func (b *bench) paperExperiment() {
	sequences := b.sequences(b.indexOf(small))
	g := b.grammarOf(sequences)
	var text []int64
	for _, s := range sequences {
		for _, letter := range s.letters {
			text = append(text, int64(letter))
		}
	}
	lengths := []float64{4, 16, 64, 256, 1024, 4096, 16384}
	methods := []method{{name: "Plain text"}, {name: "Basic algorithm"}, {name: "The paper's trie"}, {name: "Merged trie"}}
	b.table("m", methods[0].name, methods[1].name, methods[2].name, methods[3].name, "Building the paper's; the merged")
	for _, length := range lengths {
		m, cells := int(length), []string{strconv.Itoa(int(length))}
		note := func(i int, nodes int64, wall float64) {
			methods[i].nodes, methods[i].seconds = append(methods[i].nodes, float64(nodes)), append(methods[i].seconds, wall)
			cells = append(cells, millions(nodes)+", "+seconds(wall))
		}
		var plain []int64
		note(0, g.Len(), clocked(func() {
			var err error
			plain, err = convolution.Plain(b.ctx, text, dotPattern(m))
			b.check(err)
		}))
		var building []float64
		for i, layout := range []convolution.Layout{convolution.PerRule, convolution.Unmerged, convolution.Merged} {
			var t *convolution.Trie
			building = append(building, clockedOnce(func() { t = b.trie(g, m, layout) }))
			wall, scores := b.scoring(t)
			note(i+1, t.Nodes(), wall)
			b.agreeWithPlain(scores, sequences, plain, m)
		}
		b.cells(append(cells, seconds(building[1])+"; "+seconds(building[2]))...)
	}
	if b.plot != "" {
		b.check(drawMethods(b.plot, lengths, methods))
	}
}

// agreeWithPlain compares every score with those of the records laid end to end.
func (b *bench) agreeWithPlain(scores *convolution.Scores, sequences []sequence, plain []int64, m int) {
	for record, s := range sequences {
		ours := make([]int64, max(0, len(s.letters)-m+1))
		scores.Read(ours, record, 0)
		for i, score := range ours {
			agree(b, "a score", score, plain[i])
		}
		plain = plain[min(len(plain), len(s.letters)):]
	}
}
