package convolution

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/slpdb/slpdb/internal/huge"
)

// Plain scores every window of a text that is not compressed. For Dot and L2 it
// takes O(N log m) time, by overlapping FFT blocks once the pattern is long.
func Plain(ctx context.Context, text []int64, p *Pattern) ([]int64, error) {
	s, labels, err := saplingFor(text, p)
	if err != nil || len(text) < p.Len() {
		return nil, err
	}
	s.grow(noNode, labels)
	f, _ := s.decompose()
	scores, err := f.unpackedScores(ctx, p)
	if err != nil {
		return nil, err
	}
	return scores[p.Len()-1:], nil
}

// OverTrie scores any trie of r nodes, for Dot and L2 in O(r log m) time. Node v
// has labels[v], and hangs under node parents[v] < v, or under the root if that
// is -1. Its score is that of the last m labels on the way down to it, or
// [NoScore] if there are fewer.
func OverTrie(ctx context.Context, parents []int, labels []int64, p *Pattern) ([]int64, error) {
	if len(parents) != len(labels) {
		return nil, fmt.Errorf("%d parents for %d labels", len(parents), len(labels))
	}
	s, packed, err := saplingFor(labels, p)
	if err != nil {
		return nil, err
	}
	for node, parent := range parents {
		if parent < -1 || parent >= node {
			return nil, fmt.Errorf("node %d has parent %d; it must be an earlier node or -1", node, parent)
		}
		s.grow(uint32(parent), packed[node*s.width:][:s.width])
	}
	f, moved := s.decompose()
	byNewNumber, err := f.unpackedScores(ctx, p)
	if err != nil {
		return nil, err
	}
	scores := make([]int64, len(labels))
	for node := range scores {
		to, _ := moved.move(uint32(node))
		if scores[node] = byNewNumber[to]; s.depth(uint32(node)) < p.Len() {
			scores[node] = NoScore
		}
	}
	return scores, nil
}

// saplingFor returns an empty sapling that can take these labels, and the labels packed.
func saplingFor(labels []int64, p *Pattern) (*sapling, []byte, error) {
	if int64(len(labels)) > min(MaxNodes, math.MaxInt) {
		return nil, nil, errTooManyNodes
	}
	if err := p.validate(); err != nil {
		return nil, nil, err
	}
	var text symbols
	if len(labels) > 0 {
		text = symbols{slices.Min(labels), slices.Max(labels)}
	}
	s, packed := newSapling(text, p.Len()), pack(labels, text.packing())
	return &s, packed.data.All(), nil
}

func (f *forest) unpackedScores(ctx context.Context, p *Pattern) ([]int64, error) {
	j, err := f.newJob(p)
	if err != nil {
		return nil, err
	}
	values, err := f.convolve(ctx, j)
	if err != nil {
		return nil, err
	}
	scores := huge.Make[int64](f.nodes())
	values.read(scores, 0)
	j.markMissing(scores)
	return scores, nil
}
