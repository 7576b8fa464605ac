package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"testing"

	"go.etcd.io/bbolt"
)

func openApplication(t *testing.T, options *bbolt.Options) *bbolt.DB {
	db := must(bbolt.Open(tempPath(t), 0o600, options))
	db.NoSync = true
	t.Cleanup(func() { check(t, db.Close()) })
	return db
}

func putValue(t *testing.T, db *bbolt.DB, bucket, key string, value []byte) {
	check(t, db.Update(func(tx *bbolt.Tx) error {
		return must(tx.CreateBucketIfNotExists([]byte(bucket))).Put([]byte(key), value)
	}))
}

func requireValue(t *testing.T, db *bbolt.DB, bucket, key string, want []byte) {
	t.Helper()
	check(t, db.View(func(tx *bbolt.Tx) error {
		if !bytes.Equal(tx.Bucket([]byte(bucket)).Get([]byte(key)), want) {
			t.Errorf("the application's %s/%s has changed", bucket, key)
		}
		return nil
	}))
}

func TestApplicationGrowsUnderASnapshot(t *testing.T) {
	for name, options := range map[string]*bbolt.Options{
		"default":     nil,
		"small pages": {PageSize: 1024, FreelistType: bbolt.FreelistMapType},
		"large pages": {PageSize: 65536, NoFreelistSync: true}, // which make most arrays inline
	} {
		t.Run(name, func(t *testing.T) {
			db := openApplication(t, options)
			for i := range 300 {
				putValue(t, db, fmt.Sprint("bucket ", i), "key", []byte("value"))
			}
			s := must(CreateIn(t.Context(), db, "index", false, sample(1).write))
			old := must(s.Snapshot())
			large := bytes.Repeat([]byte("data"), 1<<18)
			for i := range 4 {
				check(t, s.Update(t.Context(), func(w *Writer) error {
					putValue(t, db, "own", fmt.Sprint(i), large)
					return sample(uint64(10 + i)).write(w)
				}))
			}
			check(t, db.Update(func(*bbolt.Tx) error { // reading needs no transaction of its own
				requireSnapshot(t, old, sample(1))
				return nil
			}))
			old.Release()
			check(t, s.Compact(t.Context()))
			if stray := strayArrays(t, s); stray > 0 {
				t.Errorf("Compact left %d arrays", stray)
			}
			requireState(t, s, sample(13))

			copied := tempPath(t)
			check(t, s.Backup(t.Context(), copied))
			requireFile(t, copied, sample(13))
			check(t, s.Close())
			requireValue(t, db, "own", "3", large)
			if len(embeddedIndexes) > 0 {
				t.Error("the closed index is still registered")
			}
		})
	}
}

func TestStoresShareABucket(t *testing.T) {
	db := openApplication(t, nil)
	first := must(CreateIn(t.Context(), db, "index", false, sample(1).write))
	second := must(OpenIn(db, "index"))
	neighbour := must(CreateIn(t.Context(), db, "other", false, sample(7).write))
	defer neighbour.Close()
	old := must(first.Snapshot())
	defer old.Release()
	check(t, second.Update(t.Context(), sample(2).write))
	requireState(t, first, sample(2))
	check(t, first.Close())
	requireState(t, second, sample(2))
	check(t, second.Close())

	// The snapshot has outlived both stores, and must survive a third.
	third := must(CreateIn(t.Context(), db, "index", true, func(w *Writer) error {
		if names := w.Base().names; len(names) > 0 {
			t.Errorf("a new index starts with %q", names)
		}
		return w.Put("only", makeGroup(3, 40_000))
	}))
	defer third.Close()
	requireState(t, third, state{"only": makeGroup(3, 40_000)})
	check(t, third.Update(t.Context(), sample(4).write))
	requireSnapshot(t, old, sample(1))
	requireState(t, neighbour, sample(7))
}

func TestForeignBucketsAreLeftAlone(t *testing.T) {
	db := openApplication(t, nil)
	values := map[string][]byte{"own": []byte("of a ship"), "newer": seal(FormatVersion+1, nil)}
	for bucket, value := range values {
		putValue(t, db, bucket, manifestKey, value)
	}
	for bucket, want := range map[string]error{"own": ErrNotIndex, "newer": ErrVersion, "absent": ErrNotIndex, "": fs.ErrInvalid} {
		if _, err := OpenIn(db, bucket); !errors.Is(err, want) {
			t.Errorf("OpenIn(%q): %v, want %v", bucket, err, want)
		}
	}
	for bucket, value := range values {
		if _, err := CreateIn(t.Context(), db, bucket, true, sample(1).write); !errors.Is(err, fs.ErrExist) {
			t.Errorf("CreateIn(%q): %v", bucket, err)
		}
		requireValue(t, db, bucket, manifestKey, value)
	}

	if _, err := CreateIn(t.Context(), db, "late", false, func(w *Writer) error {
		putValue(t, db, "late", "key", []byte("value"))
		return sample(1).write(w)
	}); !errors.Is(err, ErrNotIndex) {
		t.Errorf("a bucket taken during CreateIn: %v", err)
	}
	requireValue(t, db, "late", "key", []byte("value"))

	check(t, must(CreateIn(t.Context(), db, "index", false, sample(1).write)).Close())
	if _, err := CreateIn(t.Context(), db, "index", false, sample(2).write); !errors.Is(err, fs.ErrExist) {
		t.Errorf("a second CreateIn: %v", err)
	}
}

func TestUnfinishedBucketIsReclaimed(t *testing.T) {
	override(t, &batchSize, 1)
	db := openApplication(t, nil)
	dead := false // as if the process had died: the clean-up fails too
	override(t, &failpoint, func(step string) error {
		if dead = dead || step == "before manifest"; dead {
			return errInjected
		}
		return nil
	})
	if _, err := CreateIn(t.Context(), db, "index", false, sample(1).write); !errors.Is(err, errInjected) {
		t.Fatal(err)
	}
	failpoint = nil
	if _, err := OpenIn(db, "index"); !errors.Is(err, errUnfinished) {
		t.Fatal(err)
	}
	s := must(CreateIn(t.Context(), db, "index", false, sample(2).write))
	defer s.Close()
	requireState(t, s, sample(2))
}

func TestApplicationDatabaseOpenedByPath(t *testing.T) {
	db := openApplication(t, nil)
	path := db.Path()
	putValue(t, db, "own", "key", []byte("value"))
	check(t, must(CreateIn(t.Context(), db, fileBucket, false, sample(1).write)).Close())
	check(t, db.Close())
	if _, err := OpenIn(db, fileBucket); !errors.Is(err, ErrClosed) {
		t.Errorf("a closed database: %v", err)
	}

	s := must(Open(path, Options{}))
	if err := s.Compact(t.Context()); err == nil {
		t.Error("Compact dropped the application's data")
	}
	check(t, s.Close())

	db = must(bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true}))
	defer db.Close()
	requireValue(t, db, "own", "key", []byte("value"))
	s = must(OpenIn(db, fileBucket))
	defer s.Close()
	requireSnapshot(t, s.history.current.Load(), sample(1))
	if err := s.Update(t.Context(), sample(2).write); !errors.Is(err, ErrReadOnly) {
		t.Errorf("a write to a read-only database: %v", err)
	}
}

// The bbolt command's "compact" renumbers every page and transaction.
func TestSurvivesBboltCompact(t *testing.T) {
	source := must(bbolt.Open(createFile(t, sample(1)), 0, &bbolt.Options{ReadOnly: true}))
	defer source.Close()
	db := openApplication(t, nil)
	path := db.Path()
	check(t, bbolt.Compact(db, source, 0))
	check(t, db.Close())
	requireFile(t, path, sample(1))
}

func TestDatabaseThatLostItsPath(t *testing.T) {
	db := openApplication(t, nil)
	check(t, must(CreateIn(t.Context(), db, fileBucket, false, sample(1).write)).Close())
	if err := os.Rename(createFile(t, sample(2)), db.Path()); err != nil {
		t.Skip("this system keeps an open file in place:", err)
	}
	if _, err := OpenIn(db, fileBucket); !errors.Is(err, errMoved) {
		t.Errorf("OpenIn: %v", err)
	}
}
