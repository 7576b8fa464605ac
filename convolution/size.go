package convolution

import (
	"math"

	"github.com/slpdb/slpdb/slp"
)

// A Layout is a way to lay a grammar's windows out as a trie. All give the same answers.
type Layout int

const (
	// Merged has one node per distinct window. It is the smallest, and the one to keep.
	Merged Layout = iota
	// Unmerged is the paper's trie, with one node per window of each rule: N - α in all.
	Unmerged
	// PerRule is the paper's basic algorithm: the text around each rule's split is
	// a path of its own, O(nm) nodes in all. It is the quickest to build.
	PerRule
)

// A Size bounds what building a trie takes.
type Size struct {
	Nodes int64 // exact, except that merging may leave far fewer
	Bytes int64 // of memory
}

// Estimate bounds the size of a trie in O(n) time, without building it.
func Estimate(g *slp.Grammar, window int, layout Layout) Size {
	return takeCensus(g, max(window, minWindow)).size(g, layout)
}

// A census counts the positions that owners have.
type census struct {
	positions int64
	context   int64 // the symbols that lead up to each rule's first position
	owners    int64
}

func takeCensus(g *slp.Grammar, window int) census {
	var c census
	reach, rules := int64(window-1), g.Rules()
	for id, length := range g.Lengths() {
		if split := rules[id].Split; length > reach {
			c.positions += min(split, reach) + min(length-split, reach) - reach
			c.context += reach
			c.owners++
		}
	}
	for record := range g.NumRecords() {
		_, length := g.Record(record)
		c.positions += min(length, reach)
		c.owners++
	}
	return c
}

func (c census) size(g *slp.Grammar, layout Layout) Size {
	const (
		bytesPerRule  = 48  // lengths, edges, order, occurrences
		bytesPerOwner = 100 // a path and a few runs, twice
		bytesPerSlot  = 20  // of the hash table, while it doubles
		labelCopies   = 3   // while they grow and are renumbered
	)
	nodes := c.positions
	perNode := labelCopies*symbolsOf(g).packing().width + 1
	switch layout {
	case Merged:
		perNode += bytesPerSlot
	case PerRule:
		nodes += c.context
	}
	bytes := float64(nodes)*float64(perNode) + float64(c.owners)*bytesPerOwner + float64(g.NumRules())*bytesPerRule
	return Size{Nodes: nodes, Bytes: int64(min(bytes, math.MaxInt64/2))}
}

func symbolsOf(g *slp.Grammar) symbols {
	low, high := g.SymbolRange()
	return symbols{low, high}
}
