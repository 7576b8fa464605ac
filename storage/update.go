package storage

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

// Update runs change and commits what it wrote, all or nothing. Writers take
// turns, so change must not call Update or Compact; queries go on meanwhile. No
// bbolt transaction is open while change runs.
//
// After an error the old state holds, except that a disk which fails to confirm
// the last write may have taken it. The store then shows whichever the file has.
func (s *Store) Update(ctx context.Context, change func(*Writer) error) error {
	return s.asWriter(ctx, func(h *history) error {
		return h.write(&Writer{ctx: ctx, owner: s, base: h.current.Load()}, change)
	})
}

// asWriter runs work in its turn, on an up-to-date history that outlives Close.
func (s *Store) asWriter(ctx context.Context, work func(*history) error) error {
	h := s.history
	lifetimes.Lock()
	if s.Closed() {
		lifetimes.Unlock()
		return named(s.name, ErrClosed)
	}
	h.users++
	lifetimes.Unlock()
	defer h.leave()
	return h.exclusively(ctx, func() error {
		err := cmp.Or(interrupted(ctx, s), h.volume.prepare(ctx))
		if err == nil {
			err = h.refresh()
		}
		if err != nil {
			return named(s.name, err)
		}
		return work(h)
	})
}

// prepare makes sure that the volume can be written to. bbolt would follow a
// damaged page number into live data, so the pages are checked each time.
func (v *volume) prepare(ctx context.Context) error {
	if v.db.IsReadOnly() {
		return ErrReadOnly
	}
	if err := v.requireInPlace(); err != nil {
		return err
	}
	return v.inspect(func(file *boltfile.File) error { return file.Check(ctx, v.scope()) })
}

// write runs change on w, and commits. A writer without a base starts from nothing.
func (h *history) write(w *Writer, change func(*Writer) error) error {
	v := h.volume
	w.volume, w.groups = v, map[string]groupEntry{}
	if w.base == nil {
		w.base, w.changed = &Snapshot{volume: v}, true
	}
	for _, g := range w.base.groups {
		w.groups[g.name] = g.groupEntry
	}
	var err error
	if w.lastID, err = h.sweep(false); err != nil {
		return named(v.name, err)
	}
	committed := false
	// What a failed sweep leaves is harmless, and the next write takes it.
	defer func() { _, _ = h.sweep(committed) }()
	if err := w.run(change); err != nil || !w.changed {
		return err
	}
	if w.draft == nil {
		if err := v.requireInPlace(); err != nil {
			return named(v.name, err)
		}
	}
	err = w.commit(h.generation() + 1)
	// A commit that reports failure may still have reached the file.
	refreshErr := h.refresh()
	committed = err == nil
	return named(v.name, cmp.Or(err, refreshErr))
}

func (h *history) generation() uint64 {
	if current := h.current.Load(); current != nil {
		return current.generation
	}
	return 0
}

// sweep deletes the arrays that no snapshot has, and an index that has had no
// commit. It returns the highest id ever used.
//
// With always set it commits even if there is nothing to delete. That puts the
// current manifest under both meta pages, so that bbolt's silent fallback from
// a damaged one cannot bring back the state before.
func (h *history) sweep(always bool) (lastID uint64, err error) {
	v, live := h.volume, h.volume.liveGroups()
	var garbage [][]byte
	unfinished := false
	err = v.transact(v.db.View, func(tx *bbolt.Tx) error {
		index := tx.Bucket([]byte(v.bucket))
		// Under any manifest but the current one, the live arrays are not known.
		if index == nil || index.Sequence() != h.generation() || !isOurs(index) {
			return nil
		}
		unfinished = index.Sequence() == 0
		if arrays := index.Bucket([]byte(arraysBucket)); arrays != nil && !unfinished {
			lastID, garbage = arrays.Sequence()%(1<<62), unused(arrays, live) // damage must not overflow the ids
		}
		return nil
	})
	if len(live) > 0 {
		lastID = max(lastID, live[len(live)-1].lastID())
	}
	if err != nil || !always && !unfinished && len(garbage) == 0 {
		return lastID, err
	}
	return lastID, v.commit("sweep", func(tx *bbolt.Tx) error {
		if unfinished {
			return tx.DeleteBucket([]byte(v.bucket))
		}
		// Backwards, since bbolt shifts the keys that follow a deleted one.
		for _, key := range slices.Backward(garbage) {
			if err := tx.Bucket([]byte(v.bucket)).Bucket([]byte(arraysBucket)).DeleteBucket(key); err != nil {
				return err
			}
		}
		return nil
	})
}

// liveGroups returns the groups that snapshots have, by id.
func (v *volume) liveGroups() []groupEntry {
	lifetimes.Lock()
	live := make([]groupEntry, 0, len(v.held))
	for g := range v.held {
		live = append(live, g.groupEntry)
	}
	lifetimes.Unlock()
	slices.SortFunc(live, func(a, b groupEntry) int { return cmp.Compare(a.id, b.id) })
	return live
}

// unused returns the names of the buckets that belong to no live group.
func unused(arrays *bbolt.Bucket, live []groupEntry) (keys [][]byte) {
	_ = arrays.ForEachBucket(func(key []byte) error {
		if len(key) < idSize {
			return nil
		}
		id := binary.BigEndian.Uint64(key)
		for len(live) > 0 && live[0].lastID() < id {
			live = live[1:]
		}
		if len(live) == 0 || id < live[0].id {
			keys = append(keys, bytes.Clone(key))
		}
		return nil
	})
	return keys
}

func isOurs(index *bbolt.Bucket) bool {
	return bytes.HasPrefix(index.Get([]byte(manifestKey)), []byte(magic))
}
