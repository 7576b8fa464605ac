// Package storage keeps named groups of arrays in a bbolt database, and reads
// them in place.
//
// A [Store] is a file of its own, or one bucket of an application's database.
// Readers take a [Snapshot], which never changes and never waits for a writer.
// A writer adds arrays beside the live ones and then commits a manifest that
// names them, so a failure at any point leaves the old state or the new one.
// Each block of an array is checked when it is first read: damage is an error,
// and opening costs the same whatever the arrays' size.
//
// Applications use package index, which builds on this one. docs/format.md
// describes the bytes.
package storage

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"sync/atomic"
	"time"

	"github.com/slpdb/slpdb/internal/column"
)

// FormatVersion is the version of the format that this package reads and writes.
const FormatVersion = 1

// The errors of this package wrap these.
var (
	// ErrCorrupt reports stored data that fails a checksum or an invariant.
	ErrCorrupt = column.ErrCorrupt
	// ErrVersion reports an index of another format version.
	ErrVersion = errors.New("unsupported format version")
	// ErrNotIndex reports a file or bucket that holds something else, or nothing.
	ErrNotIndex = errors.New("not an slpdb index")
	// ErrLocked reports a file that stayed in use until the timeout.
	ErrLocked = errors.New("index is locked")
	// ErrClosed reports the use of a store, snapshot or writer after its end.
	ErrClosed = errors.New("index is closed")
	// ErrReadOnly reports a write to a store that was opened for reading.
	ErrReadOnly = errors.New("index is open read-only")
)

const defaultTimeout = 5 * time.Second

// Options say how to open a file.
type Options struct {
	// ReadOnly shares the file with other readers. A writer has it alone.
	ReadOnly bool
	// Timeout bounds the wait for the file's lock. Zero means 5 seconds, and a
	// negative value no wait.
	Timeout time.Duration
}

func (o Options) timeout() time.Duration { return cmp.Or(o.Timeout, defaultTimeout) }

// A Store is an open index. It is safe for concurrent use.
type Store struct {
	history *history
	name    string
	closed  atomic.Bool
}

// Snapshot returns the newest committed state, which the caller must release.
// It does not allocate, and returns the same pointer until the next commit.
func (s *Store) Snapshot() (*Snapshot, error) {
	for !s.closed.Load() {
		if current := s.history.current.Load(); current != nil && current.refs.Add(1) > 0 {
			return current, nil
		}
	}
	return nil, named(s.name, ErrClosed)
}

// Closed reports whether Close has been called.
func (s *Store) Closed() bool { return s.closed.Load() }

// Close ends the use of the store, and makes a running write fail. It does not
// wait: snapshots stay readable, and the file locked, until the last is released.
// Closing again does nothing.
func (s *Store) Close() error {
	if s.closed.Swap(true) {
		return nil
	}
	return named(s.name, s.history.leave())
}

func requireLittleEndian() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return fmt.Errorf("%w: indexes need a little-endian machine", errors.ErrUnsupported)
	}
	return nil
}

// named puts the index's name before err, in place of any path that the system
// gave, which may be that of a temporary file.
func named(name string, err error) error {
	if err == nil {
		return nil
	}
	if system, ok := err.(*fs.PathError); ok {
		err = system.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// failpoint is set by tests, to fail or die at each step of a write.
var failpoint func(step string) error

func reach(step string) error {
	if failpoint == nil {
		return nil
	}
	return failpoint(step)
}
