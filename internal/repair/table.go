package repair

import "math/bits"

// A Pair is two adjacent symbols.
type Pair struct{ Left, Right uint32 }

func (p Pair) key() uint64 { return uint64(p.Left) | uint64(p.Right)<<32 }

func pairOf(key uint64) Pair { return Pair{uint32(key), uint32(key >> 32)} }

// A slot is free while its value is 0.
type slot struct {
	key   uint64
	value uint32
}

// slots is a hash table with linear probing, whose owner keeps it from filling.
type slots []slot

// sized returns free slots, at least n, given slots that are all free.
func (s slots) sized(n int) slots {
	size := 1 << bits.Len(uint(max(n, 2)-1))
	if size > cap(s) {
		return make(slots, size)
	}
	return s[:size]
}

// find returns the index of the slot that holds key, or of the free one that would.
func (s slots) find(key uint64) uint64 {
	high, low := bits.Mul64(key, 0x9e3779b97f4a7c15)
	i, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(len(s)))
	// One branch for both ways to stop: which of them it is cannot be predicted.
	for min(s[i].key^key, uint64(s[i].value)) != 0 {
		i = (i + 1) & uint64(len(s)-1)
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
	if s := &r.slots[r.slots.find(pair.key())]; s.value == 0 {
		*s = slot{pair.key(), symbol + 1}
	}
}

// Find returns the symbol that replaces pair, or [None].
func (r Rules) Find(pair Pair) uint32 { return r.slots[r.slots.find(pair.key())].value - 1 }
