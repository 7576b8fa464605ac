package storage

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/internal/column"
)

// batchSize is how many bytes share a transaction, and so its waits for the disk.
var batchSize = 8 << 20

// draftBatchSize is below the size at which a bucket gets pages of its own.
// bbolt places the buckets of a transaction in random order, so a new file,
// whose commits wait for no disk, gives each of those its own transaction.
const draftBatchSize = 512

// A Writer collects the changes of one commit. It is valid until the function
// that received it returns, and is safe for concurrent use.
type Writer struct {
	ctx    context.Context
	owner  *Store // whose closing stops the write; nil during creation
	volume *volume
	base   *Snapshot
	draft  *draft // the new file, which nobody can see yet; else nil

	mu      sync.Mutex
	err     error // the first failure, which also fails the commit
	changed bool
	groups  map[string]groupEntry
	lastID  uint64
	batch   []piece
	batched int // bytes
}

// A piece is a segment that waits for its transaction.
type piece struct{ key, data, sums []byte }

// Base returns the state before the write, which is empty for a new index. The
// caller must not release it.
func (w *Writer) Base() *Snapshot { return w.base }

// Delete removes the named group, if there is one.
func (w *Writer) Delete(name string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if _, ok := w.groups[name]; ok {
		delete(w.groups, name)
		w.changed = true
	}
}

// Put stores g under name, in place of any group of that name. It keeps no
// reference to g. Stored arrays are checked as they are copied.
func (w *Writer) Put(name string, g column.Group) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.err == nil {
		w.err = column.Try(func() error { return named(w.volume.name, w.put(name, g)) })
	}
	return w.err
}

func (w *Writer) put(name string, g column.Group) error {
	var d descriptor
	for _, key := range slices.Sorted(maps.Keys(g.Columns)) {
		raw := g.Columns[key]
		d.sizes = append(d.sizes, member{key, int64(raw.Len())})
	}
	for _, key := range slices.Sorted(maps.Keys(g.Numbers)) {
		d.numbers = append(d.numbers, member{key, g.Numbers[key]})
	}
	encoded := d.encode()
	entry := groupEntry{name: name, id: w.lastID + 1, arrays: int64(len(d.sizes)), size: int64(len(encoded))}
	if err := w.putArray(column.New(encoded)); err != nil {
		return err
	}
	for _, size := range d.sizes {
		if err := w.putArray(g.Columns[size.name]); err != nil {
			return err
		}
	}
	w.groups[name], w.changed = entry, true
	return nil
}

// putArray stores raw under the next id.
func (w *Writer) putArray(raw column.Raw) error {
	w.lastID++
	for lo := 0; lo < raw.Len(); lo += segmentSize {
		hi := min(lo+segmentSize, raw.Len())
		p := piece{key: segmentKey(w.lastID, lo/segmentSize), sums: make([]byte, 0, sumSize*blocks(int64(hi-lo)))}
		for at := lo; at < hi; at += column.BlockSize {
			if err := interrupted(w.ctx, w.owner); err != nil {
				return err
			}
			p.sums = binary.LittleEndian.AppendUint32(p.sums, checksum(w.lastID, raw.Slice(at, min(at+column.BlockSize, hi))))
		}
		p.data = raw.Slice(lo, hi)
		w.batched += len(p.data)
		if w.batched < batchSize && (w.draft == nil || len(p.data) < draftBatchSize) {
			p.data = bytes.Clone(p.data)
			w.batch = append(w.batch, p)
			continue
		}
		w.batch = append(w.batch, p)
		if err := w.volume.commit("arrays", w.flush); err != nil {
			return err
		}
	}
	return nil
}

// flush writes the batch.
func (w *Writer) flush(tx *bbolt.Tx) error {
	if w.draft != nil {
		w.draft.reserve(tx.Size() + int64(w.batched))
	}
	index, err := w.indexBucket(tx)
	if err != nil {
		return err
	}
	arrays, err := index.CreateBucketIfNotExists([]byte(arraysBucket))
	if err != nil {
		return err
	}
	arrays.FillPercent = 1 // keys only ever come last
	for _, p := range w.batch {
		bucket, err := arrays.CreateBucket(p.key)
		if err != nil {
			return err
		}
		if err := cmp.Or(bucket.Put([]byte(dataKey), p.data), bucket.Put([]byte(sumsKey), p.sums)); err != nil {
			return err
		}
	}
	w.batch, w.batched = nil, 0
	return arrays.SetSequence(w.lastID)
}

// indexBucket returns the index's bucket. A new one is marked as ours, and as unfinished.
func (w *Writer) indexBucket(tx *bbolt.Tx) (*bbolt.Bucket, error) {
	if index := tx.Bucket([]byte(w.volume.bucket)); index != nil {
		if !isOurs(index) {
			return nil, fmt.Errorf("%w: the bucket was taken during the write", ErrNotIndex)
		}
		return index, nil
	}
	if w.base.generation != 0 {
		return nil, errNoBucket
	}
	index, err := tx.CreateBucket([]byte(w.volume.bucket))
	if err != nil {
		return nil, err
	}
	return index, index.Put([]byte(manifestKey), manifest{}.encode())
}

// commit writes the rest of the batch and the manifest.
func (w *Writer) commit(generation uint64) error {
	m := manifest{generation: generation}
	for _, name := range slices.Sorted(maps.Keys(w.groups)) {
		m.groups = append(m.groups, w.groups[name])
	}
	return w.volume.commit("manifest", func(tx *bbolt.Tx) error {
		if err := cmp.Or(w.flush(tx), interrupted(w.ctx, w.owner)); err != nil {
			return err
		}
		index := tx.Bucket([]byte(w.volume.bucket))
		return cmp.Or(index.Put([]byte(manifestKey), m.encode()), index.SetSequence(generation))
	})
}

// run calls change, and then refuses further use.
func (w *Writer) run(change func(*Writer) error) (err error) {
	defer func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if err == nil {
			err = w.err
		}
		w.err = named(w.volume.name, ErrClosed)
	}()
	return change(w)
}

// interrupted returns the reason to stop long work, if any. The store may be nil.
func interrupted(ctx context.Context, s *Store) error {
	if s != nil && s.Closed() {
		return ErrClosed
	}
	return ctx.Err()
}
