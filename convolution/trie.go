package convolution

import (
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/slp"
)

// A Trie holds every window of a grammar's text, and serves patterns up to its
// window's length.
//
// Each position of a record has a node, whose last labels spell the window that
// ends there. The position belongs to an owner: the rule that stabs the window
// or, where fewer symbols than a window lead up to it, the record. An owner
// lists its positions' nodes, in text order, as runs.
type Trie struct {
	forest
	grammar *slp.Grammar
	window  int
	layout  Layout
	runs    column.Of[run]
	owned   column.Of[uint32] // by owner, rules and then records: its first run; and then the number of runs
	weights weights
	// unmerged is the paper's N - α.
	unmerged int64
}

// A run gives nodes to an owner's positions from where the run before it ended.
type run struct {
	node uint32
	// tagged is the position where the run ends, times two. If it is odd, all
	// positions have the same node, as in a stretch of one symbol; if even, consecutive nodes.
	tagged uint32
}

func (r run) end() int { return int(r.tagged >> 1) }

func (r run) repeats() bool { return r.tagged&1 != 0 }

// nodeAt returns the node at so many positions into the run.
func (r run) nodeAt(offset int) int {
	if r.repeats() {
		return int(r.node)
	}
	return int(r.node) + offset
}

// nodes returns the nodes [lo, hi) of a run that starts at a position, and how
// many positions each of them has.
func (r run) nodes(start int) (lo, hi, times int) {
	if r.repeats() {
		return int(r.node), int(r.node) + 1, r.end() - start
	}
	return int(r.node), int(r.node) + r.end() - start, 1
}

// Window returns the length of the longest pattern that the trie serves.
func (t *Trie) Window() int { return t.window }

// Nodes returns r, the number of nodes.
func (t *Trie) Nodes() int64 { return int64(t.nodes()) }

// Alpha returns the paper's α: the redundancy that the grammar captures at this
// window. The paper's trie has N - α nodes.
func (t *Trie) Alpha() int64 { return t.grammar.Len() - t.unmerged }

func (t *Trie) recordOwner(record int) int { return t.grammar.NumRules() + record }

func (t *Trie) runsOf(owner int) []run {
	bounds := t.owned.Slice(owner, owner+2)
	return t.runs.Slice(int(bounds[0]), int(bounds[1]))
}

// firstOwned returns the first position of a rule's text that the rule owns.
func (t *Trie) firstOwned(rule slp.Rule) int64 { return max(rule.Split, int64(t.window-1)) }

// nodeAt returns the node of a record's position.
func (t *Trie) nodeAt(record int, position int64) int {
	owner, offset := t.recordOwner(record), int(position)
	if from := position + 1 - int64(t.window); from >= 0 {
		id, rule, start := t.grammar.Stab(record, from, position+1)
		owner, offset = int(id), int(start+int64(t.window-1)-t.firstOwned(rule))
	}
	runs := t.runsOf(owner)
	i, start := findRun(runs, offset)
	return runs[i].nodeAt(offset - start)
}

// findRun returns the run that holds an owner's position, and where it starts.
func findRun(runs []run, position int) (i, start int) {
	for hi := len(runs) - 1; i < hi; {
		if mid := (i + hi) / 2; runs[mid].end() <= position {
			i, start = mid+1, runs[mid].end()
		} else {
			hi = mid
		}
	}
	return i, start
}
