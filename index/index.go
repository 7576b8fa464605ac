// Package index stores a repetitive collection as a grammar in one file, and
// slides patterns over it without decompressing.
//
// [Build] an index once, [Open] it, and ask: [Index.Search] lists a pattern's
// occurrences and [Index.Count] counts them. [Index.Add] stores a pattern's
// scores, after which a [Track] reads C[i] at any position. Results are exact.
//
// Records and positions count from 0, and ranges are half-open. An Index is safe
// for concurrent use: each call, and each whole loop over an iterator, sees one
// committed state, and changes are atomic. Long calls use the cores that
// GOMAXPROCS allows, and stop when their context is cancelled.
package index

import (
	"context"
	"sync/atomic"
	"time"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/storage"
)

// FormatVersion is the version of the file format that this package writes. It
// reads that one and all earlier ones.
const FormatVersion = storage.FormatVersion

// Options apply to an index while it is open. The zero value is a good default.
type Options struct {
	// ReadOnly shares the file with other readers, and needs no right to write.
	// Otherwise no other process can open it.
	ReadOnly bool
	// Timeout bounds the wait for another process's lock; 0 means a few seconds,
	// and less than 0 no wait.
	Timeout time.Duration
	// MaxMemory refuses a trie that might take more bytes than this to build;
	// 0 means what the machine has free.
	MaxMemory int64
	// Notify, if set, hears what a user should know but is no error, a line at a time.
	Notify func(message string)
}

func (o Options) notify(message string) {
	if o.Notify != nil {
		defer blameCaller()
		o.Notify(message)
	}
}

func (o Options) storage() storage.Options {
	return storage.Options{ReadOnly: o.ReadOnly, Timeout: o.Timeout}
}

// An Index is an open index.
type Index struct {
	name    string // its path or bucket
	store   *storage.Store
	options Options
	latest  atomic.Pointer[state] // valid only while its snapshot is held
}

// Open opens an index file. It reads only a few pages, whatever the file's size.
func Open(path string, options Options) (*Index, error) {
	store, err := storage.Open(path, options.storage())
	return opened(path, store, options, err)
}

// OpenIn opens the index that [BuildIn] put in a bucket of an application's own
// database. The index holds no transaction between calls. Close it before db.
func OpenIn(db *bbolt.DB, bucket string, options Options) (*Index, error) {
	store, err := storage.OpenIn(db, bucket)
	return opened(bucket, store, options, err)
}

func opened(name string, store *storage.Store, options Options, err error) (*Index, error) {
	if err != nil {
		return nil, err
	}
	ix := &Index{name: name, store: store, options: options}
	if err := ix.read(func(*state) error { return nil }); err != nil {
		store.Close()
		return nil, err
	}
	return ix, nil
}

// Close releases the index. Calls under way finish or fail with [ErrClosed], as
// all later ones do.
func (ix *Index) Close() error { return ix.store.Close() }

// Compact gives the file's free pages back to the system.
func (ix *Index) Compact(ctx context.Context) error {
	if ix.options.ReadOnly {
		return ErrReadOnly
	}
	return ix.store.Compact(ctx)
}

// Backup writes a consistent, compact copy of the index to a new file.
func (ix *Index) Backup(ctx context.Context, path string) error { return ix.store.Backup(ctx, path) }

// WithProgress returns a context under which long calls report that done of
// total units of a stage are finished. Total is 0 when it is not known. Report
// may be called often, and from several goroutines at once.
func WithProgress(ctx context.Context, report func(stage string, done, total int64)) context.Context {
	if report == nil {
		return progress.With(ctx, nil)
	}
	return progress.With(ctx, func(stage string, done, total int64) {
		defer blameCaller()
		report(stage, done, total)
	})
}
