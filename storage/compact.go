package storage

import (
	"cmp"
	"context"
	"fmt"

	"go.etcd.io/bbolt"
)

// Compact gives free pages back to the file system, by copying the index to a
// new file that takes the old one's place, owner and permissions. Queries go on
// meanwhile. Every group gets a new [Snapshot.Version].
//
// An embedded store cannot shrink its file, and only frees the pages of arrays
// that no snapshot has.
func (s *Store) Compact(ctx context.Context) error {
	return s.asWriter(ctx, func(h *history) error {
		v := h.volume
		if v.embedded {
			_, err := h.sweep(false)
			return named(v.name, err)
		}
		d := &draft{name: v.name, target: v.path, replace: true}
		if err := cmp.Or(v.requireAlone(), d.inherit(v.file)); err != nil {
			return named(v.name, err)
		}
		compacted, err := d.build(&Writer{ctx: ctx, owner: s}, h.current.Load().copyTo, v.requireInPlace)
		if err != nil {
			return err
		}
		return cmp.Or(named(v.name, h.adopt(compacted)), d.settle())
	})
}

// requireAlone protects an application's database that was opened by its path.
func (v *volume) requireAlone() error {
	return v.transact(v.db.View, func(tx *bbolt.Tx) error {
		return tx.ForEach(func(name []byte, _ *bbolt.Bucket) error {
			if string(name) != v.bucket {
				return fmt.Errorf("compacting would drop the bucket %q, which is not part of the index; take a backup instead", name)
			}
			return nil
		})
	})
}

// Backup writes the current state to a new, compact index file, which appears
// whole or not at all. Queries and writes go on meanwhile. If path exists, the
// error wraps [fs.ErrExist].
func (s *Store) Backup(ctx context.Context, path string) error {
	snapshot, err := s.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Release()
	d, err := newDraft(path, false)
	if err != nil {
		return named(path, err)
	}
	source, err := snapshot.volume.file.Stat()
	if err != nil {
		return named(s.name, err)
	}
	d.mode = source.Mode().Perm() | 0o600 // as private as the original
	copied, err := d.build(&Writer{ctx: ctx, owner: s}, snapshot.copyTo, func() error { return nil })
	if err != nil {
		return err
	}
	return cmp.Or(d.settle(), named(path, copied.leave()))
}

// copyTo puts every group. It checks each block again, since one that passed
// long ago may have been damaged since, and would now get a checksum that fits.
func (s *Snapshot) copyTo(w *Writer) error {
	for _, g := range s.groups {
		found, err := g.contents()
		if err != nil {
			return err
		}
		if err := w.Put(g.name, found.guarded()); err != nil {
			return err
		}
	}
	return nil
}
