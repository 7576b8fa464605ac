package storage

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.etcd.io/bbolt"
)

// edit changes a closed index through bbolt.
func edit(t *testing.T, path string, change func(index *bbolt.Bucket) error) {
	db := must(bbolt.Open(path, 0, nil))
	check(t, db.Update(func(tx *bbolt.Tx) error { return change(tx.Bucket([]byte(fileBucket))) }))
	check(t, db.Close())
}

func TestOtherFilesAreRefusedUntouched(t *testing.T) {
	withManifest := func(data []byte) []byte {
		path := createFile(t, sample(1))
		edit(t, path, func(index *bbolt.Bucket) error { return index.Put([]byte(manifestKey), data) })
		return must(os.ReadFile(path))
	}
	db := openApplication(t, &bbolt.Options{NoFreelistSync: true}) // to which bbolt.Open would write
	putValue(t, db, "own", "key", []byte("value"))
	whole := must(os.ReadFile(createFile(t, sample(1))))
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty":       {nil, ErrNotIndex},
		"text":        {[]byte(">chr1\nACGT\n"), ErrNotIndex},
		"zeros":       {make([]byte, 1<<16), ErrNotIndex},
		"other bbolt": {must(os.ReadFile(db.Path())), ErrNotIndex},
		"one page":    {whole[:pageSize], ErrCorrupt},
		"half":        {whole[:len(whole)/2], ErrCorrupt},
		"newer":       {withManifest(seal(FormatVersion+1, []byte("anything"))), ErrVersion},
		"huge table":  {withManifest(seal(FormatVersion, []byte("\x92\x01\xdf\xff\xff\xff\xff"))), ErrCorrupt},
		"huge name":   {withManifest(seal(FormatVersion, []byte("\x92\x01\x81\xdb\x7f\xff\xff\xff"))), ErrCorrupt},
		"deep":        {withManifest(seal(FormatVersion, bytes.Repeat([]byte{0x92}, 1<<20))), ErrCorrupt},
	} {
		path := tempPath(t)
		check(t, os.WriteFile(path, c.data, 0o600))
		for _, readOnly := range []bool{true, false} {
			_, err := Open(path, Options{ReadOnly: readOnly, Timeout: -1})
			if !errors.Is(err, c.want) || !strings.HasPrefix(err.Error(), path+": ") {
				t.Errorf("%s, read-only %v: %v, want %v", name, readOnly, err, c.want)
			}
		}
		if !bytes.Equal(must(os.ReadFile(path)), c.data) {
			t.Errorf("%s: the file was changed", name)
		}
		check(t, must(Create(t.Context(), path, true, Options{}, sample(1).write)).Close())
	}
}

func TestPathsThatAreNoFile(t *testing.T) {
	path := tempPath(t)
	for _, readOnly := range []bool{true, false} {
		if _, err := Open(path, Options{ReadOnly: readOnly}); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("a missing file: %v", err)
		}
		if _, err := Open(filepath.Dir(path), Options{ReadOnly: readOnly}); !errors.Is(err, ErrNotIndex) {
			t.Errorf("a directory: %v", err)
		}
	}
	for _, bad := range []string{"", filepath.Dir(path), filepath.Join(path, "below"), path + string(filepath.Separator)} {
		if _, err := Create(t.Context(), bad, true, Options{}, func(*Writer) error { return errInjected }); err == nil || errors.Is(err, errInjected) {
			t.Errorf("Create(%q): %v", bad, err)
		}
	}
	requireListing(t, path)
}

func TestRelativePathSurvivesChdir(t *testing.T) {
	dir, name := t.TempDir(), strings.Repeat("n", 255)
	t.Chdir(dir)
	s := create(t, name, sample(1))
	t.Chdir(t.TempDir())
	check(t, s.Compact(t.Context()))
	check(t, s.Update(t.Context(), sample(2).write))
	check(t, s.Close())
	requireFile(t, filepath.Join(dir, name), sample(2))
}

func TestExistingPathIsKept(t *testing.T) {
	path := tempPath(t)
	_, lateErr := Create(t.Context(), path, false, Options{}, func(*Writer) error { return os.WriteFile(path, []byte("mine"), 0o600) })
	_, earlyErr := Create(t.Context(), path, false, Options{}, func(*Writer) error { return errInjected })
	for i, err := range []error{lateErr, earlyErr, create(t, tempPath(t), sample(1)).Backup(t.Context(), path)} {
		if !errors.Is(err, fs.ErrExist) || string(must(os.ReadFile(path))) != "mine" {
			t.Errorf("call %d: %v", i, err)
		}
	}
	requireListing(t, path, filepath.Base(path))
}

func TestLocks(t *testing.T) {
	path := createFile(t, sample(1))
	write, read := Options{Timeout: 20 * time.Millisecond}, Options{ReadOnly: true, Timeout: 20 * time.Millisecond}
	requireLocked := func(_ *Store, err error) {
		t.Helper()
		if !errors.Is(err, ErrLocked) {
			t.Fatalf("got %v, want ErrLocked", err)
		}
	}
	writer := must(Open(path, write))
	for range 2 {
		requireLocked(Open(path, write))
		requireLocked(Open(path, read))
		requireLocked(Create(t.Context(), path, true, write, sample(2).write))
		check(t, writer.Compact(t.Context())) // the lock passes to the new file
	}
	check(t, writer.Close())

	reader := must(Open(path, read))
	requireFile(t, path, sample(1))
	requireLocked(Open(path, write))
	check(t, must(Create(t.Context(), path, true, write, sample(2).write)).Close())
	requireState(t, reader, sample(1))
	check(t, reader.Close())

	check(t, must(Create(t.Context(), path, true, write, func(w *Writer) error {
		requireLocked(Open(path, write))
		requireFile(t, path, sample(2))
		return sample(3).write(w)
	})).Close())

	// A writer that arrives during a forced build keeps its work.
	path = tempPath(t)
	requireLocked(Create(t.Context(), path, true, write, func(*Writer) error {
		writer = create(t, path, sample(4))
		return nil
	}))
	check(t, writer.Update(t.Context(), sample(5).write))
	requireListing(t, path, filepath.Base(path))
}

func TestWaiterFollowsCompaction(t *testing.T) {
	path := tempPath(t)
	s := create(t, path, sample(1))
	opened := make(chan *Store)
	go func() { opened <- must(Open(path, Options{Timeout: time.Minute})) }()
	time.Sleep(3 * lockInterval)
	check(t, s.Compact(t.Context()))
	check(t, s.Update(t.Context(), sample(2).write))
	check(t, s.Close())
	waiter := <-opened
	defer waiter.Close()
	requireState(t, waiter, sample(2))
}

func TestWritesRefuseAFileThatWasReplaced(t *testing.T) {
	path := tempPath(t)
	s := create(t, path, sample(1))
	during := s.Update(t.Context(), func(w *Writer) error {
		check(t, os.Remove(path))
		check(t, create(t, path, sample(2)).Close())
		return sample(3).write(w)
	})
	for i, err := range []error{during, s.Update(t.Context(), sample(3).write), s.Compact(t.Context())} {
		if !errors.Is(err, errMoved) {
			t.Errorf("call %d: %v", i, err)
		}
	}
	requireFile(t, path, sample(2))
}

func TestOnlyAbandonedDraftsAreRemoved(t *testing.T) {
	path := tempPath(t)
	draftName := func(id string) string { return draftPrefix(must(resolve(path))) + id + draftSuffix }
	check(t, os.WriteFile(draftName("dead"), nil, 0o600))
	check(t, must(Create(t.Context(), path, true, Options{}, func(w *Writer) error {
		check(t, create(t, path, sample(1)).Close()) // which sees our live draft
		return sample(2).write(w)
	})).Close())
	requireListing(t, path, filepath.Base(path))

	check(t, os.Link(path, draftName("linked"))) // as if killed just before the unlink
	check(t, must(Open(path, Options{})).Close())
	requireListing(t, path, filepath.Base(path))
	requireFile(t, path, sample(2))
}
