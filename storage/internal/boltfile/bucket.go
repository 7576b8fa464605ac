package boltfile

import (
	"bytes"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
)

// maxDepth is more than any real tree has, and stops a branch that leads to itself.
const maxDepth = 64

// A Bucket is a tree of keys. It remembers the pages that it has read.
type Bucket struct {
	// Sequence is bbolt's counter, which is kept in the parent's page.
	Sequence uint64

	file   *File
	root   uint64
	inline *node
	nodes  map[uint64]*node
}

// Root returns the bucket that holds the top-level buckets.
func (f *File) Root() *Bucket { return &Bucket{file: f, root: f.root} }

// Inline reports whether the bucket lies in its parent's page. Its values then
// move whenever a neighbour changes; otherwise they stay until it does.
func (b *Bucket) Inline() bool { return b.inline != nil }

// Bucket returns the nested bucket with the given name, or nil.
func (b *Bucket) Bucket(name []byte) (*Bucket, error) {
	n, e, err := b.find(name)
	if e == nil || !e.bucket {
		return nil, err
	}
	return b.file.openBucket(n, e.value)
}

// Value returns where the value of key lies, or the zero Extent.
func (b *Bucket) Value(key []byte) (Extent, error) {
	_, e, err := b.find(key)
	if e == nil || e.bucket {
		return Extent{}, err
	}
	return e.value, nil
}

func (f *File) openBucket(parent *node, value Extent) (*Bucket, error) {
	if value.Size < bucketHeaderSize {
		return nil, parent.malformed()
	}
	header, err := f.part(parent.page, value.Offset-parent.Offset, bucketHeaderSize)
	if err != nil {
		return nil, err
	}
	b := &Bucket{file: f, root: le.Uint64(header), Sequence: le.Uint64(header[8:])}
	if b.root == 0 {
		b.inline, err = f.readInline(Extent{value.Offset + bucketHeaderSize, value.Size - bucketHeaderSize})
	} else if value.Size != bucketHeaderSize {
		err = parent.malformed()
	}
	if err != nil {
		return nil, err
	}
	return b, nil
}

// find returns the entry of key and its leaf, or nil.
func (b *Bucket) find(key []byte) (*node, *entry, error) {
	id := b.root
	for range maxDepth {
		n, err := b.node(id)
		if err != nil {
			return nil, nil, err
		}
		i, found := slices.BinarySearchFunc(n.entries, key, func(e entry, key []byte) int { return bytes.Compare(e.key, key) })
		switch {
		case n.kind == leafPage && found:
			return n, &n.entries[i], nil
		case n.kind == leafPage:
			return nil, nil, nil
		case !found && i > 0:
			i--
		}
		id = n.entries[i].child
	}
	return nil, nil, column.Damagef("page %d is part of a loop", id)
}

func (b *Bucket) node(id uint64) (*node, error) {
	if b.inline != nil {
		return b.inline, nil
	}
	if n := b.nodes[id]; n != nil {
		return n, nil
	}
	n, err := b.file.readNode(id)
	if err != nil {
		return nil, err
	}
	if b.nodes == nil {
		b.nodes = map[uint64]*node{}
	}
	b.nodes[id] = n
	return n, nil
}
