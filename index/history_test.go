package index_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/index"
)

// A history takes an index and its model through random operations.
type history struct {
	*generator
	t      *testing.T
	path   string
	db     *bbolt.DB // in place of the path, for an embedded index
	window int
	ix     *index.Index
	now    model
	tracks []*index.Track // opened in earlier states
}

func TestRandomHistories(t *testing.T) {
	for _, place := range []string{"file", "embedded"} {
		t.Run(place, func(t *testing.T) {
			forSeeds(t, 1, func(t *testing.T, g *generator) {
				h := &history{generator: g, t: t, window: pick(g, 4, 12, 40), now: g.model(2)}
				options := index.BuildOptions{Windows: []int{h.window}, Decimals: g.decimals}
				if place == "file" {
					h.path = tempPath(t)
					h.ix = owned(t)(index.Build(t.Context(), h.path, options, h.now.inputs()...))
				} else {
					h.db = ownDatabase(t)
					h.ix = owned(t)(index.BuildIn(t.Context(), h.db, "genomes", options, h.now.inputs()...))
				}
				h.now = h.now.storing(g.pattern(h.now, h.window))
				succeed(t, h.ix.Add(t.Context(), h.now.stored...))
				for range 16 {
					pick(g, h.append, h.append, h.add, h.add, h.replace, h.remove, h.reopen, h.compact, h.backup)()
					h.now.check(t, h.ix)
					for _, track := range h.tracks {
						h.now.checkTrack(t, track)
					}
				}
				sameAnswers(t, h.ix, h.now.build(t, h.window))
			})
		})
	}
}

// probeQuery asks about all that is stored, and so tells one state from another.
var probeQuery = index.Query{Min: whole(math.MinInt64), Top: 3, Matched: true}

func sameAnswers(t *testing.T, a, b *index.Index) {
	t.Helper()
	for _, question := range questions {
		got, err := question.ask(t.Context(), a, probeQuery)
		succeed(t, err)
		want, err := question.ask(t.Context(), b, probeQuery)
		succeed(t, err)
		succeed(t, difference(got, want))
	}
}

// change runs an operation among readers. Each must see the state before it or
// the next one, whole, and never go back.
func (h *history) change(name string, next model, operation func() error) {
	h.t.Log(name)
	var done atomic.Bool
	var readers sync.WaitGroup
	ix, targets, nextTargets := h.ix, h.now.targets(probeQuery), next.targets(probeQuery)
	for range 2 {
		question := pick(h.generator, questions...)
		before, after := question.expect(h.now, targets, probeQuery), question.expect(next, nextTargets, probeQuery)
		readers.Go(func() {
			for last := false; !last; {
				last = done.Load()
				got, err := question.ask(h.t.Context(), ix, probeQuery)
				switch {
				case name == "close" && errors.Is(err, index.ErrClosed):
					return
				case err == nil && slices.Equal(got, after):
					before = after
				case err != nil || last || !slices.Equal(got, before):
					h.t.Errorf("%s during %s: error %v; %v", question.name, name, err, difference(got, after))
					return
				}
			}
		})
	}
	err := operation()
	done.Store(true)
	readers.Wait()
	succeed(h.t, err)
	h.now = next
}

func (h *history) append() {
	more := h.model(1 + h.IntN(2))
	if next := h.now.with(more.records...); next.kind() == h.now.kind() {
		h.change("append", next, func() error { return h.ix.Append(h.t.Context(), more.inputs()...) })
	}
}

func (h *history) add() {
	patterns := h.patterns(h.now, h.window, 1+h.IntN(2))
	h.change("add", h.now.storing(patterns...), func() error { return h.ix.Add(h.t.Context(), patterns...) })
	h.tracks = append(h.tracks, openTrack(h.t, h.ix, patterns[0].Name, index.Plus))
}

func (h *history) replace() {
	patterns := h.patterns(h.now, h.window, 1+h.IntN(2))
	patterns[0].Name = pick(h.generator, h.now.stored...).Name
	h.change("replace", h.now.storing(patterns...), func() error { return h.ix.Replace(h.t.Context(), patterns...) })
	h.endTracks(patterns[0].Name)
}

func (h *history) remove() {
	if len(h.now.stored) == 1 {
		h.add() // the readers need a pattern
	}
	name := pick(h.generator, h.now.stored...).Name
	h.change("remove", h.now.without(name), func() error { return h.ix.Remove(h.t.Context(), name) })
	h.endTracks(name)
}

func (h *history) endTracks(name string) {
	if at := slices.IndexFunc(h.tracks, func(track *index.Track) bool { return track.Pattern().Name == name }); at >= 0 {
		failWith(h.t, errorOf(h.tracks[at].At(0, 0)), index.ErrNotFound, fmt.Sprintf("%q", name))
		h.tracks = slices.Delete(h.tracks, at, at+1)
	}
}

func (h *history) reopen() {
	h.change("close", h.now, h.ix.Close)
	if h.tracks = nil; h.db != nil {
		h.ix = owned(h.t)(index.OpenIn(h.db, "genomes", index.Options{}))
	} else {
		h.ix = owned(h.t)(index.Open(h.path, index.Options{}))
	}
}

func (h *history) compact() {
	h.change("compact", h.now, func() error { return h.ix.Compact(h.t.Context()) })
}

func (h *history) backup() {
	path := tempPath(h.t)
	h.change("backup", h.now, func() error { return h.ix.Backup(h.t.Context(), path) })
	h.now.check(h.t, owned(h.t)(index.Open(path, index.Options{ReadOnly: true})))
}

func TestWritersTakeTurns(t *testing.T) {
	g := newGenerator(plainDNA, 1)
	m, more := g.model(3), g.model(1)
	ix, patterns := m.build(t), g.patterns(m, 40, 6)
	var writers sync.WaitGroup
	failures := make([]error, len(patterns))
	for i, p := range patterns {
		writers.Go(func() {
			failures[i] = errors.Join(ix.Add(t.Context(), p), ix.Append(t.Context(), more.inputs()...), ix.Compact(t.Context()))
		})
		m = m.with(more.records...)
	}
	writers.Wait()
	succeed(t, errors.Join(failures...))
	info, err := ix.Info()
	succeed(t, err)
	if len(info.Patterns) != len(patterns) {
		t.Fatalf("%d patterns are left of %d", len(info.Patterns), len(patterns))
	}
	for _, added := range info.Patterns {
		m = m.storing(patterns[model{stored: patterns}.place(added.Name)])
	}
	m.check(t, ix)
}
