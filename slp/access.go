package slp

import "github.com/slpdb/slpdb/internal/column"

// Stab returns the deepest rule whose text holds all of [from, to) of a record,
// and where in that text the interval starts. The interval must be inside the
// record and not empty. It takes O(log N) time.
func (g *Grammar) Stab(record int, from, to int64) (id ID, rule Rule, offset int64) {
	id, _ = g.Record(record)
	for {
		rule = g.rules.At(int(id))
		next := rule.Left
		switch {
		case rule.Split == 0 || from < rule.Split && to > rule.Split:
			return id, rule, from
		case from >= rule.Split:
			next, from, to = rule.Right, from-rule.Split, to-rule.Split
		}
		if next >= id {
			column.Corrupt("a rule refers to a later one")
		}
		id = next
	}
}

// At returns the symbol at a position of a record, in O(log N) time.
func (g *Grammar) At(record int, position int64) int64 {
	_, rule, _ := g.Stab(record, position, position+1)
	symbol, _ := rule.Terminal()
	return symbol
}

// Rule returns one rule.
func (g *Grammar) Rule(id ID) Rule { return g.rules.At(int(id)) }
