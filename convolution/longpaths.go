package convolution

import (
	"slices"

	"github.com/slpdb/slpdb/internal/bitset"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
)

// A sapling is a forest that still grows. Its paths are the chains in which
// nodes happened to be added.
type sapling struct {
	symbols
	view
	window int
	starts bitset.Ranked // the first node of each path
	count  uint32
}

func newSapling(s symbols, window int) sapling {
	return sapling{symbols: s, view: view{width: s.packing().width}, window: window}
}

func (s *sapling) pathOf(node uint32) uint32 { return uint32(s.starts.Below(int(node)+1) - 1) }

func (s *sapling) depth(node uint32) int { return s.paths[s.pathOf(node)].depth(node, s.window) }

// grow adds a chain of nodes with these packed labels under parent, and returns the first.
func (s *sapling) grow(parent uint32, labels []byte) uint32 {
	first := s.count
	if parent == noNode || parent+1 != first {
		added := path{start: first, parent: parent, parentPath: noNode}
		if parent != noNode {
			added.parentPath, added.above = s.pathOf(parent), uint32(s.depth(parent))
		}
		s.paths = append(s.paths, added)
		s.starts.Push(int(first))
	}
	s.labels = append(s.labels, labels...)
	s.count = uint32(len(s.labels) / s.width)
	s.starts.Reach(int(s.count))
	return first
}

// A renumbering tells where a sapling's nodes went in its forest. They move in
// pieces of consecutive nodes.
type renumbering struct {
	pieces bitset.Ranked // the first node of each piece
	from   []uint32      // the same as a list, and then the number of nodes
	to     []uint32
}

func (r *renumbering) pieceOf(node uint32) int { return r.pieces.Below(int(node)+1) - 1 }

// move returns a node's new number, and how many nodes from it on move with it.
func (r *renumbering) move(node uint32) (to, count uint32) {
	piece := r.pieceOf(node)
	return r.to[piece] + node - r.from[piece], r.from[piece+1] - node
}

// decompose cuts the sapling into long paths, in time linear in its size.
func (s *sapling) decompose() (forest, *renumbering) {
	detours := s.detours()
	starts := bitset.New(int(s.count))
	copy(starts, s.starts.Set)
	for _, d := range detours {
		if d.parent+1 < s.count {
			starts.Add(int(d.parent) + 1)
		}
	}
	r := &renumbering{pieces: bitset.Rank(starts)}
	r.from, r.to = make([]uint32, 0, r.pieces.Len()+1), make([]uint32, r.pieces.Len())
	for node := range starts.All() {
		r.from = append(r.from, uint32(node))
	}
	r.from = append(r.from, s.count)

	next := make([]uint32, r.pieces.Len()) // by piece: the one that continues it, or 0
	continues := bitset.New(r.pieces.Len())
	for _, d := range detours {
		piece := r.pieceOf(d.start)
		next[r.pieceOf(d.parent)] = uint32(piece)
		continues.Add(piece)
	}

	paths := make([]path, 0, r.pieces.Len()-len(detours)+1)
	pathOf := make([]uint32, r.pieces.Len())
	labels := huge.Make[byte](len(s.labels))[:0]
	for head := range r.pieces.Len() {
		if continues.Has(head) {
			continue
		}
		long := path{start: uint32(len(labels) / s.width), parent: noNode, parentPath: noNode}
		if parent := s.parentOf(r.from[head]); parent != noNode {
			long.parent, _ = r.move(parent)
			long.parentPath, long.above = pathOf[r.pieceOf(parent)], uint32(s.depth(parent))
		}
		for piece := head; ; {
			r.to[piece], pathOf[piece] = uint32(len(labels)/s.width), uint32(len(paths))
			labels = append(labels, s.labels[int(r.from[piece])*s.width:int(r.from[piece+1])*s.width]...)
			if piece = int(next[piece]); piece == 0 {
				break
			}
		}
		paths = append(paths, long)
	}
	paths = append(paths, path{start: s.count, parent: noNode, parentPath: noNode})
	return forest{symbols: s.symbols, paths: column.New(paths), labels: packed{s.packing(), column.New(labels)}}, r
}

func (s *sapling) parentOf(node uint32) uint32 {
	if s.starts.Has(int(node)) {
		return s.paths[s.pathOf(node)].parent
	}
	return node - 1
}

// detours returns the paths that lead deeper than the rest of their parent's
// path and than their siblings. Children are younger than their parents, so one
// pass from the last node to the first knows every height in time.
func (s *sapling) detours() []path {
	forks := bitset.New(int(s.count))
	for _, p := range s.paths {
		if p.parent != noNode {
			forks.Add(int(p.parent))
		}
	}
	ranked, pending := bitset.Rank(forks), slices.Collect(forks.All())
	tallest := make([]struct{ path, height uint32 }, len(pending)) // by fork, among the paths under it

	var detours []path
	end := s.count
	for i, p := range slices.Backward(s.paths) {
		height := uint32(0) // of the subtree at end
		for len(pending) > 0 && uint32(pending[len(pending)-1]) >= p.start {
			fork := len(pending) - 1
			below := uint32(pending[fork]) + 1
			height, end, pending = height+end-below, below, pending[:fork]
			if child := tallest[fork]; child.height > height {
				detours, height = append(detours, s.paths[child.path]), child.height
			}
		}
		height, end = height+end-p.start, p.start
		if p.parent != noNode {
			if best := &tallest[ranked.Below(int(p.parent))]; height >= best.height {
				best.path, best.height = uint32(i), height
			}
		}
	}
	return detours
}
