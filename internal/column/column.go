// Package column holds the arrays that grammars, tries and scores are made of.
//
// A column is a plain slice, on the heap or in a memory map. A stored one also
// has a guard, which checks each block the first time it is read, so that a
// point query pays for a few blocks and not for the file.
//
// A failed check panics, which keeps error returns out of inner loops. Every
// entry point that reads stored columns turns that back into an error with
// [Catch].
package column

import (
	"sync"
	"sync/atomic"
)

// BlockSize is the number of bytes that one check covers.
const BlockSize = 1 << blockShift

const blockShift = 14

// Of is an immutable array of T, which must hold no pointers and no padding.
// The zero value is empty.
type Of[T Fixed] struct {
	data  []T
	guard *guard
	size  int // bytes per element
}

// Raw is a column whose element type is not known, as storage sees it.
type Raw = Of[byte]

// New wraps a slice that needs no checks. The caller must not change it later.
func New[T Fixed](data []T) Of[T] { return Of[T]{data: data, size: sizeOf[T]()} }

// Guarded wraps bytes that may be read only after check has accepted their
// block. Check gets the block's index and its part of data, which it may also
// fill. It is never called again for a block it has accepted, nor twice at once
// for the same block.
func Guarded(data []byte, check func(block int, data []byte) error) Raw {
	blocks := (len(data) + BlockSize - 1) / BlockSize
	return Raw{data: data, size: 1, guard: &guard{data: data, check: check, passed: make([]atomic.Bool, blocks)}}
}

// Len returns the number of elements.
func (c *Of[T]) Len() int { return len(c.data) }

// At returns element i.
func (c *Of[T]) At(i int) T {
	if c.guard != nil {
		c.guard.require(i*c.size, (i+1)*c.size)
	}
	return c.data[i]
}

// Slice returns elements [lo, hi), which the caller must not change.
func (c *Of[T]) Slice(lo, hi int) []T {
	part := c.data[lo:hi:len(c.data)]
	if c.guard != nil && lo < hi {
		c.guard.require(lo*c.size, hi*c.size)
	}
	return part[:len(part):len(part)]
}

// All returns every element. The caller must not change them.
func (c *Of[T]) All() []T {
	if c.guard != nil && !c.guard.whole.Load() {
		c.guard.require(0, len(c.guard.data))
		c.guard.whole.Store(true)
	}
	return c.data
}

type guard struct {
	data   []byte
	check  func(block int, data []byte) error
	passed []atomic.Bool
	whole  atomic.Bool
	locks  [16]sync.Mutex // striped, so that workers check different blocks at once
}

// require checks the blocks that hold bytes [lo, hi).
func (g *guard) require(lo, hi int) {
	for block := lo >> blockShift; block <= (hi-1)>>blockShift; block++ {
		if !g.passed[block].Load() {
			g.pass(block)
		}
	}
}

func (g *guard) pass(block int) {
	lock := &g.locks[block%len(g.locks)]
	lock.Lock()
	defer lock.Unlock()
	if g.passed[block].Load() {
		return
	}
	lo := block << blockShift
	if err := g.check(block, g.data[lo:min(lo+BlockSize, len(g.data))]); err != nil {
		panic(failure{err})
	}
	g.passed[block].Store(true)
}
