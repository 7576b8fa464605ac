package main

import (
	"math"
	"slices"
	"strconv"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/fft"
	"github.com/slpdb/slpdb/internal/kernel"
	"github.com/slpdb/slpdb/internal/parallel"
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

// A method is one of the paper's algorithms, with what it took at each m.
type method struct {
	name           string
	nodes, seconds []float64
}

func (b *bench) paperExperiment() {
	sequences := b.sequences(b.indexOf(small))
	g := b.grammarOf(sequences)
	var letters []byte
	for _, s := range sequences {
		letters = append(letters, s.letters...)
	}
	text := make([]int64, len(letters))
	kernel.WidenBytes64(text, letters)
	lengths := []float64{4, 16, 64, 256, 1024, 4096, 16384}
	methods := []method{{name: "Plain FFT"}, {name: "Basic algorithm"}, {name: "The paper's trie"}, {name: "Merged trie"}}
	b.table("m", methods[0].name, methods[1].name, methods[2].name, methods[3].name, "Building either trie")
	for _, length := range lengths {
		m, cells := int(length), []string{strconv.Itoa(int(length))}
		note := func(i int, nodes int64, wall float64) {
			methods[i].nodes, methods[i].seconds = append(methods[i].nodes, float64(nodes)), append(methods[i].seconds, wall)
			cells = append(cells, grouped(nodes)+", "+seconds(wall))
		}
		plain, err := convolution.Plain(b.ctx, text, dotPattern(m))
		b.check(err)
		note(0, g.Len(), b.plainFFT(letters, plain, m))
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

// plainFFT returns the seconds that overlapping FFT blocks take over bytes, with
// the scores packed as a trie's are. convolution.Plain would spend longer on its
// int64 input and output than on the work.
func (b *bench) plainFFT(text []byte, want []int64, m int) float64 {
	const width = 4
	correlator := fft.NewCorrelator(randomWeights(m), int64(slices.Min(text)), int64(slices.Max(text)))
	step := (1<<15 + correlator.Step() - 1) / correlator.Step() * correlator.Step()
	blocks, packed := (len(want)+step-1)/step, make([]byte, width*len(want))
	workers := make([]struct {
		scratch fft.Scratch
		scores  []int64
	}, parallel.Workers(blocks))
	wall := clocked(func() {
		b.check(parallel.For(b.ctx, len(workers), blocks, func(id, block int) error {
			w, from := &workers[id], block*step
			w.scores = append(w.scores[:0], make([]int64, min(step, len(want)-from))...)
			correlator.AddBytes(w.scores, text[from:], &w.scratch)
			kernel.Pack(packed[from*width:], w.scores, math.MinInt32, width)
			return nil
		}))
	})
	got := make([]int64, len(want))
	kernel.Unpack(got, packed, math.MinInt32, width)
	agree(b, "scores by plain FFT are right", slices.Equal(got, want), true)
	return wall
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
