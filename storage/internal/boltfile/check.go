package boltfile

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"path"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
)

// Check makes sure that bbolt can write to the file safely: every tree is well
// formed and in order, and every page has exactly one use.
//
// Given the name of a top-level bucket, it enters no other one, and so cannot
// tell whether pages have leaked.
func (f *File) Check(ctx context.Context, only []byte) error {
	c := checker{file: f, only: only, used: make([]uint64, (f.pages+63)/64), waiting: []subtree{{root: f.root}}}
	for len(c.waiting) > 0 {
		if err := ctx.Err(); err != nil {
			return err
		}
		next := c.waiting[len(c.waiting)-1]
		c.waiting = c.waiting[:len(c.waiting)-1]
		if err := c.visit(next); err != nil {
			return fmt.Errorf("bucket /%s: %w", next.bucket, err)
		}
	}
	if err := c.checkFreelist(); err != nil {
		return fmt.Errorf("freelist: %w", err)
	}
	return nil
}

// Free returns the bytes of the file that hold nothing.
func (f *File) Free() (int64, error) {
	_, ids, err := f.readFreelist()
	return int64(len(ids)/8)*f.pageSize + f.Size - f.Used(), err
}

type checker struct {
	file    *File
	only    []byte
	used    []uint64 // a bit per page
	claimed uint64
	waiting []subtree
}

// A subtree's keys start with first and stay below limit, where those are set.
type subtree struct {
	bucket       string
	root         uint64
	depth        int
	first, limit []byte
}

func (c *checker) visit(tree subtree) error {
	n, err := c.file.readNode(tree.root)
	if err != nil {
		return err
	}
	if err := c.claim(n.id, n.Size); err != nil {
		return err
	}
	if !tree.admits(n.entries) {
		return column.Damagef("page %d is out of order", n.id)
	}
	for i, e := range n.entries {
		switch {
		case n.kind == branchPage:
			child := subtree{tree.bucket, e.child, tree.depth + 1, e.key, tree.limit}
			if i+1 < len(n.entries) {
				child.limit = n.entries[i+1].key
			}
			c.waiting = append(c.waiting, child)
		case e.bucket && (c.only == nil || tree.bucket != "" || bytes.Equal(e.key, c.only)):
			child, err := c.file.openBucket(n, e.value)
			if err != nil {
				return fmt.Errorf("key %s: %w", printable(e.key), err)
			}
			if !child.Inline() {
				c.waiting = append(c.waiting, subtree{bucket: path.Join(tree.bucket, printable(e.key)), root: child.root, depth: tree.depth + 1})
			}
		}
	}
	return nil
}

// admits demands the very key that the parent has for the page, since bbolt
// finds the parent's entry by it when it rewrites the page.
func (t subtree) admits(entries []entry) bool {
	if t.depth > maxDepth {
		return false
	}
	if t.first == nil {
		return true
	}
	return len(entries) > 0 && bytes.Equal(entries[0].key, t.first) &&
		(t.limit == nil || bytes.Compare(entries[len(entries)-1].key, t.limit) < 0)
}

func (c *checker) claim(first uint64, size int64) error {
	for i := range uint64(size / c.file.pageSize) {
		id := first + i
		if id < 2 || id >= c.file.pages {
			return column.Damagef("page %d is outside the file's %d pages", id, c.file.pages)
		}
		if c.used[id/64]&(1<<(id%64)) != 0 {
			return column.Damagef("page %d is used twice", id)
		}
		c.used[id/64] |= 1 << (id % 64)
		c.claimed++
	}
	return nil
}

func (c *checker) checkFreelist() error {
	if c.file.freelist == noFreelist {
		return nil
	}
	p, ids, err := c.file.readFreelist()
	if err != nil {
		return err
	}
	if err := c.claim(p.id, p.Size); err != nil {
		return err
	}
	for id := range slices.Chunk(ids, 8) {
		if err := c.claim(le.Uint64(id), c.file.pageSize); err != nil {
			return err
		}
	}
	if lost := c.file.pages - 2 - c.claimed; c.only == nil && lost > 0 {
		return column.Damagef("%d pages are neither used nor free", lost)
	}
	return nil
}

// readFreelist returns the list's page and its page ids, 8 bytes each.
func (f *File) readFreelist() (p page, ids []byte, err error) {
	if f.freelist == noFreelist {
		return p, nil, nil
	}
	if p, err = f.readPage(f.freelist); err != nil {
		return p, nil, err
	}
	start, count := int64(headerSize), uint64(p.count)
	if count == 0xFFFF { // the real count comes first
		start, count = headerSize+8, le.Uint64(p.head[headerSize:])
	}
	if p.kind != freelistPage || count > f.pages {
		return p, nil, p.malformed()
	}
	ids, err = f.part(p, start, int64(count)*8)
	return p, ids, err
}

func printable(key []byte) string {
	if bytes.ContainsFunc(key, func(r rune) bool { return r <= ' ' || r > '~' || r == '.' || r == '/' }) {
		return hex.EncodeToString(key)
	}
	return string(key)
}
