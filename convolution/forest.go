package convolution

import (
	"sort"

	"github.com/slpdb/slpdb/internal/column"
)

// noNode is the parent of a root.
const noNode = ^uint32(0)

// A path is a chain of consecutively numbered nodes, each the child of the one
// before. It ends where the next path starts.
type path struct {
	start      uint32
	parent     uint32 // of the first node
	parentPath uint32
	above      uint32 // the first node's ancestors, counted up to the forest's window
}

// depth counts a node of the path and its ancestors, up to window.
func (p path) depth(node uint32, window int) int {
	return min(window, int(p.above)+int(node-p.start)+1)
}

// symbols describes the symbols that a text may hold.
type symbols struct{ low, high int64 }

func (s symbols) areBytes() bool { return s.low >= 0 && s.high <= 255 }

func (s symbols) has(symbol int64) bool { return s.low <= symbol && symbol <= s.high }

// packing leaves bytes as they are, so that the kernels read them in place.
func (s symbols) packing() packing {
	if s.areBytes() {
		return packing{width: 1}
	}
	return packingOf(s.low, s.high)
}

// A forest is a set of tries cut into long paths: below each node, the path
// that it is on goes at least as deep as any other. A path comes after its
// parent's. It takes O(nodes) space whatever the window.
type forest struct {
	symbols
	paths  column.Of[path] // ends with one that only marks the end of the nodes
	labels packed
	texts  *ownerTexts // if set, it gives the labels
}

func (f *forest) nodes() int {
	if f.texts != nil {
		return int(f.paths.At(f.paths.Len() - 1).start)
	}
	return f.labels.len()
}

// A view is the part of a forest that spelling needs, with every block checked.
type view struct {
	paths  []path
	labels []byte
	width  int
}

func (f *forest) view() view { return view{f.paths.All(), f.labels.data.All(), f.labels.width} }

func (v *view) pathOf(node uint32) int {
	return sort.Search(len(v.paths), func(i int) bool { return v.paths[i].start > node }) - 1
}

// spell fills the end of dst with the packed labels that lead down to node end-1
// of path p, and returns the bytes left unfilled because a root came first.
func (v *view) spell(dst []byte, p, end uint32) int {
	rest := len(dst)
	for {
		on := &v.paths[p]
		labels := v.labels[int(on.start)*v.width : int(end)*v.width]
		if len(labels) >= rest {
			copy(dst[:rest], labels[len(labels)-rest:])
			return 0
		}
		if len(labels) == 0 {
			column.Corrupt("a path of the trie is empty")
		}
		rest -= copy(dst[rest-len(labels):], labels)
		if on.parent == noNode {
			return rest
		}
		p, end = on.parentPath, on.parent+1
	}
}

// speller returns one goroutine's way to spell, wherever the labels are, and what to call after its last use.
func (f *forest) speller(v *view) (spell func(dst []byte, p, end uint32) int, done func()) {
	if f.texts == nil {
		return v.spell, func() {}
	}
	r := f.texts.reader(v)
	return r.spell, func() { f.texts.readers.Put(r) }
}
