package convolution

import (
	"context"
	"errors"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/slp"
)

// A Hit is one occurrence of a selected window.
type Hit struct {
	Record    int
	Start     int64
	Score     int64
	Selection int // its place among those given to [List]
	// Node stands for the window's symbols; see [Selection.Window].
	Node int64
}

// A Listing reads out hits by record, start and selection. It is not safe for
// concurrent use.
type Listing struct {
	*outline
	// shortcuts leads from each rule of the outline to the first one under it that
	// owns a hit or has hits in both parts. So every step of the walk yields a hit
	// or forks, and a hit costs O(1) steps.
	shortcuts []place
	record    int
	stack     []place // forks whose left part is being listed
	pending   []Hit   // of one owner
	taken     int
}

// A place is a rule, and where its text starts.
type place struct {
	rule  slp.ID
	start int64
}

// List prepares, in one pass over the compact form, to read out the hits of
// selections. They, at least one, must be of one trie and one pattern length.
// Its memory does not depend on the number of hits.
func List(ctx context.Context, selections ...*Selection) (*Listing, error) {
	o, err := newOutline(ctx, selections)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(selections, func(s *Selection) bool { return s.length != selections[0].length }) {
		return nil, errors.New("the selections of a listing must be of one pattern length")
	}
	l := &Listing{outline: o, shortcuts: huge.Scratch[place](o.rules.Len())[:0], record: -1}
	for id := range o.rules.All() {
		rule, to := o.trie.grammar.Rule(slp.ID(id)), place{rule: slp.ID(id)}
		if rule.Left >= to.rule || rule.Right >= to.rule {
			column.Corrupt("a rule refers to a later one")
		}
		switch left, right := o.rules.Has(int(rule.Left)), o.rules.Has(int(rule.Right)); {
		case o.owners.Has(id) || left && right:
		case left:
			to = l.shortcut(place{rule.Left, 0})
		default:
			to = l.shortcut(place{rule.Right, rule.Split})
		}
		l.shortcuts = append(l.shortcuts, to)
	}
	return l, nil
}

func (l *Listing) shortcut(from place) place {
	to := l.shortcuts[l.rules.Below(int(from.rule))]
	return place{to.rule, from.start + to.start}
}

// Read fills dst with the next hits and returns their number, which is less than
// len(dst) only at the end.
func (l *Listing) Read(dst []Hit) int {
	n := 0
	for n < len(dst) && (l.taken < len(l.pending) || l.advance()) {
		copied := copy(dst[n:], l.pending[l.taken:])
		n, l.taken = n+copied, l.taken+copied
	}
	return n
}

// advance moves to the next owner, which may have no hits, unless the walk is over.
func (l *Listing) advance() bool {
	t := l.trie
	l.pending, l.taken = l.pending[:0], 0
	if len(l.stack) == 0 {
		if l.record+1 == t.grammar.NumRecords() {
			return false
		}
		l.record++
		l.collect(t.recordOwner(l.record), 0)
		root, _ := t.grammar.Record(l.record)
		l.descend(place{root, 0})
		return true
	}
	fork := l.stack[len(l.stack)-1]
	l.stack = l.stack[:len(l.stack)-1]
	rule := t.grammar.Rule(fork.rule)
	l.collect(int(fork.rule), fork.start+t.firstOwned(rule))
	l.descend(place{rule.Right, fork.start + rule.Split})
	return true
}

// descend stacks the forks on the way to the first hit under a place.
func (l *Listing) descend(at place) {
	for at.rule != slp.Empty && l.rules.Has(int(at.rule)) {
		at = l.shortcut(at)
		l.stack = append(l.stack, at)
		at.rule = l.trie.grammar.Rule(at.rule).Left
	}
}

// collect makes an owner's hits pending, given its first position in the record.
func (l *Listing) collect(owner int, position int64) {
	if !l.owners.Has(owner) {
		return
	}
	position -= int64(l.selections[0].length - 1)
	start := 0
	for _, r := range l.trie.runsOf(owner) {
		lo, hi, times := r.nodes(start)
		for node := l.nodes.Next(lo, hi); node < hi; node = l.nodes.Next(node+1, hi) {
			for repeat := range times {
				for i, s := range l.selections {
					if s.nodes.Has(node) {
						at := position + int64(start+node-lo+repeat)
						l.pending = append(l.pending, Hit{l.record, at, s.scoreOf(node), i, int64(node)})
					}
				}
			}
		}
		start = r.end()
	}
}
