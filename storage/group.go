package storage

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

var lastVersion atomic.Uint64

// A group is one stored version of a named group, which all the snapshots that
// have it share.
type group struct {
	groupEntry
	version uint64
	finder  *finder // until the contents are found

	finding, opening sync.Once
	found            contents
	err              error
	columns          column.Group
}

// contents are a group's numbers, and the places of its arrays.
type contents struct {
	numbers map[string]int64
	arrays  []*array
}

// newGroup finds the arrays at once unless the file cannot change, so that no
// query needs a transaction.
func newGroup(entry groupEntry, f *finder) *group {
	g := &group{groupEntry: entry, version: lastVersion.Add(1), finder: f}
	if !f.volume.immutable {
		_, _ = g.contents() // damage to one group is an error only to its readers
	}
	return g
}

func (g *group) contents() (contents, error) {
	g.finding.Do(func() {
		g.found, g.err = g.finder.findGroup(g.groupEntry)
		g.finder = nil
	})
	return g.found, g.err
}

func (g *group) open() (column.Group, error) {
	found, err := g.contents()
	if err != nil {
		return column.Group{}, err
	}
	g.opening.Do(func() { g.columns = found.guarded() })
	return g.columns, nil
}

// guarded returns the contents as columns of which no block is checked yet.
func (c contents) guarded() column.Group {
	columns := make(map[string]column.Raw, len(c.arrays))
	for _, a := range c.arrays {
		columns[a.name] = a.guarded()
	}
	return column.Group{Columns: columns, Numbers: c.numbers}
}

// A finder looks up arrays in one state of a file.
type finder struct {
	volume *volume
	file   *boltfile.File
	mu     sync.Mutex
	arrays *boltfile.Bucket
}

func (f *finder) findGroup(entry groupEntry) (contents, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	stored := &array{volume: f.volume, group: entry.name, id: entry.id, size: entry.size, isDescriptor: true}
	if err := f.findSegments(stored); err != nil {
		return contents{}, err
	}
	data := make([]byte, stored.size)
	for block := range blocks(stored.size) {
		if err := stored.read(block, blockOf(data, block)); err != nil {
			return contents{}, err
		}
	}
	d, err := decodeDescriptor(data, entry.arrays)
	if err != nil {
		return contents{}, stored.failed(0, err)
	}
	found := contents{numbers: make(map[string]int64, len(d.numbers))}
	for _, number := range d.numbers {
		found.numbers[number.name] = number.value
	}
	for i, size := range d.sizes {
		a := &array{volume: f.volume, group: entry.name, name: size.name, id: entry.id + 1 + uint64(i), size: size.value}
		if err := f.findSegments(a); err != nil {
			return contents{}, err
		}
		found.arrays = append(found.arrays, a)
	}
	return found, nil
}

func (f *finder) findSegments(a *array) error {
	if a.size < 0 || a.size > f.file.Used() || a.size != int64(int(a.size)) {
		return a.failed(0, fmt.Errorf("%w: %d bytes cannot be in this file", ErrCorrupt, a.size))
	}
	for left := a.size; left > 0; {
		i := len(a.segments)
		s, err := f.findSegment(segmentKey(a.id, i))
		if err != nil {
			return a.failed(i, err)
		}
		a.segments = append(a.segments, s)
		full := a.segments[0].data.Size
		if s.data.Size != min(full, left) || full < a.size && full%column.BlockSize != 0 {
			return a.failed(i, fmt.Errorf("%w: the segment has a wrong size", ErrCorrupt))
		}
		left -= s.data.Size
	}
	return nil
}

func (f *finder) findSegment(key []byte) (s segment, err error) {
	bucket, err := f.arrays.Bucket(key)
	if err != nil {
		return s, err
	}
	if bucket == nil {
		return s, fmt.Errorf("%w: the bucket is missing", ErrCorrupt)
	}
	if s.data, err = bucket.Value([]byte(dataKey)); err != nil {
		return s, err
	}
	if s.sums, err = bucket.Value([]byte(sumsKey)); err != nil {
		return s, err
	}
	if s.data.Size == 0 || s.sums.Size != int64(sumSize*blocks(s.data.Size)) {
		return s, fmt.Errorf("%w: the bytes or their checksums are missing", ErrCorrupt)
	}
	if bucket.Inline() {
		s.copied, err = f.file.Read(s.whole())
	}
	return s, err
}
