package storage

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

// A Snapshot is one committed state of a store. It is safe for concurrent use.
type Snapshot struct {
	volume     *volume
	generation uint64
	names      []string
	groups     []*group // in the order of names

	_    [64]byte // keeps the much-written count off the cache line of the rest
	refs atomic.Int64
}

// freed marks the count of a dead snapshot. It is so far below zero that late
// attempts to take a reference all see a negative number.
const freed = math.MinInt64 / 2

// hold gives s its first reference, and keeps its file open and its groups stored.
func (s *Snapshot) hold() {
	s.refs.Store(1)
	lifetimes.Lock()
	defer lifetimes.Unlock()
	s.volume.refs++
	for _, g := range s.groups {
		s.volume.held[g]++
	}
}

// Release gives up the snapshot. Call it once for each call of [Store.Snapshot],
// and then read none of its arrays, unless a snapshot that is still held has
// the same [Snapshot.Version] of their group.
func (s *Snapshot) Release() {
	if s.refs.Add(-1) == 0 {
		s.free()
	}
}

func (s *Snapshot) free() {
	if !s.refs.CompareAndSwap(0, freed) {
		return // a reader has just taken it, and will free it in turn
	}
	lifetimes.Lock()
	for _, g := range s.groups {
		if s.volume.held[g]--; s.volume.held[g] == 0 {
			delete(s.volume.held, g)
		}
	}
	lifetimes.Unlock()
	_ = s.volume.release() // every commit is on disk already, so a failed close loses nothing
}

// Version returns a number that is never used again once the group is
// rewritten, or moved by [Store.Compact]. It is 0 if there is no such group.
func (s *Snapshot) Version(name string) uint64 {
	if g := s.find(name); g != nil {
		return g.version
	}
	return 0
}

// Group returns the named group, whose maps the caller must not change. Its
// arrays check themselves as they are read, so read them under [column.Catch].
// A missing group is an [ErrCorrupt]: ask Version about one that may be absent.
func (s *Snapshot) Group(name string) (column.Group, error) {
	if s.refs.Load() < 0 {
		return column.Group{}, named(s.volume.name, ErrClosed)
	}
	g := s.find(name)
	if g == nil {
		return column.Group{}, named(s.volume.name, fmt.Errorf("%w: group %q is missing", ErrCorrupt, name))
	}
	return g.open()
}

func (s *Snapshot) find(name string) *group {
	if s != nil {
		if i, found := slices.BinarySearch(s.names, name); found {
			return s.groups[i]
		}
	}
	return nil
}

// Usage says where the bytes of a store go.
type Usage struct {
	// File is the size of the file and Free the part of it that holds nothing.
	// For an embedded store both describe the application's whole database.
	File, Free int64
	// Groups holds the size of each array, by group and array name.
	Groups map[string]map[string]int64
}

// Usage measures the snapshot's arrays, and the file as it is now.
func (s *Snapshot) Usage() (Usage, error) {
	if s.refs.Load() < 0 {
		return Usage{}, named(s.volume.name, ErrClosed)
	}
	usage := Usage{Groups: make(map[string]map[string]int64, len(s.groups))}
	for _, g := range s.groups {
		found, err := g.contents()
		if err != nil {
			return Usage{}, err
		}
		sizes := make(map[string]int64, len(found.arrays))
		for _, a := range found.arrays {
			sizes[a.name] = a.size
		}
		usage.Groups[g.name] = sizes
	}
	err := s.volume.inspect(func(file *boltfile.File) (err error) {
		usage.File = file.Size
		usage.Free, err = file.Free()
		return err
	})
	return usage, named(s.volume.name, err)
}
