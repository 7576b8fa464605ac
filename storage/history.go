package storage

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

// lifetimes guards the counts that keep histories, volumes and groups alive,
// and the table of embedded indexes. Nothing waits or does I/O under it.
var lifetimes sync.Mutex

// A history is the succession of an index's snapshots. Stores on the same
// bucket share one.
type history struct {
	current atomic.Pointer[Snapshot] // holds a reference; nil before the first commit and without users
	turn    chan struct{}            // full while someone may change current or volume
	volume  *volume                  // held while there are users
	users   int                      // open stores and running writes
}

// newHistory returns a history with one user.
func newHistory(v *volume) *history {
	v.refs++
	return &history{turn: make(chan struct{}, 1), volume: v, users: 1}
}

// leave ends one use.
func (h *history) leave() error {
	lifetimes.Lock()
	h.users--
	if h.users > 0 {
		lifetimes.Unlock()
		return nil
	}
	last, v := h.current.Swap(nil), h.volume
	lifetimes.Unlock()
	if last != nil {
		last.Release()
	}
	return v.release()
}

// exclusively runs work when no other writer is at work.
func (h *history) exclusively(ctx context.Context, work func() error) error {
	select {
	case h.turn <- struct{}{}:
		defer func() { <-h.turn }()
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return work()
}

// refresh makes the stored manifest the current snapshot. It returns
// errUnfinished if the index has had no commit.
func (h *history) refresh() error {
	return h.volume.inspect(h.load)
}

func (h *history) load(file *boltfile.File) error {
	v, previous := h.volume, h.current.Load()
	m, arrays, err := readManifest(file, v.bucket)
	if err != nil || previous != nil && previous.generation == m.generation {
		return err
	}
	next := &Snapshot{volume: v, generation: m.generation, names: make([]string, len(m.groups)), groups: make([]*group, len(m.groups))}
	source := &finder{volume: v, file: file, arrays: arrays}
	for i, entry := range m.groups {
		g := previous.find(entry.name)
		if g == nil || g.groupEntry != entry {
			g = newGroup(entry, source)
		}
		next.names[i], next.groups[i] = entry.name, g
	}
	next.hold()
	h.publish(next)
	return nil
}

// publish takes over a reference to next.
func (h *history) publish(next *Snapshot) {
	if previous := h.current.Swap(next); previous != nil {
		previous.Release()
	}
}

// adopt moves h to the volume and state of other, which must not be used again.
func (h *history) adopt(other *history) error {
	lifetimes.Lock()
	old := h.volume
	h.volume = other.volume
	lifetimes.Unlock()
	h.publish(other.current.Load())
	return old.release()
}
