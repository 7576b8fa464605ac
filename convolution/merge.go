package convolution

import (
	"bytes"
	"math/bits"

	"github.com/slpdb/slpdb/internal/huge"
)

// A merger finds the node that a sapling already has for a window.
type merger struct {
	*sapling
	slots   []slot // open addressing, ordered by hash so that growing is one sweep
	filled  int
	spelled []byte
	// recent remembers steps from node to node, so that periodic text does not
	// pay for a comparison at each turn.
	recent [1 << 10]struct{ from, to uint32 }
	warmed uint32 // keeps the loads of warm from being optimised away
}

type slot struct {
	hash uint32
	node uint32 // plus 1; 0 marks a free slot
}

// newMerger makes room for about so many nodes, which spares some doubling.
func newMerger(s *sapling, nodes int) *merger {
	m := &merger{sapling: s, slots: huge.Make[slot](1 << bits.Len(uint(nodes/3*4+3)))}
	for i := range m.recent {
		m.recent[i].to = noNode
	}
	return m
}

func (m *merger) home(hash uint32) int { return int(uint64(hash) * uint64(len(m.slots)) >> 32) }

// warm loads the slots of windows that are about to be looked up, so that their
// cache misses overlap.
func (m *merger) warm(hashes []uint32) {
	for _, hash := range hashes[:min(len(hashes), warmAhead)] {
		m.warmed += m.slots[m.home(hash)].hash
	}
}

const warmAhead = 32

// follow returns how many of the packed labels go on along a node's own path.
func (m *merger) follow(node uint32, labels []byte) int {
	if node == noNode {
		return 0
	}
	from := int(node) + 1
	room := m.starts.Next(from, min(int(m.count), from+len(labels)/m.width)) - from
	ahead := m.labels[from*m.width:][:room*m.width]
	if bytes.Equal(ahead, labels[:len(ahead)]) {
		return room
	}
	same := 0
	for ahead[same] == labels[same] {
		same++
	}
	return same / m.width
}

// step returns the node of a window, given as packed labels, that comes after
// the node before. If the window is new, so is the node.
func (m *merger) step(before uint32, window []byte, hash uint32) (node uint32, isNew bool) {
	label := window[len(window)-m.width:]
	memo := &m.recent[hash%uint32(len(m.recent))]
	if memo.from == before && memo.to != noNode && bytes.HasPrefix(m.labels[int(memo.to)*m.width:], label) {
		return memo.to, false
	}
	i := m.home(hash)
	for ; m.slots[i].node != 0; i = m.nextSlot(i) {
		if node = m.slots[i].node - 1; m.slots[i].hash == hash && m.spells(node, window) {
			memo.from, memo.to = before, node
			return node, false
		}
	}
	node = m.grow(before, label)
	m.slots[i] = slot{hash, node + 1}
	if m.filled++; m.filled > len(m.slots)/4*3 {
		m.double()
	}
	return node, true
}

func (m *merger) nextSlot(i int) int { return (i + 1) & (len(m.slots) - 1) }

func (m *merger) spells(node uint32, window []byte) bool {
	if m.depth(node)*m.width != len(window) {
		return false
	}
	m.spelled = resize(m.spelled, len(window))
	m.spell(m.spelled, m.pathOf(node), node+1)
	return bytes.Equal(m.spelled, window)
}

func (m *merger) double() {
	old := m.slots
	m.slots = huge.Make[slot](2 * len(old))
	for _, s := range old {
		if s.node != 0 {
			m.place(s)
		}
	}
}

func (m *merger) place(s slot) {
	i := m.home(s.hash)
	for m.slots[i].node != 0 {
		i = m.nextSlot(i)
	}
	m.slots[i] = s
}
