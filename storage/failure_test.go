package storage

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/internal/column"
)

var errInjected = errors.New("injected failure")

// atEveryStep runs try once for each step of the write in it, which is broken
// there by an error, and again by a cancellation. Try calls arm before the write.
func atEveryStep(t *testing.T, try func(t *testing.T, arm func() context.Context) (writeErr error)) {
	override(t, &batchSize, 10_000)
	for _, cancelling := range []bool{false, true} {
		for n, reached := 0, true; reached; n++ {
			reached = false
			t.Run("", func(t *testing.T) {
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				left := n
				hook := func(step string) error {
					if left--; left != -1 {
						return nil
					}
					reached = true
					t.Log("broken at:", step)
					if cancelling {
						cancel()
						return nil
					}
					return errInjected
				}
				err := try(t, func() context.Context { override(t, &failpoint, hook); return ctx })
				if err != nil && (!reached || !errors.Is(err, errInjected) && !errors.Is(err, context.Canceled)) {
					t.Fatal(err)
				}
				if !reached && n < 4 {
					t.Fatalf("the write has only %d steps", n)
				}
			})
		}
	}
}

// requireOldOrNew returns the state that s has, which must be the new one if the write succeeded.
func requireOldOrNew(t *testing.T, s *Store, writeErr error, old, next state) state {
	t.Helper()
	failpoint = nil
	if isNew, _ := next.isIn(s); !isNew && writeErr != nil {
		next = old
	}
	requireState(t, s, next)
	return next
}

func TestUpdateFailsAtEveryStep(t *testing.T) {
	atEveryStep(t, func(t *testing.T, arm func() context.Context) error {
		path := tempPath(t)
		s := create(t, path, sample(1))
		err := s.Update(arm(), sample(2).write)
		got := requireOldOrNew(t, s, err, sample(1), sample(2))
		got["later"] = makeGroup(9, 5000)
		check(t, s.Update(t.Context(), put("later", got["later"])))
		if stray := strayArrays(t, s); stray > 0 {
			t.Errorf("%d arrays were not reclaimed", stray)
		}
		check(t, s.Close())
		requireFile(t, path, got)
		return err
	})
}

func TestCreateFailsAtEveryStep(t *testing.T) {
	for _, replace := range []bool{false, true} {
		atEveryStep(t, func(t *testing.T, arm func() context.Context) error {
			path := tempPath(t)
			if replace {
				path = createFile(t, sample(1))
			}
			s, err := Create(arm(), path, replace, Options{}, sample(2).write)
			if err == nil {
				check(t, s.Close())
			}
			s, openErr := Open(path, Options{})
			if err != nil && !replace && errors.Is(openErr, fs.ErrNotExist) {
				requireListing(t, path)
				return err
			}
			check(t, openErr)
			defer s.Close()
			requireOldOrNew(t, s, err, sample(1), sample(2))
			requireListing(t, path, filepath.Base(path))
			return err
		})
	}
}

func TestCompactFailsAtEveryStep(t *testing.T) {
	atEveryStep(t, func(t *testing.T, arm func() context.Context) error {
		path := tempPath(t)
		s := create(t, path, sample(1))
		err := s.Compact(arm())
		requireOldOrNew(t, s, err, sample(1), sample(1))
		requireListing(t, path, filepath.Base(path))
		check(t, s.Update(t.Context(), sample(2).write))
		check(t, s.Close())
		requireFile(t, path, sample(2))
		return err
	})
}

func TestBackupFailsAtEveryStep(t *testing.T) {
	s := create(t, tempPath(t), sample(1))
	atEveryStep(t, func(t *testing.T, arm func() context.Context) error {
		path := tempPath(t)
		err := s.Backup(arm(), path)
		if _, statErr := os.Stat(path); err != nil && statErr != nil {
			requireListing(t, path)
		} else {
			requireFile(t, path, sample(1))
		}
		return err
	})
}

func TestCreateInFailsAtEveryStep(t *testing.T) {
	atEveryStep(t, func(t *testing.T, arm func() context.Context) error {
		db := openApplication(t, nil)
		s, err := CreateIn(arm(), db, "index", false, sample(1).write)
		if err == nil {
			check(t, s.Close())
		}
		if s, openErr := OpenIn(db, "index"); openErr == nil {
			requireState(t, s, sample(1))
			check(t, s.Close())
			return err
		}
		check(t, db.View(func(tx *bbolt.Tx) error {
			if err == nil || tx.Bucket([]byte("index")) != nil {
				t.Errorf("the bucket is no index, or was left behind, after: %v", err)
			}
			return nil
		}))
		return err
	})
}

func TestChangeThatFailsCommitsNothing(t *testing.T) {
	override(t, &batchSize, 1)
	s := create(t, tempPath(t), sample(1))
	damaged := column.NewGroup()
	damaged.Columns["a"] = column.Guarded(make([]byte, 10), func(int, []byte) error { return errInjected })
	for name, end := range map[string]func(*Writer) error{
		"error":         func(*Writer) error { return errInjected },
		"ignored error": func(w *Writer) error { _ = w.Put("g", damaged); return nil },
		"panic":         func(*Writer) error { panic(errInjected) },
	} {
		err := func() (err error) {
			defer func() {
				if cause, ok := recover().(error); ok {
					err = cause
				}
			}()
			return s.Update(t.Context(), func(w *Writer) error {
				check(t, sample(2).write(w))
				return end(w)
			})
		}()
		if !errors.Is(err, errInjected) || strayArrays(t, s) > 0 {
			t.Errorf("%s: Update returned %v and left %d arrays", name, err, strayArrays(t, s))
		}
		requireState(t, s, sample(1))
	}
}

func TestCancellation(t *testing.T) {
	path := tempPath(t)
	s := create(t, path, sample(1))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, verifyErr := s.Verify(cancelled)
	_, createErr := Create(cancelled, path+".new", false, Options{}, sample(2).write)
	_, lockErr := Create(cancelled, path, true, Options{}, sample(2).write)
	var waitErr error
	check(t, s.Update(t.Context(), func(*Writer) error {
		waitErr = s.Update(cancelled, sample(2).write)
		return nil
	}))
	for i, err := range []error{verifyErr, createErr, lockErr, waitErr, s.Compact(cancelled), s.Backup(cancelled, path+".new")} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: %v", i, err)
		}
	}
	requireListing(t, path, filepath.Base(path))
}
