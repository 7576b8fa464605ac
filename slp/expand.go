package slp

import (
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// A Symbol is a type that text is written out as. Use byte only where
// [Grammar.SymbolRange] lies within 0 to 255.
type Symbol interface{ byte | int64 }

const (
	// memoAfter is the output that must be asked for before a memo pays for its table.
	memoAfter = 1 << 16
	// memoRule bounds the texts that the memo takes whole. Longer ones would
	// fill it with near-copies of each other.
	memoRule = 256
	// memoSymbols bounds the memo, which starts afresh when full.
	memoSymbols = 1 << 25
)

// An Expander writes out parts of a grammar's text. Once it has been asked for
// much, it remembers the texts of short rules and copies them. It is not safe
// for concurrent use.
type Expander[T Symbol] struct {
	g     *Grammar
	asked int64
	rules []Rule   // all of them, once the memo is on
	memo  []T      // texts of short rules
	place []uint32 // by rule: where its text ends in memo, or 0
}

// NewExpander returns an expander for g.
func NewExpander[T Symbol](g *Grammar) *Expander[T] { return &Expander[T]{g: g} }

// Append appends [from, to) of a record to dst, in O(log N + to - from) time.
// The range must be inside the record.
func (e *Expander[T]) Append(dst []T, record int, from, to int64) []T {
	id, length := e.g.Record(record)
	return e.appendRule(dst, id, length, from, to)
}

func (e *Expander[T]) appendRule(dst []T, id ID, length, from, to int64) []T {
	if from >= to {
		return dst
	}
	if e.asked += to - from; e.place == nil && e.asked >= memoAfter {
		e.rules, e.place = e.g.Rules(), huge.Make[uint32](e.g.NumRules())
	}
	return e.walk(dst, id, length, from, to)
}

// walk recurses to the left only, no deeper than the grammar's height.
func (e *Expander[T]) walk(dst []T, id ID, length, from, to int64) []T {
	for {
		var rule Rule
		switch {
		case e.place == nil:
			rule = e.g.Rule(id)
		case length <= memoRule:
			return append(dst, e.short(id, length)[from:to]...)
		default:
			rule = e.rules[id]
		}
		if symbol, ok := rule.Terminal(); ok {
			return append(dst, T(symbol))
		}
		if rule.Left >= id || rule.Right >= id {
			column.Corrupt("a rule refers to a later one")
		}
		if to <= rule.Split {
			id, length = rule.Left, rule.Split
			continue
		}
		if from < rule.Split {
			dst = e.walk(dst, rule.Left, rule.Split, from, rule.Split)
			from = rule.Split
		}
		id, length, from, to = rule.Right, length-rule.Split, from-rule.Split, to-rule.Split
	}
}

// short returns the text of a rule of at most memoRule symbols.
func (e *Expander[T]) short(id ID, length int64) []T {
	if e.place[id] == 0 {
		if len(e.memo)+memoRule > memoSymbols {
			e.memo = e.memo[:0]
			clear(e.place)
		}
		e.memo = huge.Grow(e.memo, int(length))
		e.remember(id, length)
	}
	end := int64(e.place[id])
	return e.memo[end-length : end]
}

// remember appends a rule's text to the memo.
func (e *Expander[T]) remember(id ID, length int64) {
	if end := int64(e.place[id]); end != 0 {
		e.memo = append(e.memo, e.memo[end-length:end]...)
		return
	}
	rule := e.rules[id]
	if symbol, ok := rule.Terminal(); ok {
		e.memo = append(e.memo, T(symbol))
	} else {
		if rule.Split < 0 || rule.Split >= length {
			column.Corrupt("a rule is no longer than its left part")
		}
		e.remember(rule.Left, rule.Split)
		e.remember(rule.Right, length-rule.Split)
	}
	e.place[id] = uint32(len(e.memo))
}
