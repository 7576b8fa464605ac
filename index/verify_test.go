package index_test

import (
	"testing"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/storage"
)

// A group from another index has sound checksums, so only the invariants can tell.
func TestVerifyFindsAForeignGroup(t *testing.T) {
	ours := sequences("GATTACAGATTACA", "gattaca").storing(index.Pattern{Name: "p", Text: "ATTA"})
	theirs := sequences("CCGTNCCGTACCGTTTGACCGT", "ccGT", "AC").storing(index.Pattern{Name: "p", Text: "CCG"})
	source := tempPath(t)
	succeed(t, theirs.buildAt(t, source).Close())
	foreign, err := storage.Open(source, storage.Options{ReadOnly: true})
	succeed(t, err)
	defer foreign.Close()
	snapshot, err := foreign.Snapshot()
	succeed(t, err)
	defer snapshot.Release()

	for _, name := range []string{"catalog", "records", "case", "trie/40", "pattern/1"} {
		t.Run(name, func(t *testing.T) {
			path := tempPath(t)
			succeed(t, ours.buildAt(t, path).Close())
			store, err := storage.Open(path, storage.Options{})
			succeed(t, err)
			group, err := snapshot.Group(name)
			succeed(t, err)
			succeed(t, store.Update(t.Context(), func(w *storage.Writer) error { return w.Put(name, group) }))
			succeed(t, store.Close())
			failWith(t, owned(t)(index.Open(path, index.Options{})).Verify(t.Context()), index.ErrCorrupt, name)
		})
	}
}
