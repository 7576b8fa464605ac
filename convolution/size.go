package convolution

import (
	"iter"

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
	// a path of its own, O(nm) nodes in all. It takes O(n) time to build, because
	// each pass decompresses those texts anew, so it suits a pattern used once.
	PerRule
)

// A Size bounds what building a trie takes.
type Size struct {
	Nodes int64 // exact, except that merging may leave far fewer
	Bytes int64 // of memory
}

// Estimate bounds the size of a trie in O(n) time, without building it.
func Estimate(g *slp.Grammar, window int, layout Layout) Size {
	const (
		bytesPerOwner = 150 // its length, edges, visit, path and a few runs, some of them twice
		bytesPerSlot  = 20  // of the hash table, while it doubles
		labelCopies   = 3   // while they grow and are renumbered
	)
	var size Size
	for _, owned := range ownerSizes(g, max(window, minWindow)) {
		if size.Nodes += owned.positions; layout == PerRule {
			size.Nodes += owned.context
		}
	}
	perNode := 1 // for sets of nodes
	if layout != PerRule {
		perNode += labelCopies * symbolsOf(g).packing().width
	}
	if layout == Merged {
		perNode += bytesPerSlot
	}
	size.Bytes = size.Nodes*int64(perNode) + int64(g.NumRules()+g.NumRecords())*bytesPerOwner
	return size
}

// An ownerSize counts an owner's positions, and the symbols that lead up to the first.
type ownerSize struct{ positions, context int64 }

func ownerSizes(g *slp.Grammar, window int) iter.Seq2[int, ownerSize] {
	return func(yield func(int, ownerSize) bool) {
		reach, rules, lengths := int64(window-1), g.Rules(), g.Lengths()
		for owner := range len(rules) + g.NumRecords() {
			var size ownerSize
			if owner >= len(rules) {
				_, length := g.Record(owner - len(rules))
				size.positions = min(length, reach)
			} else if split, length := rules[owner].Split, lengths[owner]; length > reach {
				size = ownerSize{min(split, reach) + min(length-split, reach) - reach, reach}
			}
			if !yield(owner, size) {
				return
			}
		}
	}
}

func symbolsOf(g *slp.Grammar) symbols {
	low, high := g.SymbolRange()
	return symbols{low, high}
}
