package index_test

import (
	"context"
	"errors"
	"io"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/slpdb/slpdb/index"
)

// manyHits has a stored pattern, AC, whose listing takes several batches.
func manyHits() model { return sequences(strings.Repeat("ACGT", 500)).storing(text("AC")) }

// reads returns one valid call of each method that leaves the index as it is, and takes no context.
func reads(ix *index.Index, track *index.Track) map[string]func() error {
	return map[string]func() error{
		"Info":               func() error { return errorOf(ix.Info()) },
		"Usage":              func() error { return errorOf(ix.Usage()) },
		"Record":             func() error { return errorOf(ix.Record(0)) },
		"FindRecord":         func() error { return errorOf(ix.FindRecord("s1")) },
		"ReadText":           func() error { return ix.ReadText(make([]byte, 900), 0, 5) },
		"ReadValues":         func() error { return ix.ReadValues(make([]int64, 900), 0, 5) },
		"Track":              func() error { return errorOf(ix.Track(context.Background(), "AC", "")) },
		"Track.At":           func() error { return errorOf(track.At(0, 5)) },
		"Track.Read":         func() error { return track.Read(make([]int64, 900), 0, 5) },
		"Track.Read nothing": func() error { return track.Read(nil, 0, 5) },
	}
}

// longReads returns those that take a context.
func longReads(ctx context.Context, ix *index.Index) map[string]func() error {
	calls := map[string]func() error{
		"Verify": func() error { return ix.Verify(ctx) },
		"Export": func() error { return ix.Export(ctx, io.Discard) },
	}
	for _, question := range questions {
		calls[question.name] = func() error { return errorOf(question.ask(ctx, ix, index.Query{})) }
		calls[question.name+" on the spot"] = func() error {
			return errorOf(question.ask(ctx, ix, index.Query{Patterns: []index.Pattern{text(strings.Repeat("ACGT", 15))}, Matched: true}))
		}
	}
	return calls
}

func writes(ctx context.Context, ix *index.Index) map[string]func() error {
	return map[string]func() error{
		"Add":     func() error { return ix.Add(ctx, text("GG")) },
		"Replace": func() error { return ix.Replace(ctx, text("AC")) },
		"Remove":  func() error { return ix.Remove(ctx, "AC") },
		"Append":  func() error { return ix.Append(ctx, fasta(">new\nACAC\n")) },
		"Compact": func() error { return ix.Compact(ctx) },
	}
}

func allFailWith(t *testing.T, kind error, sets ...map[string]func() error) {
	t.Helper()
	for _, calls := range sets {
		for name, call := range calls {
			if err := call(); !errors.Is(err, kind) {
				t.Errorf("%s: error %v, want %v", name, err, kind)
			}
		}
	}
}

func TestWritesInsideAListing(t *testing.T) {
	m := manyHits()
	ix, q := m.build(t), index.Query{Matched: true}
	write, seen := writes(t.Context(), ix), 0
	got, err := lines(ix.Search(t.Context(), q), func(hit index.Hit) string {
		if seen++; seen == 1 {
			for _, name := range []string{"Add", "Append", "Replace", "Remove", "Compact"} {
				succeed(t, write[name]())
			}
		}
		return hitLine(hit)
	})
	succeed(t, err)
	succeed(t, difference(got, expectSearch(m, m.targets(q), q)))
	m.with(record{name: "new", header: "new", text: "ACAC"}).without("AC").storing(text("GG")).check(t, ix)
}

// requireReleased fails if a query still holds the closed index's file.
func requireReleased(t *testing.T, ix *index.Index, path string) {
	t.Helper()
	succeed(t, ix.Close())
	owned(t)(index.Open(path, index.Options{Timeout: -1}))
}

func TestCloseInsideAListing(t *testing.T) {
	path := tempPath(t)
	ix := manyHits().buildAt(t, path)
	got, err := lines(ix.Search(t.Context(), index.Query{Matched: true}), func(hit index.Hit) string {
		succeed(t, ix.Close())
		return hit.RecordName + hit.Text
	})
	failWith(t, err, index.ErrClosed)
	requireReleased(t, ix, path)
	succeed(t, difference(got, []string{"s1AC"}))
}

func TestCloseDuringCalls(t *testing.T) {
	path := tempPath(t)
	succeed(t, manyHits().buildAt(t, path).Close())
	for _, readOnly := range []bool{false, true} {
		ix := owned(t)(index.Open(path, index.Options{ReadOnly: readOnly}))
		var started, callers sync.WaitGroup
		for _, calls := range []map[string]func() error{reads(ix, openTrack(t, ix, "AC", "")), longReads(t.Context(), ix)} {
			for name, call := range calls {
				started.Add(1)
				callers.Go(func() {
					err := call()
					for started.Done(); err == nil; runtime.Gosched() {
						err = call()
					}
					if !errors.Is(err, index.ErrClosed) {
						t.Errorf("%s: %v", name, err)
					}
				})
			}
		}
		started.Wait()
		succeed(t, ix.Close())
		callers.Wait()
	}
	manyHits().check(t, owned(t)(index.Open(path, index.Options{Timeout: -1})))
}

func TestUseAfterClose(t *testing.T) {
	ix := manyHits().build(t)
	track := openTrack(t, ix, "AC", "")
	succeed(t, ix.Close())
	succeed(t, ix.Close())
	allFailWith(t, index.ErrClosed, reads(ix, track), longReads(t.Context(), ix), writes(t.Context(), ix))
	failWith(t, ix.Backup(t.Context(), tempPath(t)), index.ErrClosed)
}

func TestReadOnly(t *testing.T) {
	m, path := manyHits(), tempPath(t)
	succeed(t, m.buildAt(t, path).Close())
	before := readFile(t, path)
	for range 2 { // at once
		ix := owned(t)(index.Open(path, index.Options{ReadOnly: true}))
		allFailWith(t, index.ErrReadOnly, writes(t.Context(), ix))
		allFailWith(t, nil, reads(ix, openTrack(t, ix, "AC", "")), longReads(t.Context(), ix))
		succeed(t, ix.Backup(t.Context(), tempPath(t)))
	}
	failWith(t, errorOf(index.Open(path, index.Options{Timeout: -1})), index.ErrLocked, path)
	succeed(t, difference(readFile(t, path), before))
}

func TestTrackEndsWithItsPattern(t *testing.T) {
	ix := manyHits().build(t)
	replaced := openTrack(t, ix, "AC", "")
	succeed(t, ix.Replace(t.Context(), text("AC")))
	failWith(t, errorOf(replaced.At(0, 0)), index.ErrNotFound)

	removed := openTrack(t, ix, "AC", "")
	succeed(t, ix.Remove(t.Context(), "AC"))
	failWith(t, removed.Read(make([]int64, 1), 0, 0), index.ErrNotFound)
	succeed(t, ix.Add(t.Context(), text("AC")))
	failWith(t, errorOf(removed.At(0, 0)), index.ErrNotFound)
}

func TestTrackEndsWhenItsBucketIsRebuilt(t *testing.T) {
	db := ownDatabase(t)
	build := func(letters string) *index.Index {
		ix := owned(t)(index.BuildIn(t.Context(), db, "b", index.BuildOptions{Replace: true}, manyHits().inputs()...))
		succeed(t, ix.Add(t.Context(), index.Pattern{Name: "p", Text: letters}))
		return ix
	}
	track := openTrack(t, build("AC"), "p", "")
	build("GG")
	failWith(t, errorOf(track.At(0, 0)), index.ErrNotFound)
}

func TestTrackAtAllocatesNothing(t *testing.T) {
	track := openTrack(t, manyHits().build(t), "AC", index.Minus)
	var position int64
	allocations := testing.AllocsPerRun(500, func() {
		position = (position + 397) % 1999
		if _, err := track.At(0, position); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestIteratorsRestartAndRelease(t *testing.T) {
	path := tempPath(t)
	ix := manyHits().buildAt(t, path)
	hits := ix.Search(t.Context(), index.Query{Limit: 300})
	for range hits {
		break
	}
	for range ix.CountByRecord(t.Context(), index.Query{Names: []string{"AC", "AC"}}) {
		break
	}
	if n := len(collect(t, hits)); n != 300 {
		t.Errorf("%d hits the second time, want 300", n)
	}
	requireReleased(t, ix, path)
}

// faulty is a caller's code with a bug of the kind that damage could also cause.
type faulty struct{ items []int }

func (f faulty) Write(p []byte) (int, error) { return f.items[len(p)], nil }
func (f faulty) Read(p []byte) (int, error)  { return f.Write(p) }
func (f faulty) run()                        { f.Write(nil) }

func TestCallersPanicsAreTheirs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that progress is reported on this goroutine
	var bug faulty
	ctx, path := t.Context(), tempPath(t)
	succeed(t, manyHits().buildAt(t, path).Close())
	ix := owned(t)(index.Open(path, index.Options{Notify: func(string) { bug.run() }}))
	for name, call := range map[string]func(){
		"Search": func() { lines(ix.Search(ctx, index.Query{}), func(index.Hit) string { bug.run(); return "" }) },
		"top":    func() { lines(ix.Search(ctx, index.Query{Top: 2000}), func(index.Hit) string { bug.run(); return "" }) },
		"CountByRecord": func() {
			lines(ix.CountByRecord(ctx, index.Query{}), func(index.ByRecord) string { bug.run(); return "" })
		},
		"Export":   func() { ix.Export(ctx, bug) },
		"Append":   func() { ix.Append(ctx, index.Input{Name: "r", Reader: bug}) },
		"Notify":   func() { ix.Count(ctx, index.Query{Patterns: []index.Pattern{text("A"), text("A")}}) },
		"progress": func() { ix.Add(index.WithProgress(ctx, func(string, int64, int64) { bug.run() }), text("GG")) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				var cause runtime.Error
				if err, _ := recover().(error); !errors.As(err, &cause) {
					t.Errorf("recovered %v, want the caller's own panic", err)
				}
			}()
			call()
		})
	}
	succeed(t, ix.Replace(ctx, text("AC")))
	manyHits().check(t, ix)
	requireReleased(t, ix, path)
}

func TestCancelledContext(t *testing.T) {
	m := manyHits()
	ix := m.build(t)
	ctx, cancel := context.WithCancel(t.Context())
	got, err := lines(ix.Search(ctx, index.Query{}), func(index.Hit) string { cancel(); return "" })
	if failWith(t, err, context.Canceled); len(got) > 256 {
		t.Errorf("%d hits came after the cancellation", len(got))
	}
	allFailWith(t, context.Canceled, longReads(ctx, ix), writes(ctx, ix))
	m.check(t, ix)
	leavesNoFile(t, context.Canceled, func(path string) error { return ix.Backup(ctx, path) })
	leavesNoFile(t, context.Canceled, func(path string) error { return errorOf(index.Merge(ctx, path, index.BuildOptions{}, ix)) })
	leavesNoFile(t, context.Canceled, func(path string) error {
		return errorOf(index.Build(ctx, path, index.BuildOptions{}, m.inputs()...))
	})
}

func TestCancelAtEachStage(t *testing.T) {
	m := manyHits()
	ix := m.build(t)
	var stages sync.Map
	m = m.with(record{name: "new", header: "new", text: "ACAC"})
	succeed(t, writes(index.WithProgress(t.Context(), func(stage string, _, _ int64) { stages.Store(stage, true) }), ix)["Append"]())
	tried := 0
	for last := range stages.Range {
		ctx, cancel := context.WithCancel(t.Context())
		ctx = index.WithProgress(ctx, func(stage string, _, _ int64) {
			if stage == last {
				cancel()
			}
		})
		failWith(t, writes(ctx, ix)["Append"](), context.Canceled)
		cancel()
		m.checkRecords(t, ix)
		tried++
	}
	if m.check(t, ix); tried < 3 {
		t.Errorf("only %d stages were reported", tried)
	}
}
