// Package avl holds texts as AVL grammars (Rytter, "Application of Lempel-Ziv
// factorization to the approximation of grammar-based compression"): immutable
// trees that share their nodes, and whose siblings differ in height by at most
// one. A tree of N symbols is at most 1.45 log₂ N + 1 high, and no function here
// recurses deeper than that.
package avl

import "math/bits"

// A Tree is a text in a [Forest].
type Tree uint32

// Empty is the empty text.
const Empty Tree = 0

// A Forest holds the nodes of trees, fewer than 2^32. The zero value is ready to use.
type Forest struct {
	pages [][]node // pages, so that growing copies nothing
	size  int
}

const pageNodes = 1 << 12

type node struct {
	left, right Tree // in a leaf, the halves of the symbol
	length      int64
	height      int
}

// Size returns the number of nodes made.
func (f *Forest) Size() int { return f.size }

// Length returns the number of symbols in a tree.
func (f *Forest) Length(t Tree) int64 { return f.at(t).length }

// Leaf returns a new tree of one symbol.
func (f *Forest) Leaf(symbol int64) Tree {
	return f.add(node{left: Tree(symbol), right: Tree(symbol >> 32), length: 1, height: 1})
}

// Join returns the text of left and then that of right. It makes a number of
// nodes in proportion to the difference of their heights.
func (f *Forest) Join(left, right Tree) Tree {
	l, r := f.at(left), f.at(right)
	switch {
	case left == Empty:
		return right
	case right == Empty:
		return left
	case l.height > r.height+1:
		return f.rotated(l.left, f.Join(l.right, right))
	case r.height > l.height+1:
		return f.rotated(f.Join(left, r.left), r.right)
	}
	return f.pair(left, right)
}

// Push appends t to a text that is kept as trees of falling height, and returns those.
func (f *Forest) Push(pieces []Tree, t Tree) []Tree {
	for {
		// Joining the low pieces among themselves first touches t's edge only once.
		low, n := Empty, len(pieces)
		for ; n > 0 && f.at(pieces[n-1]).height <= f.at(t).height; n-- {
			low = f.Join(pieces[n-1], low)
		}
		if low == Empty {
			return append(pieces, t)
		}
		pieces, t = pieces[:n], f.Join(low, t)
	}
}

// Slice returns the part of t that lies in [from, to), in O(log(to - from)) new nodes.
func (f *Forest) Slice(t Tree, from, to int64) Tree {
	n := f.at(t)
	switch {
	case max(from, 0) >= min(to, n.length):
		return Empty
	case from <= 0 && to >= n.length:
		return t
	}
	split := f.Length(n.left)
	return f.Join(f.Slice(n.left, from, to), f.Slice(n.right, from-split, to-split))
}

// Repeat returns the first length symbols of endless copies of t, which must not be empty.
func (f *Forest) Repeat(t Tree, length int64) Tree {
	copies := uint64(length / f.Length(t))
	result := f.Slice(t, 0, length%f.Length(t))
	for bit := range bits.Len64(copies) {
		if bit > 0 {
			t = f.pair(t, t)
		}
		if copies>>bit&1 == 1 {
			result = f.Join(t, result)
		}
	}
	return result
}

// Exporter returns a function that copies any non-empty tree made so far into
// another grammar. It calls leaf or pair at most once a node, parts before wholes.
func Exporter[T ~uint32](f *Forest, leaf func(symbol int64) T, pair func(left, right T) T) func(Tree) T {
	made, done := make([]T, f.size+1), make([]bool, f.size+1)
	var export func(Tree) T
	export = func(t Tree) T {
		switch n := f.at(t); {
		case done[t]:
		case n.height == 1:
			made[t] = leaf(int64(n.left) | int64(n.right)<<32)
		default:
			made[t] = pair(export(n.left), export(n.right))
		}
		done[t] = true
		return made[t]
	}
	return export
}

// rotated joins trees whose heights differ by at most two.
func (f *Forest) rotated(left, right Tree) Tree {
	switch l, r := f.at(left), f.at(right); {
	case l.height > r.height+1:
		if inner := f.at(l.right); inner.height > f.at(l.left).height {
			return f.pair(f.pair(l.left, inner.left), f.pair(inner.right, right))
		}
		return f.pair(l.left, f.pair(l.right, right))
	case r.height > l.height+1:
		if inner := f.at(r.left); inner.height > f.at(r.right).height {
			return f.pair(f.pair(left, inner.left), f.pair(inner.right, r.right))
		}
		return f.pair(f.pair(left, r.left), r.right)
	}
	return f.pair(left, right)
}

func (f *Forest) pair(left, right Tree) Tree {
	l, r := f.at(left), f.at(right)
	return f.add(node{left: left, right: right, length: l.length + r.length, height: 1 + max(l.height, r.height)})
}

func (f *Forest) add(n node) Tree {
	if f.size%pageNodes == 0 {
		f.pages = append(f.pages, make([]node, pageNodes))
	}
	f.pages[f.size/pageNodes][f.size%pageNodes] = n
	f.size++
	return Tree(f.size)
}

func (f *Forest) at(t Tree) node {
	if t == Empty {
		return node{}
	}
	return f.pages[(t-1)/pageNodes][(t-1)%pageNodes]
}
