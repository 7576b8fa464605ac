package storage

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/internal/column"
)

// A state is what a store should hold.
type state map[string]column.Group

// makeGroup returns a group with an array of each size, named "a0", "a1" and so on.
func makeGroup(seed uint64, sizes ...int) column.Group {
	random := rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)})
	g := column.NewGroup()
	g.Numbers["seed"], g.Numbers["wide"] = int64(seed), int64(random.Uint64())
	for i, size := range sizes {
		data := make([]byte, size)
		_, _ = random.Read(data)
		g.Columns[fmt.Sprint("a", i)] = column.New(data)
	}
	return g
}

// sample has empty, inline, one-page and many-block arrays.
func sample(seed uint64) state {
	return state{
		"grammar":   makeGroup(seed, 0, 8, 3000, 2*column.BlockSize+40),
		"records":   makeGroup(seed+1, 100, 700),
		"pattern/1": makeGroup(seed+2, column.BlockSize),
	}
}

// write makes the store hold exactly s.
func (s state) write(w *Writer) error {
	for _, name := range w.Base().names {
		w.Delete(name)
	}
	for _, name := range slices.Sorted(maps.Keys(s)) {
		if err := w.Put(name, s[name]); err != nil {
			return err
		}
	}
	return nil
}

func put(name string, g column.Group) func(*Writer) error {
	return func(w *Writer) error { return w.Put(name, g) }
}

// matches reads all of a snapshot. An error is damage that was noticed; false
// without one is a wrong answer.
func (s state) matches(snapshot *Snapshot) (same bool, err error) {
	if !slices.Equal(snapshot.names, slices.Sorted(maps.Keys(s))) {
		return false, nil
	}
	for name, want := range s {
		got, groupErr := snapshot.Group(name)
		if groupErr == nil {
			groupErr = column.Try(func() error {
				same = maps.Equal(got.Numbers, want.Numbers) &&
					maps.EqualFunc(got.Columns, want.Columns, func(a, b column.Raw) bool { return bytes.Equal(a.All(), b.All()) })
				return nil
			})
		}
		if groupErr != nil {
			err = groupErr
		} else if !same {
			return false, nil
		}
	}
	return err == nil, err
}

func (s state) isIn(store *Store) (bool, error) {
	snapshot, err := store.Snapshot()
	if err != nil {
		return false, err
	}
	defer snapshot.Release()
	return s.matches(snapshot)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// must panics on an error, so that it can wrap a call.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func requireSnapshot(t testing.TB, snapshot *Snapshot, want state) {
	t.Helper()
	if same, err := want.matches(snapshot); !same {
		t.Fatalf("the snapshot with groups %q differs from what was stored (error: %v)", snapshot.names, err)
	}
}

// requireState also demands a clean Verify, and the approval of bbolt's own check.
func requireState(t testing.TB, s *Store, want state) {
	t.Helper()
	snapshot := must(s.Snapshot())
	defer snapshot.Release()
	requireSnapshot(t, snapshot, want)
	if warnings, err := s.Verify(t.Context()); err != nil || len(warnings) > 0 {
		t.Fatalf("Verify: %q, %v", warnings, err)
	}
	check(t, snapshot.volume.db.View(func(tx *bbolt.Tx) (err error) {
		for err = range tx.Check() {
		}
		return err
	}))
}

func requireFile(t testing.TB, path string, want state) {
	t.Helper()
	s := must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	requireState(t, s, want)
}

func tempPath(t testing.TB) string { return filepath.Join(t.TempDir(), "index.slpdb") }

func create(t testing.TB, path string, want state) *Store {
	t.Helper()
	s := must(Create(t.Context(), path, false, Options{}, want.write))
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// createFile returns the path of a closed index.
func createFile(t testing.TB, want state) string {
	t.Helper()
	path := tempPath(t)
	check(t, create(t, path, want).Close())
	return path
}

// requireListing demands that the directory of path holds just the named files.
func requireListing(t testing.TB, path string, want ...string) {
	t.Helper()
	var got []string
	for _, entry := range must(os.ReadDir(filepath.Dir(path))) {
		got = append(got, entry.Name())
	}
	if !slices.Equal(got, want) {
		t.Fatalf("the directory holds %q, want %q", got, want)
	}
}

// strayArrays counts the stored segments that no snapshot has.
func strayArrays(t testing.TB, s *Store) (count int) {
	t.Helper()
	v := s.history.volume
	check(t, v.db.View(func(tx *bbolt.Tx) error {
		count = len(unused(tx.Bucket([]byte(v.bucket)).Bucket([]byte(arraysBucket)), v.liveGroups()))
		return nil
	}))
	return count
}

// override sets a package variable for the length of a test.
func override[T any](t testing.TB, variable *T, value T) {
	old := *variable
	*variable = value
	t.Cleanup(func() { *variable = old })
}

func fileSize(path string) int64 { return must(os.Stat(path)).Size() }
