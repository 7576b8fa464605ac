package index_test

import (
	"os"
	"testing"

	"github.com/slpdb/slpdb/index"
)

func TestMergeEqualsOneBuild(t *testing.T) {
	forSeeds(t, 2, func(t *testing.T, g *generator) {
		// Plain text suits sequences of either alphabet, and shards may differ in theirs.
		common := index.Pattern{Name: "common", Text: g.text(g.ancestor[:5])}
		if g.family == index.Numbers {
			common = index.Pattern{Name: "common", Values: index.Integers(g.ancestor[:5]...)}
		}
		all := g.model(0).storing(common)
		var shards []*index.Index
		for range 3 {
			shard := g.model(1 + g.IntN(3)).storing(common)
			all, shards = all.with(shard.records...), append(shards, shard.build(t, pick(g, 6, 20)))
		}
		for _, shard := range shards {
			if p := g.pattern(all, 20); kindOf(t, shard) == all.kind() {
				succeed(t, shard.Add(t.Context(), p))
				all = all.storing(p)
			}
		}
		merged := owned(t)(index.Merge(t.Context(), tempPath(t), index.BuildOptions{}, shards...))
		for _, shard := range shards {
			succeed(t, shard.Close())
		}
		all.check(t, merged)
		sameAnswers(t, merged, all.build(t))
		if more := g.model(1); all.with(more.records...).kind() == all.kind() {
			all.grow(t, merged, more).check(t, merged)
		}
	})
}

func TestMergeOptions(t *testing.T) {
	a, b := sequences("ACGT").build(t, 6), sequences("acgt").build(t, 9)
	declared := owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{Alphabet: index.Protein, Windows: []int{6}}, fasta(">p\nACGT\n")))
	merged := owned(t)(index.Merge(t.Context(), tempPath(t), index.BuildOptions{}, a, b, declared))
	succeed(t, difference(windowsOf(t, merged), []int{6, 9}))
	chosen := owned(t)(index.Merge(t.Context(), tempPath(t), index.BuildOptions{Windows: []int{3}, Alphabet: index.DNA}, a, a, declared))
	succeed(t, difference(windowsOf(t, chosen), []int{3}))
	succeed(t, difference([]index.Kind{kindOf(t, merged), kindOf(t, chosen)}, []index.Kind{index.Protein, index.DNA}))
}

func TestMergeTakesEqualPatternsHoweverSpelt(t *testing.T) {
	m := sequences("ACGTT").storing(text("CGT"))
	explicit := m.storing(index.Pattern{Name: "CGT", Text: "cgt", Score: index.Hamming, Strand: index.Both})
	merged := owned(t)(index.Merge(t.Context(), tempPath(t), index.BuildOptions{}, m.build(t), explicit.build(t)))
	m.with(m.records...).check(t, merged)
}

func TestMergeRefusals(t *testing.T) {
	build := func(options index.BuildOptions, input index.Input) *index.Index {
		return owned(t)(index.Build(t.Context(), tempPath(t), options, input))
	}
	storing := func(p index.Pattern) *index.Index { return sequences("ACGT").storing(p).build(t) }
	dna, closed := storing(index.Pattern{Name: "p", Text: "AC"}), sequences("A").build(t)
	succeed(t, closed.Close())
	numbers := series(1, 2).build(t)
	for name, c := range map[string]struct {
		shards []*index.Index
		want   error
	}{
		"none":     {nil, index.ErrInvalid},
		"nil":      {[]*index.Index{dna, nil}, index.ErrInvalid},
		"closed":   {[]*index.Index{dna, closed}, index.ErrClosed},
		"kinds":    {[]*index.Index{dna, numbers}, index.ErrInvalid},
		"decimals": {[]*index.Index{numbers, build(index.BuildOptions{Decimals: 1}, index.Input{Values: []int64{1}})}, index.ErrInvalid},
		"patterns": {[]*index.Index{dna, storing(index.Pattern{Name: "p", Text: "AG"})}, index.ErrInvalid},
		"strands":  {[]*index.Index{dna, storing(index.Pattern{Name: "p", Text: "AC", Strand: index.Plus})}, index.ErrInvalid},
		"alphabets": {[]*index.Index{
			build(index.BuildOptions{Alphabet: index.DNA}, fasta(">a\nA")),
			build(index.BuildOptions{Alphabet: index.Protein}, fasta(">a\nA")),
		}, index.ErrInvalid},
	} {
		t.Run(name, func(t *testing.T) {
			path := tempPath(t)
			failWith(t, errorOf(index.Merge(t.Context(), path, index.BuildOptions{}, c.shards...)), c.want)
			failWith(t, errorOf(os.Stat(path)), os.ErrNotExist)
		})
	}
}
