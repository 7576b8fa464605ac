package convolution

import (
	"slices"

	"github.com/slpdb/slpdb/internal/bitset"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// weights tells how many positions of the text have each node. Neighbours
// mostly agree, so only the changes are kept.
type weights struct {
	starts column.Of[uint32] // the first node of each stretch of one weight, and then the number of nodes
	values packed
}

// weigh derives the weights from the runs, and from how often each rule occurs.
func (t *Trie) weigh() weights {
	runs, owned := t.runs.All(), t.owned.All()
	occurrences := t.grammar.Occurrences()
	eachRun := func(visit func(lo, hi int, weight int64)) {
		for owner := range len(owned) - 1 {
			start, weight := 0, int64(1)
			if owner < len(occurrences) {
				weight = occurrences[owner]
			}
			for _, r := range runs[owned[owner]:owned[owner+1]] {
				lo, hi, times := r.nodes(start)
				visit(lo, hi, weight*int64(times))
				start = r.end()
			}
		}
	}

	edges := bitset.New(t.nodes())
	edges.Add(0)
	eachRun(func(lo, hi int, _ int64) {
		edges.Add(lo)
		edges.Add(hi)
	})
	ranked := bitset.Rank(edges)
	steps := huge.Make[int64](ranked.Len())
	eachRun(func(lo, hi int, weight int64) {
		steps[ranked.Below(lo)] += weight
		steps[ranked.Below(hi)] -= weight
	})

	var starts []uint32
	var weight, heaviest int64
	values, edge := steps[:0], 0
	for node := range edges.All() {
		step := steps[edge]
		edge, weight = edge+1, weight+step
		if node < t.nodes() && (node == 0 || step != 0) {
			starts, values, heaviest = append(starts, uint32(node)), append(values, weight), max(heaviest, weight)
		}
	}
	return weights{column.New(append(starts, uint32(t.nodes()))), pack(values, packingOf(0, heaviest))}
}

// A scale reads weights, fastest for ascending nodes.
type scale struct {
	weights *weights
	stretch int
	lo, hi  uint32 // the nodes of the stretch
	weight  int64
}

func (s *scale) of(node uint32) int64 {
	if node < s.lo || node >= s.hi {
		s.seek(node)
	}
	return s.weight
}

func (s *scale) seek(node uint32) {
	starts := s.weights.starts.All()
	if node < s.lo {
		s.stretch = 0
	}
	reach := 1
	for s.stretch+reach < len(starts) && starts[s.stretch+reach] <= node {
		s.stretch, reach = s.stretch+reach, 2*reach
	}
	after, _ := slices.BinarySearch(starts[s.stretch:min(len(starts), s.stretch+reach)], node+1)
	s.stretch += after - 1
	s.lo, s.hi, s.weight = starts[s.stretch], starts[s.stretch+1], s.weights.values.at(s.stretch)
}
