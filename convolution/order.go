package convolution

import (
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/slp"
)

// noOwner stands before a record's first position.
const noOwner = ^uint32(0)

// A visit is the first occurrence of an owner's positions in the text.
type visit struct {
	owner uint32
	after uint32 // the owner of the position just before, which is its last
}

// firstOccurrences lists the owners in the order in which a reader of the text
// meets them. New windows then follow each other as they do in the text, which
// makes long paths.
func firstOccurrences(g *slp.Grammar, window int) []visit {
	o := orderer{rules: g.Rules(), window: int64(window), lastOwner: huge.Make[uint32](g.NumRules())}
	o.visits = huge.Make[visit](g.NumRules() + g.NumRecords())[:0]
	for record := range g.NumRecords() {
		root, length := g.Record(record)
		if length > 0 {
			owner := uint32(g.NumRules() + record)
			o.visits = append(o.visits, visit{owner, noOwner})
			o.walk(root, length, owner)
		}
	}
	return o.visits
}

type orderer struct {
	rules     []slp.Rule
	window    int64
	lastOwner []uint32 // by rule: the owner of its text's last position, or 0 until it is visited
	visits    []visit
}

// walk visits the rules under id that are new, and returns the owner of the last
// position. It recurses no deeper than the grammar's height.
func (o *orderer) walk(id slp.ID, length int64, before uint32) uint32 {
	if length < o.window {
		return before
	}
	if o.lastOwner[id] == 0 {
		rule := o.rules[id]
		after := o.walk(rule.Left, rule.Split, before)
		o.visits = append(o.visits, visit{uint32(id), after})
		o.lastOwner[id] = o.walk(rule.Right, length-rule.Split, uint32(id))
	}
	return o.lastOwner[id]
}
