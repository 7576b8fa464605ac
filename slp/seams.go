package slp

import "github.com/slpdb/slpdb/internal/huge"

// Seams writes out the text around each rule's split: for X → Y Z, up to reach
// symbols from the end of Y and then up to reach from the start of Z. Every
// window of reach+1 symbols that X stabs lies in its seam.
//
// After O(n) preparation a seam costs O(reach), however high the grammar is.
// Seams is not safe for concurrent use.
type Seams[T Symbol] struct {
	expander *Expander[T]
	rules    []Rule
	lengths  []int64
	reach    int64
	// By rule: the lowest rule on its left (right) edge that still holds the
	// whole prefix (suffix).
	first, last []ID
}

// NewSeams prepares the seams of g.
func NewSeams[T Symbol](g *Grammar, reach int) *Seams[T] {
	s := &Seams[T]{
		expander: NewExpander[T](g),
		rules:    g.Rules(),
		lengths:  g.Lengths(),
		reach:    int64(reach),
		first:    huge.Make[ID](g.NumRules()),
		last:     huge.Make[ID](g.NumRules()),
	}
	for id, rule := range s.rules {
		s.first[id], s.last[id] = ID(id), ID(id)
		if rule.Split == 0 {
			continue
		}
		if rule.Split >= s.reach {
			s.first[id] = s.first[rule.Left]
		}
		if s.lengths[id]-rule.Split >= s.reach {
			s.last[id] = s.last[rule.Right]
		}
	}
	return s
}

// Append appends the seam of a rule that is not a terminal.
func (s *Seams[T]) Append(dst []T, id ID) []T {
	rule := s.rules[id]
	left := s.last[rule.Left]
	length := s.lengths[left]
	dst = s.appendSuffix(dst, left, min(length, s.reach))
	return s.AppendPrefix(dst, rule.Right)
}

// AppendPrefix appends up to reach symbols from the start of a rule's text.
func (s *Seams[T]) AppendPrefix(dst []T, id ID) []T {
	id = s.first[id]
	length := s.lengths[id]
	if length <= max(s.reach, memoRule) {
		return s.expander.appendRule(dst, id, length, 0, min(length, s.reach))
	}
	// The left part is shorter than reach, and the right one's edge can be skipped again.
	for want := s.reach; want > 0; {
		if length <= s.reach {
			return s.expander.appendRule(dst, id, length, 0, want)
		}
		rule := s.rules[id]
		part := min(want, rule.Split)
		dst = s.expander.appendRule(dst, rule.Left, rule.Split, 0, part)
		id, want = s.first[rule.Right], want-part
		length = s.lengths[id]
	}
	return dst
}

// appendSuffix mirrors AppendPrefix for a rule that is its own entry in last.
// It recurses once per symbol at most.
func (s *Seams[T]) appendSuffix(dst []T, id ID, want int64) []T {
	length := s.lengths[id]
	if length <= max(s.reach, memoRule) {
		return s.expander.appendRule(dst, id, length, length-want, length)
	}
	rule := s.rules[id]
	right := length - rule.Split
	if want > right {
		dst = s.appendSuffix(dst, s.last[rule.Left], want-right)
	}
	return s.expander.appendRule(dst, rule.Right, right, max(0, right-want), right)
}
