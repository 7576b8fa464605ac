package repair

import (
	"math/bits"

	"github.com/slpdb/slpdb/internal/huge"
)

// A Pair is two adjacent symbols.
type Pair struct{ Left, Right uint32 }

// A slot is free while its value is 0.
type slot struct {
	Pair
	value uint32
}

// slots is a hash table with linear probing, whose owner keeps it from filling.
type slots []slot

// sized returns n free slots, given slots that are all free.
func (s slots) sized(n int) slots {
	if n > cap(s) {
		s = huge.Make[slot](max(n, 2*cap(s)))
		clear(s) // a fresh page that is read before it is written faults twice
	}
	return s[:n]
}

// hash spreads a pair over 64 bits.
func (p Pair) hash() uint64 {
	high, low := bits.Mul64(uint64(p.Left)|uint64(p.Right)<<32, 0x9e3779b97f4a7c15)
	return (high ^ low) * 0xd6e8feb86659fd93
}

// find returns the index of the slot that holds pair, or of the free one that
// would. The caller hashes the pair, which keeps find small enough to inline.
func (s slots) find(pair Pair, hash uint64) uint64 {
	i, _ := bits.Mul64(hash, uint64(len(s)))
	// One branch for both ways to stop: which of them it is cannot be predicted.
	for min((s[i].Left^pair.Left)|(s[i].Right^pair.Right), s[i].value) != 0 {
		if i++; i == uint64(len(s)) {
			i = 0
		}
	}
	return i
}

// Rules maps pairs to the symbols that replace them. Where two pairs overlap,
// the one with the lesser symbol wins, and the left one among equals.
type Rules struct{ slots slots }

// NewRules returns a table with room for n rules.
func NewRules(n int) Rules { return Rules{slots(nil).sized(n + n/2 + 1)} }

// Add makes symbol replace pair, unless another does already.
func (r Rules) Add(pair Pair, symbol uint32) {
	if s := &r.slots[r.slots.find(pair, pair.hash())]; s.value == 0 {
		*s = slot{pair, symbol + 1}
	}
}

// Find returns the symbol that replaces pair, or [None].
func (r Rules) Find(pair Pair) uint32 { return r.slots[r.slots.find(pair, pair.hash())].value - 1 }
