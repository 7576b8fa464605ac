package slp

import (
	"fmt"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// An Assembler takes a grammar rule by rule. The zero value is ready to use.
// After a failure its methods do nothing, and [Assembler.Err] tells why.
type Assembler struct {
	rules     []Rule
	lengths   []int64
	roots     []root
	length    int64
	terminals map[int64]ID
	err       error
}

// Err returns the first failure: an unknown ID, or [ErrTooLarge].
func (a *Assembler) Err() error { return a.err }

// Terminal returns the rule that derives symbol.
func (a *Assembler) Terminal(symbol int64) ID {
	id, known := a.terminals[symbol]
	if !known {
		if a.terminals == nil {
			a.terminals = map[int64]ID{}
		}
		id = a.add(terminalRule(symbol), 1)
		a.terminals[symbol] = id
	}
	return id
}

// Concat returns a rule that derives the texts of parts in order, joined in a
// balanced tree. Any part may be [Empty].
func (a *Assembler) Concat(parts ...ID) ID {
	switch len(parts) {
	case 0:
		return Empty
	case 1:
		a.lengthOf(parts[0])
		return parts[0]
	}
	half := (len(parts) + 1) / 2
	return a.pair(a.Concat(parts[:half]...), a.Concat(parts[half:]...))
}

// Record adds a record whose text is that of rule, which may be [Empty].
func (a *Assembler) Record(rule ID) {
	length := a.lengthOf(rule)
	switch {
	case a.err != nil:
	case length > MaxLength-a.length:
		a.err = fmt.Errorf("%w: the records hold 2^62 symbols or more", ErrTooLarge)
	case len(a.roots) == MaxRules:
		a.err = fmt.Errorf("%w: more than %d records", ErrTooLarge, MaxRules)
	default:
		a.roots = append(a.roots, root{rule: int64(rule), length: length})
		a.length += length
	}
}

// Grammar returns the records' grammar, without the rules that none of them
// uses. If it is too deep, its rules are replaced by O(n) shallow ones.
func (a *Assembler) Grammar() (*Grammar, error) {
	if a.err != nil {
		return nil, a.err
	}
	return balanced(newGrammar(a.rules, a.roots)), nil
}

func (a *Assembler) pair(left, right ID) ID {
	split, rest := a.lengthOf(left), a.lengthOf(right)
	switch {
	case split == 0:
		return right
	case rest == 0:
		return left
	case split > MaxLength-rest:
		a.err = fmt.Errorf("%w: a rule derives 2^62 symbols or more", ErrTooLarge)
	}
	return a.add(Rule{Left: left, Right: right, Split: split}, split+rest)
}

func (a *Assembler) add(rule Rule, length int64) ID {
	if a.err == nil && len(a.rules) == MaxRules {
		a.err = fmt.Errorf("%w: more than %d rules", ErrTooLarge, MaxRules)
	}
	if a.err != nil {
		return Empty
	}
	a.rules, a.lengths = append(a.rules, rule), append(a.lengths, length)
	return ID(len(a.rules) - 1)
}

func (a *Assembler) lengthOf(id ID) int64 {
	if a.err != nil || id == Empty {
		return 0
	}
	if int(id) >= len(a.lengths) {
		a.err = fmt.Errorf("rule %d is not defined", id)
		return 0
	}
	return a.lengths[id]
}

// usedRules tells which rules the roots use, and how many.
func usedRules(rules []Rule, roots []root) (used []bool, count int) {
	used = make([]bool, len(rules))
	for _, r := range roots {
		if r.length > 0 {
			used[r.rule] = true
		}
	}
	for id := len(rules) - 1; id >= 0; id-- {
		if rule := rules[id]; used[id] {
			count++
			if rule.Split != 0 {
				used[rule.Left], used[rule.Right] = true, true
			}
		}
	}
	return used, count
}

// newGrammar copies the rules that the roots use, in their order, and measures them.
func newGrammar(rules []Rule, roots []root) *Grammar {
	used, count := usedRules(rules, roots)
	kept := make([]Rule, 0, count)
	renamed := make([]ID, len(rules))
	for id, rule := range rules {
		if !used[id] {
			continue
		}
		if rule.Split != 0 {
			rule.Left, rule.Right = renamed[rule.Left], renamed[rule.Right]
		}
		renamed[id] = ID(len(kept))
		kept = append(kept, rule)
	}
	keptRoots := make([]root, len(roots))
	for i, r := range roots {
		if r.length > 0 {
			r.rule = int64(renamed[r.rule])
		}
		keptRoots[i] = r
	}
	return measured(kept, keptRoots)
}

// measured wraps rules that are all in use.
func measured(rules []Rule, roots []root) *Grammar {
	g := &Grammar{rules: column.New(rules), roots: column.New(roots)}
	for _, r := range roots {
		g.length += r.length
	}
	for id, height := range heightsOf(rules) {
		g.height = max(g.height, int(height))
		switch symbol, isTerminal := rules[id].Terminal(); {
		case id == 0:
			g.low, g.high = symbol, symbol
		case isTerminal:
			g.low, g.high = min(g.low, symbol), max(g.high, symbol)
		}
	}
	return g
}

// heightsOf returns the height of each rule. That of a terminal is 1.
func heightsOf(rules []Rule) []int32 {
	heights := huge.Make[int32](len(rules))
	for id, rule := range rules {
		if rule.Split != 0 {
			heights[id] = max(heights[rule.Left], heights[rule.Right])
		}
		heights[id]++
	}
	return heights
}
