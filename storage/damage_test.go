package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/storage/internal/boltfile"
)

var flips = flag.Int("flips", 200, "how many damaged files TestRandomDamage tries")

// wornFile returns an index with branch pages, split arrays, a freelist and
// stale pages, and what it holds.
func wornFile(t *testing.T) ([]byte, state) {
	override(t, &segmentSize, 2*column.BlockSize)
	path := tempPath(t)
	s := create(t, path, sample(1))
	want := sample(2)
	for i := range 8 {
		want[fmt.Sprint("small/", i)] = makeGroup(uint64(i), 300, 10)
	}
	check(t, s.Update(t.Context(), want.write))
	for seed := range uint64(3) {
		want["last"] = makeGroup(seed, 2000)
		check(t, s.Update(t.Context(), put("last", want["last"])))
	}
	check(t, s.Close())
	return must(os.ReadFile(path)), want
}

// withstands uses a damaged file in every way. Each use must give the right
// answer or one of this package's errors. It reports whether Verify objected.
func withstands(t *testing.T, path, damage string, data []byte, want state) (noticed bool) {
	t.Helper()
	failed := func(err error) bool {
		if err != nil && !errors.Is(err, ErrCorrupt) && !errors.Is(err, ErrNotIndex) {
			t.Fatalf("%s: %v", damage, err)
		}
		return err != nil
	}
	intact := func(s *Store, want state) bool {
		same, err := want.isIn(s)
		if !failed(err) && !same {
			t.Fatalf("%s: a wrong answer", damage)
		}
		return same
	}
	_ = os.Remove(path)
	check(t, os.WriteFile(path, data, 0o600))
	s, err := Open(path, Options{ReadOnly: true})
	if failed(err) {
		noticed = true
	} else {
		warnings, err := s.Verify(t.Context())
		if readable := intact(s, want); !failed(err) && !readable {
			t.Fatalf("%s: Verify missed it", damage)
		}
		noticed = err != nil || len(warnings) > 0
		check(t, s.Close())
	}

	if s, err = Open(path, Options{}); failed(err) {
		if !noticed {
			t.Fatalf("%s: Verify missed it, but: %v", damage, err)
		}
		return true
	}
	defer s.Close()
	s.history.volume.db.NoSync = true
	readable := intact(s, want)
	next := maps.Clone(want)
	next["last"] = makeGroup(99, 100, 5000, 40_000)
	if !failed(s.Update(t.Context(), put("last", next["last"]))) {
		want = next
	}
	check(t, s.Close())
	s = must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	if !intact(s, want) && readable {
		t.Fatalf("%s: a write spread it", damage)
	}
	return noticed
}

func flipped(data []byte, bit int) []byte {
	data = bytes.Clone(data)
	data[bit/8] ^= 1 << (bit % 8)
	return data
}

func TestRandomDamage(t *testing.T) {
	data, want := wornFile(t)
	path, random, noticed := tempPath(t), rand.New(rand.NewPCG(1, 1)), 0
	for i := range *flips {
		// Most flips go to the start of a page, where bbolt keeps its numbers.
		reach := []int{16, 80, 80, 400, pageSize}[random.IntN(5)]
		bit := 8*pageSize*random.IntN(len(data)/pageSize) + random.IntN(8*reach)
		damage, damaged := fmt.Sprintf("bit %d of page %d", bit%(8*pageSize), bit/8/pageSize), flipped(data, bit)
		if i%20 == 0 {
			damage, damaged = fmt.Sprintf("cut to %d bytes", bit/8), data[:bit/8]
		}
		if withstands(t, path, damage, damaged, want) {
			noticed++
		}
	}
	t.Logf("%d of %d were noticed; the rest hit bytes that nothing reads", noticed, *flips)
	if noticed < *flips/4 {
		t.Error("the damage misses the live pages")
	}
}

// A bucket that points at one of its earlier pages would pass every checksum.
func TestStalePagesAreNoticed(t *testing.T) {
	data, want := wornFile(t)
	path := tempPath(t)
	for _, key := range []string{fileBucket, arraysBucket} {
		check(t, os.WriteFile(path, data, 0o600))
		db := must(bbolt.Open(path, 0, &bbolt.Options{ReadOnly: true}))
		tx := must(db.Begin(false))
		parent := tx.Cursor().Bucket()
		if key == arraysBucket {
			parent = tx.Bucket([]byte(fileBucket))
		}
		start, root := int(parent.Root())*pageSize, int(parent.Bucket([]byte(key)).Root())
		check(t, errors.Join(tx.Rollback(), db.Close()))
		at := start + bytes.Index(data[start:], []byte(key)) + len(key)
		for page := range len(data)/pageSize + 1 {
			damaged := bytes.Clone(data)
			binary.LittleEndian.PutUint64(damaged[at:], uint64(page))
			if noticed := withstands(t, path, fmt.Sprintf("%s at page %d", key, page), damaged, want); noticed == (page == root) {
				t.Errorf("%s at page %d for %d: noticed is %v", key, page, root, noticed)
			}
		}
	}
}

func TestBranchThatLeadsToItself(t *testing.T) {
	data, want := wornFile(t)
	path, noticed := tempPath(t), false
	for page := 2; page < len(data)/pageSize; page++ {
		if header := data[page*pageSize:]; binary.LittleEndian.Uint64(header) == uint64(page) && header[8] == 1 {
			damaged := bytes.Clone(data)
			copy(damaged[page*pageSize+24:], header[:8]) // the first child
			noticed = withstands(t, path, fmt.Sprint("a loop at page ", page), damaged, want) || noticed
		}
	}
	if !noticed {
		t.Error("no live branch page was found")
	}
}

func TestDamagedMetaPageServesTheSameState(t *testing.T) {
	for page := range 2 {
		path, want := tempPath(t), sample(1)
		s := create(t, path, want)
		want["added"] = makeGroup(4, 10) // which leaves nothing to sweep
		check(t, errors.Join(s.Update(t.Context(), put("added", want["added"])), s.Close()))
		check(t, os.WriteFile(path, flipped(must(os.ReadFile(path)), 8*(page*pageSize+40)), 0o600))
		s = must(Open(path, Options{}))
		requireSnapshot(t, s.history.current.Load(), want)
		if warnings := must(s.Verify(t.Context())); len(warnings) != 1 {
			t.Errorf("page %d: warnings %q", page, warnings)
		}
		check(t, s.Update(t.Context(), sample(5).write))
		requireState(t, s, sample(5))
		check(t, s.Close())
	}
}

func TestBackupRescuesFromADamagedFreelist(t *testing.T) {
	data, want := wornFile(t)
	for meta := range 2 { // list the root page as free
		freelist := binary.LittleEndian.Uint64(data[meta*pageSize+48:])
		copy(data[freelist*pageSize+16:], data[meta*pageSize+32:][:8])
	}
	path := tempPath(t)
	check(t, os.WriteFile(path, data, 0o600))
	_, writeErr := Open(path, Options{})
	s := must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	_, verifyErr := s.Verify(t.Context())
	for _, err := range []error{writeErr, verifyErr} {
		if !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), "freelist: ") {
			t.Errorf("got %v, want the freelist named", err)
		}
	}
	check(t, s.Backup(t.Context(), path+".copy"))
	requireFile(t, path+".copy", want)
}

func TestDamagedBlock(t *testing.T) {
	path := tempPath(t)
	s := create(t, path, sample(1))
	requireState(t, s, sample(1)) // so that every block has passed once
	file := must(os.OpenFile(path, os.O_RDWR, 0))
	defer file.Close()
	at := must(s.history.current.Load().find("grammar").contents()).arrays[3].segments[0].data.Offset + column.BlockSize
	must(file.WriteAt([]byte("damage"), at))

	_, verifyErr := s.Verify(t.Context())
	failures := []error{verifyErr, s.Backup(t.Context(), path+".copy"), s.Compact(t.Context())}
	check(t, s.Close())
	s = must(Open(path, Options{}))
	defer s.Close()
	raw := must(s.history.current.Load().Group("grammar")).Columns["a3"]
	check(t, column.Try(func() error { raw.At(0); raw.At(2 * column.BlockSize); return nil }))
	failures = append(failures, column.Try(func() error { raw.At(column.BlockSize); return nil }))
	want := path + `: group "grammar", array "a3" (bucket arrays/000000000000000500000000): index is damaged: block 1 fails its checksum`
	for i, err := range failures {
		if !errors.Is(err, ErrCorrupt) || err.Error() != want {
			t.Errorf("call %d: %v\nwant %s", i, err, want)
		}
	}

	check(t, s.Update(t.Context(), sample(2).write)) // a damaged group can be replaced
	requireState(t, s, sample(2))
}

func TestArrayCannotPassForAnother(t *testing.T) {
	path := createFile(t, state{"g": makeGroup(1, 5000, 5000)})
	edit(t, path, func(index *bbolt.Bucket) error {
		arrays := index.Bucket([]byte(arraysBucket))
		return arrays.Bucket(segmentKey(2, 0)).ForEach(arrays.Bucket(segmentKey(3, 0)).Put)
	})
	s := must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	if _, err := s.Verify(t.Context()); !errors.Is(err, ErrCorrupt) || !strings.Contains(err.Error(), `"a1"`) {
		t.Errorf("Verify: %v", err)
	}
}

func TestUnalignedArrayIsCopied(t *testing.T) {
	want := state{"g": makeGroup(1, 40_000)}
	path := createFile(t, want)
	edit(t, path, func(index *bbolt.Bucket) error {
		return index.Bucket([]byte(arraysBucket)).Bucket(segmentKey(2, 0)).Put([]byte("a"), nil)
	})
	s := must(Open(path, Options{ReadOnly: true}))
	defer s.Close()
	requireState(t, s, want)
	must(column.View[uint64](must(s.history.current.Load().Group("g")).Columns["a0"]))
}

// A freelist of 65,535 pages or more keeps its count in another place.
func TestLongFreelist(t *testing.T) {
	db := openApplication(t, &bbolt.Options{PageSize: 1024})
	putValue(t, db, "own", "key", make([]byte, 1<<26))
	putValue(t, db, "own", "key", nil)
	file := must(os.Open(db.Path()))
	defer file.Close()
	pages := must(boltfile.Open(file))
	check(t, pages.Check(t.Context(), nil))
	if free := must(pages.Free()) - (pages.Size - pages.Used()); free != int64(db.Stats().FreeAlloc) || free < 1<<26 {
		t.Errorf("%d bytes are free, bbolt says %d", free, db.Stats().FreeAlloc)
	}
}

func FuzzMetadata(f *testing.F) {
	f.Add(descriptor{sizes: []member{{"a", 1 << 40}}, numbers: []member{{"n", -1}}}.encode())
	f.Add(must(unseal(manifest{7, []groupEntry{{"g", 1, 2, 300}}}.encode())))
	f.Fuzz(func(t *testing.T, body []byte) {
		if m, err := decodeManifest(seal(FormatVersion, body)); err == nil {
			if again := must(decodeManifest(m.encode())); fmt.Sprint(again) != fmt.Sprint(m) {
				t.Errorf("%v came back as %v", m, again)
			}
		}
		if d, err := decodeDescriptor(body, 1); err == nil {
			if again := must(decodeDescriptor(d.encode(), 1)); fmt.Sprint(again) != fmt.Sprint(d) {
				t.Errorf("%v came back as %v", d, again)
			}
		}
	})
}
