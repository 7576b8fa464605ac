package index

import (
	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/dna"
)

// A matcher spells the windows of one pattern's hits. Most hits are of a few
// windows, so it keeps them in a cache, which grows while it misses.
type matcher struct {
	selections []*convolution.Selection
	length     int
	isNumeric  bool

	cache   []match
	misses  int
	symbols []int64
	letters []byte
}

type match struct {
	key    int64 // 0 marks a free slot
	text   string
	values []int64
}

func (m *matcher) of(h convolution.Hit, strand Strand) (text string, values []int64) {
	const fewestSlots, mostSlots, mostSymbols = 1 << 6, 1 << 16, 1 << 21
	if slots := max(fewestSlots, 4*len(m.cache)); m.cache == nil || m.misses > len(m.cache) && slots <= min(mostSlots, mostSymbols/m.length) {
		m.cache, m.misses = make([]match, min(slots, max(1, mostSymbols/m.length))), 0
	}
	key := 1 + 2*h.Node + int64(h.Selection)
	slot := &m.cache[uint64(key)*0x9E3779B97F4A7C15>>32*uint64(len(m.cache))>>32]
	if slot.key != key {
		m.misses++
		*slot = m.spell(h, strand)
		slot.key = key
	}
	return slot.text, slot.values
}

func (m *matcher) spell(h convolution.Hit, strand Strand) match {
	if m.isNumeric {
		return match{values: m.selections[h.Selection].Window(nil, h.Node)}
	}
	m.symbols, m.letters = m.selections[h.Selection].Window(m.symbols[:0], h.Node), m.letters[:0]
	for _, symbol := range m.symbols {
		m.letters = append(m.letters, byte(symbol))
	}
	if strand == Minus {
		dna.ReverseComplement(m.letters)
	}
	return match{text: string(m.letters)}
}
