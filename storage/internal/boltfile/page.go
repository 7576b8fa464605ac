package boltfile

import (
	"bytes"

	"github.com/slpdb/slpdb/internal/column"
)

const (
	headerSize       = 16 // of a page: id, kind, count, overflow
	elementSize      = 16
	bucketHeaderSize = 16 // root page, sequence
	maxKeySize       = 32768

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
)

// A page is a header and the bytes that it governs: a run of whole pages, or
// the rest of an inline bucket's value.
type page struct {
	Extent
	id    uint64 // 0 if inline
	kind  uint16
	count int64
	head  []byte // the first bytes; a large value is never read
}

// An entry is a key and what it leads to.
type entry struct {
	key    []byte
	child  uint64 // in a branch
	value  Extent // in a leaf
	bucket bool
}

// A node is a branch or leaf whose entries lie in order within its page.
type node struct {
	page
	entries []entry
}

func (f *File) readPage(id uint64) (page, error) {
	if id < 2 || id >= f.pages {
		return page{}, column.Damagef("page %d is outside the file's %d pages", id, f.pages)
	}
	p, overflow, err := f.readHeader(Extent{int64(id) * f.pageSize, f.pageSize}, id)
	if err == nil && overflow >= f.pages-id {
		err = column.Damagef("page %d runs past the end of the file", id)
	}
	p.Size += int64(overflow) * f.pageSize
	return p, err
}

func (f *File) readHeader(at Extent, id uint64) (p page, overflow uint64, err error) {
	head, err := f.Read(Extent{at.Offset, min(at.Size, f.pageSize)})
	if err != nil {
		return p, 0, err
	}
	if len(head) < headerSize || le.Uint64(head) != id {
		return p, 0, column.Damagef("the page at byte %d has a wrong header", at.Offset)
	}
	p = page{Extent: at, id: id, kind: le.Uint16(head[8:]), count: int64(le.Uint16(head[10:])), head: head}
	return p, uint64(le.Uint32(head[12:])), nil
}

// part returns size bytes that start offset bytes into p.
func (f *File) part(p page, offset, size int64) ([]byte, error) {
	switch {
	case offset+size > p.Size:
		return nil, p.malformed()
	case offset+size <= int64(len(p.head)):
		return p.head[offset : offset+size], nil
	}
	return f.Read(Extent{p.Offset + offset, size})
}

func (p page) malformed() error { return column.Damagef("the page at byte %d is malformed", p.Offset) }

func (f *File) readNode(id uint64) (*node, error) {
	p, err := f.readPage(id)
	if err != nil {
		return nil, err
	}
	return f.parse(p)
}

func (f *File) readInline(at Extent) (*node, error) {
	p, overflow, err := f.readHeader(at, 0)
	if err != nil {
		return nil, err
	}
	if p.kind != leafPage || overflow != 0 {
		return nil, p.malformed()
	}
	return f.parse(p)
}

// parse relies on bbolt packing keys and values without gaps, which makes each
// position a check on the sizes before it.
func (f *File) parse(p page) (*node, error) {
	if p.kind != leafPage && (p.kind != branchPage || p.count == 0) {
		return nil, p.malformed()
	}
	elements, err := f.part(p, headerSize, p.count*elementSize)
	if err != nil {
		return nil, err
	}
	n := &node{page: p, entries: make([]entry, p.count)}
	next := headerSize + p.count*elementSize
	for i := range n.entries {
		e, element := &n.entries[i], elements[i*elementSize:]
		var flags uint32
		if p.kind == leafPage {
			flags, element = le.Uint32(element), element[4:]
			e.bucket, e.value.Size = flags == 1, int64(le.Uint32(element[8:]))
		} else {
			e.child = le.Uint64(element[8:])
		}
		start := int64(headerSize+i*elementSize) + int64(le.Uint32(element))
		keySize := int64(le.Uint32(element[4:]))
		if start != next || keySize == 0 || keySize > maxKeySize || flags > 1 || e.bucket && p.id == 0 {
			return nil, p.malformed()
		}
		if e.key, err = f.part(p, start, keySize); err != nil {
			return nil, err
		}
		e.value.Offset = p.Offset + start + keySize
		next += keySize + e.value.Size
		if next > p.Size || i > 0 && bytes.Compare(n.entries[i-1].key, e.key) >= 0 {
			return nil, p.malformed()
		}
	}
	return n, nil
}
