package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

type bucketOf struct {
	db   *bbolt.DB
	name string
}

// embeddedIndexes has an entry for as long as a store or snapshot of it lives,
// so that no writer deletes what another store's snapshot reads. It is guarded
// by lifetimes.
var embeddedIndexes map[bucketOf]*history

// OpenIn opens the index in a top-level bucket of the application's database.
//
// The store holds no transaction between calls, and reading a snapshot needs
// none. Its other calls take transactions, so do not make them from inside one.
// Until the store is closed and its snapshots are released, keep db open and
// leave the bucket alone; Close does not close db. Stores on the same bucket
// see each other's commits.
func OpenIn(db *bbolt.DB, bucket string) (*Store, error) {
	return embed(db, bucket, func(h *history) error {
		if h.current.Load() != nil {
			return nil
		}
		return named(h.volume.name, h.exclusively(context.Background(), h.refresh))
	})
}

// CreateIn makes an index from what fill writes, in a top-level bucket of the
// application's database, and opens it as [OpenIn] does.
//
// If the bucket exists, the error wraps [fs.ErrExist], unless replace is set
// and the bucket holds an index that this version can open.
func CreateIn(ctx context.Context, db *bbolt.DB, bucket string, replace bool, fill func(*Writer) error) (*Store, error) {
	return embed(db, bucket, func(h *history) error {
		return h.exclusively(ctx, func() error {
			if err := h.claimBucket(ctx, replace); err != nil {
				return named(h.volume.name, err)
			}
			return h.write(&Writer{ctx: ctx}, fill)
		})
	})
}

func (h *history) claimBucket(ctx context.Context, replace bool) error {
	if err := h.volume.prepare(ctx); err != nil {
		return err
	}
	switch err := h.refresh(); {
	case absent(err), err == nil && replace:
		return nil
	case err == nil:
		return fs.ErrExist
	case errors.Is(err, ErrNotIndex), errors.Is(err, ErrVersion), errors.Is(err, ErrCorrupt):
		return fmt.Errorf("%w and is not replaced: %w", fs.ErrExist, err)
	default:
		return err
	}
}

// embed returns a store on the bucket's history, once start has accepted it.
func embed(db *bbolt.DB, bucket string, start func(*history) error) (s *Store, err error) {
	if db == nil || bucket == "" {
		return nil, fmt.Errorf("%w: an embedded index needs a database and a bucket name", fs.ErrInvalid)
	}
	name := fmt.Sprintf("%s, bucket %q", db.Path(), bucket)
	if err := requireLittleEndian(); err != nil {
		return nil, named(name, err)
	}
	if db.Path() == "" {
		return nil, fmt.Errorf("bucket %q: %w: so is its database", bucket, ErrClosed)
	}
	file, err := openFile(db.Path(), os.O_RDONLY, 0)
	if err != nil {
		return nil, named(name, err)
	}
	h := join(&volume{name: name, bucket: bucket, db: db, file: file, embedded: true, held: map[*group]int{}})
	if h.volume.file != file {
		_ = file.Close()
	}
	defer func() {
		if s == nil {
			_ = h.leave()
		}
	}()
	if err := start(h); err != nil {
		return nil, err
	}
	return &Store{history: h, name: name}, nil
}

// join adds a user to the history of v's bucket, which starts with v if it is new.
func join(v *volume) *history {
	lifetimes.Lock()
	defer lifetimes.Unlock()
	key := bucketOf{v.db, v.bucket}
	if h := embeddedIndexes[key]; h != nil {
		if h.users++; h.users == 1 {
			h.volume.refs++
		}
		return h
	}
	if embeddedIndexes == nil {
		embeddedIndexes = map[bucketOf]*history{}
	}
	embeddedIndexes[key] = newHistory(v)
	return embeddedIndexes[key]
}

// inspectEmbedded keeps the application from committing by taking its turn to write.
func (v *volume) inspectEmbedded(look func(*boltfile.File) error) error {
	tx, err := v.db.Begin(!v.db.IsReadOnly())
	if err != nil {
		return err
	}
	defer tx.Rollback()
	committed := uint64(tx.ID())
	if tx.Writable() {
		committed--
	}
	file, err := openPages(v.file)
	if err != nil {
		return err
	}
	if !file.Is(committed, uint64(tx.Cursor().Bucket().Root())) {
		return errMoved
	}
	return look(file)
}
