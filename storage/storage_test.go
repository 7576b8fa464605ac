package storage

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"unsafe"

	"github.com/slpdb/slpdb/internal/column"
)

func TestRoundTrip(t *testing.T) {
	const block = column.BlockSize
	want := state{
		"":              column.NewGroup(),
		"\x00\xff é/\n": makeGroup(1, 5),
		"edges":         makeGroup(2, 0, 1, 511, 512, 4019, 4020, block-1, block, block+1, 2*block, 2*block+1, 7*block),
		"numbers":       {Numbers: map[string]int64{"min": math.MinInt64, "max": math.MaxInt64, "": -1, "zero": 0}},
	}
	for size := 940; size < 960; size++ { // where a bucket stops being inline
		want[fmt.Sprint("inline/", size)] = makeGroup(uint64(size), size)
	}
	for _, size := range []int{block, 2 * block, segmentSize} {
		t.Run(fmt.Sprint("segments of ", size), func(t *testing.T) {
			override(t, &segmentSize, size)
			path := tempPath(t)
			s := create(t, path, want)
			requireState(t, s, want)
			check(t, s.Update(t.Context(), want.write))
			requireState(t, s, want)
			check(t, s.Close())
			segmentSize = 3 * block // readers do not depend on it
			requireFile(t, path, want)
			requireListing(t, path, filepath.Base(path))
		})
	}
}

func TestEmptyStore(t *testing.T) { requireFile(t, createFile(t, state{}), state{}) }

func TestThousandsOfGroups(t *testing.T) {
	want := state{}
	for i := range 3000 {
		want[fmt.Sprint("pattern/", i)] = makeGroup(uint64(i), 20, i)
	}
	s := create(t, tempPath(t), sample(1))
	check(t, s.Update(t.Context(), want.write))
	requireState(t, s, want)
	check(t, s.Update(t.Context(), sample(2).write))
	requireState(t, s, sample(2))
}

func TestLargeArraysAreReadInPlaceAndAligned(t *testing.T) {
	path := createFile(t, state{"g": makeGroup(1, 100, 100_000)})
	for _, readOnly := range []bool{true, false} {
		s := must(Open(path, Options{ReadOnly: readOnly}))
		snapshot := must(s.Snapshot())
		g := must(snapshot.Group("g"))
		must(column.View[uint32](g.Columns["a0"]))
		large := g.Columns["a1"]
		if readOnly || runtime.GOOS != "windows" {
			start, mapped := uintptr(unsafe.Pointer(&large.All()[0])), snapshot.volume.maps[0]
			if offset := start - uintptr(unsafe.Pointer(&mapped[0])); offset >= uintptr(len(mapped)) || start%64 != 0 {
				t.Errorf("read-only %v: the array is at offset %d of a map of %d bytes", readOnly, offset, len(mapped))
			}
		}
		snapshot.Release()
		check(t, s.Close())
	}
}

func TestOutputIsDeterministic(t *testing.T) {
	want := sample(1)
	for i := range 200 {
		want[fmt.Sprint("pattern/", i)] = makeGroup(uint64(i), 10*i, 5000)
	}
	first := must(os.ReadFile(createFile(t, want)))
	path := tempPath(t)
	s := create(t, path, sample(2))
	check(t, s.Update(t.Context(), want.write))
	check(t, s.Backup(t.Context(), path+".copy"))
	check(t, s.Compact(t.Context()))
	for _, other := range []string{createFile(t, want), path, path + ".copy"} {
		if !bytes.Equal(first, must(os.ReadFile(other))) {
			t.Errorf("%s differs from the first file with the same groups", other)
		}
	}
}

func TestLittleSlack(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("bbolt rounds the file up to the size of its map")
	}
	if size := fileSize(createFile(t, state{"g": makeGroup(1, 10, 100), "h": makeGroup(2, 50)})); size > 40<<10 {
		t.Errorf("a tiny index has %d bytes", size)
	}
	path := tempPath(t)
	s := create(t, path, state{"g": makeGroup(1, 3<<20, 1<<20, 100)})
	for i := range 20 {
		check(t, s.Update(t.Context(), put("h", makeGroup(uint64(i), 1<<20))))
	}
	if size := fileSize(path); size > 6<<20+100<<10 {
		t.Errorf("4 MiB and two versions of 1 MiB take %d bytes", size)
	}
	snapshot := must(s.Snapshot())
	defer snapshot.Release()
	usage := must(snapshot.Usage())
	if usage.File != fileSize(path) || usage.Free < 1<<20 || usage.Free > usage.File-5<<20 ||
		usage.Groups["g"]["a0"] != 3<<20 || usage.Groups["g"]["a2"] != 100 || len(usage.Groups) != 2 {
		t.Errorf("Usage = %+v", usage)
	}
}

func TestVersionsAndSharing(t *testing.T) {
	s := create(t, tempPath(t), sample(1))
	first := must(s.Snapshot())
	defer first.Release()
	check(t, s.Update(t.Context(), func(w *Writer) error { w.Delete("absent"); return nil }))
	if allocations := testing.AllocsPerRun(100, func() {
		again := must(s.Snapshot())
		if _, err := again.Group("grammar"); err != nil || again != first {
			t.Error("a new snapshot without a commit", err)
		}
		again.Release()
	}); allocations != 0 {
		t.Errorf("a snapshot takes %v allocations", allocations)
	}

	check(t, s.Update(t.Context(), func(w *Writer) error {
		w.Delete("pattern/1")
		return w.Put("records", must(w.Base().Group("records")))
	}))
	second := must(s.Snapshot())
	defer second.Release()
	if second.find("grammar") != first.find("grammar") || second.Version("grammar") != first.Version("grammar") {
		t.Error("an unchanged group is not shared")
	}
	if second.Version("records") == first.Version("records") || second.Version("pattern/1") != 0 {
		t.Error("a changed group kept its version")
	}
	if _, err := second.Group("pattern/1"); !errors.Is(err, ErrCorrupt) {
		t.Errorf("a deleted group: %v", err)
	}

	check(t, s.Compact(t.Context()))
	third := must(s.Snapshot())
	defer third.Release()
	if third.Version("grammar") <= second.Version("records") {
		t.Error("a moved group has an old version")
	}
	requireSnapshot(t, first, sample(1))
}

func TestPutKeepsNoReference(t *testing.T) {
	s := create(t, tempPath(t), state{})
	check(t, s.Update(t.Context(), func(w *Writer) error {
		g := makeGroup(1, 10, 5000)
		err := w.Put("g", g)
		for _, raw := range g.Columns {
			clear(raw.All())
		}
		return err
	}))
	requireState(t, s, state{"g": makeGroup(1, 10, 5000)})
}

func TestUseAfterTheEnd(t *testing.T) {
	path := tempPath(t)
	s := create(t, path, sample(1))
	var kept *Writer
	check(t, s.Update(t.Context(), func(w *Writer) error { kept = w; return nil }))
	snapshot := must(s.Snapshot())
	duringUpdate := s.Update(t.Context(), func(w *Writer) error {
		w.Delete("grammar")
		return s.Close()
	})
	requireSnapshot(t, snapshot, sample(1))
	if _, err := Open(path, Options{Timeout: -1}); !errors.Is(err, ErrLocked) {
		t.Errorf("a writer got in under a live snapshot: %v", err)
	}
	snapshot.Release()

	_, snapshotErr := s.Snapshot()
	_, groupErr := snapshot.Group("grammar")
	_, usageErr := snapshot.Usage()
	_, verifyErr := s.Verify(t.Context())
	for i, err := range []error{
		duringUpdate, snapshotErr, groupErr, usageErr, verifyErr, kept.Put("g", makeGroup(1)),
		s.Update(t.Context(), sample(2).write), s.Compact(t.Context()), s.Backup(t.Context(), path+".copy"),
	} {
		if !errors.Is(err, ErrClosed) {
			t.Errorf("call %d: %v, want ErrClosed", i, err)
		}
	}
	if !s.Closed() {
		t.Error("Closed is false")
	}
	requireFile(t, path, sample(1))
}

func TestReadOnlyRefusesWrites(t *testing.T) {
	path := createFile(t, sample(1))
	s := must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	_, createErr := Create(t.Context(), path, true, Options{ReadOnly: true}, sample(2).write)
	for i, err := range []error{createErr, s.Update(t.Context(), sample(2).write), s.Compact(t.Context())} {
		if !errors.Is(err, ErrReadOnly) {
			t.Errorf("call %d: %v, want ErrReadOnly", i, err)
		}
	}
	check(t, s.Backup(t.Context(), path+".copy"))
	requireFile(t, path+".copy", sample(1))
}
