// Package slp holds a collection of texts as one straight-line program: a
// grammar whose every rule derives one symbol, or two earlier rules joined.
//
// A [Builder] compresses a stream into a grammar, and an [Assembler] takes one
// rule by rule. Either way the result has height O(log N) for N symbols, so any
// position is reached in O(log N) steps, and N may be far beyond what could be
// written out. Symbols are any int64. Positions count from 0 and ranges are
// half-open.
//
// Accessors do not check record numbers, positions or IDs. One that is out of
// range may panic or give a meaningless value.
package slp

import (
	"errors"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

const (
	// MaxLength bounds the symbols of all records together, so that counts of
	// windows on two strands fit an int64.
	MaxLength = 1<<62 - 1
	// MaxRules bounds the number of rules, and that of records.
	MaxRules = 1<<31 - 1
)

// ErrTooLarge reports a grammar past [MaxLength] or [MaxRules].
var ErrTooLarge = errors.New("too large")

// An ID numbers a rule within its grammar. A rule's parts have smaller IDs.
type ID uint32

// Empty stands for the empty text, which no rule derives.
const Empty = ^ID(0)

// A Rule derives the text of Left and then that of Right, unless it is a terminal.
type Rule struct {
	Left, Right ID
	// Split is the length of Left's text, and 0 in a terminal. It is all that a
	// descent needs, so each level costs one load.
	Split int64
}

func terminalRule(symbol int64) Rule { return Rule{Left: ID(symbol), Right: ID(symbol >> 32)} }

// Terminal returns the one symbol that the rule derives, if it is a terminal.
func (r Rule) Terminal() (symbol int64, ok bool) {
	return int64(r.Left) | int64(r.Right)<<32, r.Split == 0
}

// root is the stored form of a record.
type root struct {
	rule   int64 // an ID, widened so that the struct has no padding
	length int64
}

// A Grammar is an immutable program with one root per record. Every rule is
// used by some record. It is safe for concurrent use.
type Grammar struct {
	rules     column.Of[Rule]
	roots     column.Of[root]
	levels    column.Of[uint8] // by rule: 1 + the lowest level at which a Builder made it a chunk, or 0; may be empty
	length    int64
	height    int
	low, high int64 // the least and greatest symbol
}

// Len returns N, the number of symbols in all records.
func (g *Grammar) Len() int64 { return g.length }

// Height returns the number of rules on the longest path from a root to a terminal.
func (g *Grammar) Height() int { return g.height }

// SymbolRange returns the least and the greatest symbol, or zeros if there is none.
func (g *Grammar) SymbolRange() (low, high int64) { return g.low, g.high }

// NumRecords returns the number of records.
func (g *Grammar) NumRecords() int { return g.roots.Len() }

// Record returns the rule that derives record i, or [Empty], and its length.
func (g *Grammar) Record(i int) (rule ID, length int64) {
	r := g.roots.At(i)
	return ID(r.rule), r.length
}

// NumRules returns n, the number of rules, terminals included.
func (g *Grammar) NumRules() int { return g.rules.Len() }

// Rules returns the rules by ID. The caller must not change them.
func (g *Grammar) Rules() []Rule { return g.rules.All() }

// Lengths returns the length of each rule's text, in O(n) time.
func (g *Grammar) Lengths() []int64 {
	lengths := huge.Make[int64](g.NumRules())
	for id, rule := range g.Rules() {
		lengths[id] = 1
		if rule.Split != 0 {
			lengths[id] = rule.Split + lengths[rule.Right]
		}
	}
	return lengths
}

// Occurrences returns how often each rule stands in the derivation trees of the
// records, in O(n) time.
func (g *Grammar) Occurrences() []int64 {
	rules := g.Rules()
	counts := huge.Make[int64](len(rules))
	for _, r := range g.roots.All() {
		if r.length > 0 {
			counts[r.rule]++
		}
	}
	for id := len(rules) - 1; id >= 0; id-- {
		if rule := rules[id]; rule.Split != 0 {
			counts[rule.Left] += counts[id]
			counts[rule.Right] += counts[id]
		}
	}
	return counts
}
