// Package bitset holds sets of small integers as bits.
package bitset

import (
	"iter"
	"math/bits"

	"github.com/slpdb/slpdb/internal/huge"
)

// A Set has bit i%64 of word i/64 set for each member i.
type Set []uint64

// New returns an empty set with room for 0 to n, inclusive. It is for passing use; see [huge.Scratch].
func New(n int) Set { return huge.Scratch[uint64](n/64 + 2) }

// Add makes i a member.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Has tells whether i is a member.
func (s Set) Has(i int) bool { return s.Bit(i) != 0 }

// Bit returns 1 if i is a member, and else 0.
func (s Set) Bit(i int) uint64 { return s[i>>6] >> (i & 63) & 1 }

// Near is a quick test that fails only if none of the n integers from i on is a member.
func (s Set) Near(i, n int) bool { return n > 64 || s[i>>6]|s[i>>6+1] != 0 }

// word returns the members from i on, at most n and at most 64, as the low bits of a word.
func (s Set) word(i, n int) uint64 {
	shift := uint(i & 63)
	word := s[i>>6]>>shift | s[i>>6+1]<<1<<(63-shift)
	return word & (^uint64(0) >> (64 - uint(min(n, 64))))
}

// Next returns the least member in [lo, hi), or hi.
func (s Set) Next(lo, hi int) int {
	for ; lo < hi; lo += 64 {
		if word := s.word(lo, hi-lo); word != 0 {
			return lo + bits.TrailingZeros64(word)
		}
	}
	return hi
}

// Count returns the number of members in [lo, hi).
func (s Set) Count(lo, hi int) int {
	count := 0
	for ; lo < hi; lo += 64 {
		count += bits.OnesCount64(s.word(lo, hi-lo))
	}
	return count
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Ranked is a set that also numbers its members, so that a dense array can hold
// a value for each. The zero value is empty.
type Ranked struct {
	Set
	below []uint32 // by word: the members in earlier words
	size  int
}

// Rank numbers the members of s, which must not change afterwards.
func Rank(s Set) Ranked {
	r := Ranked{Set: s, below: huge.Scratch[uint32](len(s))}
	for i, word := range s {
		r.below[i] = uint32(r.size)
		r.size += bits.OnesCount64(word)
	}
	return r
}

// Len returns the number of members.
func (r *Ranked) Len() int { return r.size }

// Below returns the number of members less than i.
func (r *Ranked) Below(i int) int {
	return int(r.below[i>>6]) + bits.OnesCount64(r.Set[i>>6]&(1<<(i&63)-1))
}

// Reach makes room for the integers up to i.
func (r *Ranked) Reach(i int) {
	for len(r.Set) < i/64+2 {
		r.Set, r.below = append(r.Set, 0), append(r.below, uint32(r.size))
	}
}

// Push adds i, which must be greater than every member and no less than any
// integer given to Reach.
func (r *Ranked) Push(i int) {
	r.Reach(i)
	r.Add(i)
	r.size++
	r.below[i>>6+1] = uint32(r.size)
}
