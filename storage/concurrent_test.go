package storage

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/slpdb/slpdb/internal/column"
)

// seeded returns the groups that a table of seeds stands for, and the table as
// one more group, by which a reader can tell what else its snapshot must hold.
func seeded(seeds map[string]int64) state {
	want := state{"seeds": {Numbers: seeds}}
	for name, seed := range seeds {
		want[name] = makeGroup(uint64(seed), int(seed%1500), int(seed%50_000))
	}
	return want
}

// readUntilClosed checks snapshots, each after later ones have come and gone.
func readUntilClosed(t *testing.T, s *Store) {
	var held []*Snapshot
	for !s.Closed() || len(held) > 0 {
		snapshot, err := s.Snapshot()
		if err == nil {
			held = append(held, snapshot)
		} else if !errors.Is(err, ErrClosed) {
			t.Error(err)
		}
		if len(held) > 0 && (len(held) > 8 || err != nil) {
			if same, err := seeded(must(held[0].Group("seeds")).Numbers).matches(held[0]); !same {
				t.Error("a snapshot is inconsistent:", err)
			}
			held[0].Release()
			held = held[1:]
		}
	}
}

// changeAtRandom rewrites or deletes one group, and counts itself in another.
func changeAtRandom(random *rand.Rand) func(*Writer) error {
	return func(w *Writer) error {
		seeds := maps.Clone(must(w.Base().Group("seeds")).Numbers)
		name := fmt.Sprint("group ", random.IntN(5))
		seeds[name] = random.Int64N(1 << 24)
		seeds["count"]++
		if random.IntN(4) == 0 {
			delete(seeds, name)
			w.Delete(name)
		}
		want := seeded(seeds)
		if g, ok := want[name]; ok {
			_ = w.Put(name, g) // the commit reports it
		}
		return errors.Join(w.Put("count", want["count"]), w.Put("seeds", column.Group{Numbers: seeds}))
	}
}

func TestReadersDuringWrites(t *testing.T) {
	override(t, &batchSize, 20_000)
	override(t, &segmentSize, 2*column.BlockSize)
	start := seeded(map[string]int64{})
	for name, s := range map[string]*Store{
		"file":     create(t, tempPath(t), start),
		"embedded": must(CreateIn(t.Context(), openApplication(t, nil), "index", false, start.write)),
	} {
		const writers, rounds = 2, 15
		var reading, writing sync.WaitGroup
		for i := range writers {
			reading.Go(func() { readUntilClosed(t, s) })
			writing.Go(func() {
				random := rand.New(rand.NewPCG(uint64(i), 1))
				for range rounds {
					err := s.Update(t.Context(), changeAtRandom(random))
					switch random.IntN(8) {
					case 0:
						err = errors.Join(err, s.Compact(t.Context()))
					case 1:
						err = errors.Join(err, s.Backup(t.Context(), tempPath(t)))
					case 2:
						_, verifyErr := s.Verify(t.Context())
						err = errors.Join(err, verifyErr)
					}
					if err != nil {
						t.Error(name, err)
					}
				}
			})
		}
		writing.Wait()
		last := must(s.Snapshot())
		if count := must(last.Group("seeds")).Numbers["count"]; count != writers*rounds {
			t.Errorf("%s: %d of %d updates were kept", name, count, writers*rounds)
		}
		last.Release()
		check(t, s.Close())
		reading.Wait()
		if v := s.history.volume; v.refs != 0 || len(v.held) != 0 {
			t.Errorf("%s: the file still has %d references and %d groups", name, v.refs, len(v.held))
		}
	}
}

func TestStoresComeAndGoOnOneBucket(t *testing.T) {
	db := openApplication(t, nil)
	check(t, must(CreateIn(t.Context(), db, "index", false, seeded(map[string]int64{}).write)).Close())
	var users sync.WaitGroup
	for i := range 3 {
		users.Go(func() {
			random := rand.New(rand.NewPCG(uint64(i), 2))
			for range 20 {
				s := must(OpenIn(db, "index"))
				snapshot := must(s.Snapshot())
				err := errors.Join(s.Update(t.Context(), changeAtRandom(random)), s.Close())
				if same, readErr := seeded(must(snapshot.Group("seeds")).Numbers).matches(snapshot); !same || err != nil {
					t.Error(err, readErr)
				}
				snapshot.Release()
			}
		})
	}
	users.Wait()
	if len(embeddedIndexes) > 0 {
		t.Error("the closed index is still registered")
	}
}
