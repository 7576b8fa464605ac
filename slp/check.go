package slp

import (
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// Check reads the whole grammar and tests every invariant, in O(n) time. Only a
// grammar from damaged storage can fail it.
func (g *Grammar) Check() (err error) {
	defer column.Catch(column.Arm(), &err)
	rules, roots := g.Rules(), g.roots.All()
	if len(rules) > MaxRules || len(roots) > MaxRules {
		return column.Damagef("the grammar has %d rules and %d records", len(rules), len(roots))
	}
	if levels := g.levels.All(); len(levels) != 0 && len(levels) != len(rules) {
		return column.Damagef("%d rules have %d levels", len(rules), len(levels))
	}
	lengths, err := checkRules(rules)
	if err != nil {
		return err
	}
	if err := checkRoots(roots, lengths); err != nil {
		return err
	}
	if _, used := usedRules(rules, roots); used != len(rules) {
		return column.Damagef("the records use only %d of %d rules", used, len(rules))
	}
	switch want := measured(rules, roots); {
	case g.length != want.length:
		return column.Damagef("the grammar's length is %d, but is stored as %d", want.length, g.length)
	case g.height != want.height:
		return column.Damagef("the grammar's height is %d, but is stored as %d", want.height, g.height)
	case g.low != want.low || g.high != want.high:
		return column.Damagef("the symbols range from %d to %d, but are stored as from %d to %d", want.low, want.high, g.low, g.high)
	}
	return nil
}

// checkRules returns the length of each rule.
func checkRules(rules []Rule) ([]int64, error) {
	lengths := huge.Make[int64](len(rules))
	for id, rule := range rules {
		switch {
		case rule.Split == 0:
			lengths[id] = 1
		case max(rule.Left, rule.Right) >= ID(id):
			return nil, column.Damagef("rule %d refers to rule %d, which is not an earlier one", id, max(rule.Left, rule.Right))
		case rule.Split != lengths[rule.Left]:
			return nil, column.Damagef("rule %d splits at %d, but its left part has length %d", id, rule.Split, lengths[rule.Left])
		case rule.Split > MaxLength-lengths[rule.Right]:
			return nil, column.Damagef("rule %d derives 2^62 symbols or more", id)
		default:
			lengths[id] = rule.Split + lengths[rule.Right]
		}
	}
	return lengths, nil
}

func checkRoots(roots []root, lengths []int64) error {
	var total int64
	for i, r := range roots {
		var length int64
		if r.rule != int64(Empty) {
			if r.rule < 0 || r.rule >= int64(len(lengths)) {
				return column.Damagef("record %d refers to rule %d of %d", i, r.rule, len(lengths))
			}
			length = lengths[r.rule]
		}
		if r.length != length {
			return column.Damagef("record %d has length %d, but is stored as %d", i, length, r.length)
		}
		if total += length; total > MaxLength {
			return column.Damagef("the records hold 2^62 symbols or more")
		}
	}
	return nil
}
