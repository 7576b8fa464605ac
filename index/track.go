package index

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
)

// NoScore is what a motif or a table gives a window that holds a symbol outside its alphabet.
const NoScore = convolution.NoScore

// A Track reads a stored pattern's score C[i] at any position, on one strand.
// Scores are in units of the pattern's last decimal place. It covers records
// appended later, and fails with [ErrNotFound] once the pattern is removed or
// replaced. It is safe for concurrent use, and needs no closing.
type Track struct {
	ix     *Index
	id     int64
	info   PatternInfo
	latest atomic.Pointer[trackState]
}

type trackState struct {
	state  *state
	scores *convolution.Scores // nil if no record is long enough
}

// Track returns the scores of a stored pattern on Plus, which is the default, or
// Minus. If the pattern was added for the other strand only, they are computed.
func (ix *Index) Track(ctx context.Context, name string, strand Strand) (*Track, error) {
	if strand = cmp.Or(strand, Plus); strand != Plus && strand != Minus {
		return nil, errorf(ErrInvalid, "scores are of one strand, plus or minus, not %q", strand)
	}
	t := &Track{ix: ix}
	err := ix.read(func(st *state) error {
		entry, err := st.find(name)
		if err == nil {
			t.id, t.info = entry.ID, entry.info()
			t.info.Strand = strand
			_, err = t.resolve(ctx, st)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

// Pattern describes the track's pattern.
func (t *Track) Pattern() PatternInfo { return t.info }

// resolve returns the track's scores in a state.
func (t *Track) resolve(ctx context.Context, st *state) (*convolution.Scores, error) {
	if latest := t.latest.Load(); latest != nil && latest.state == st {
		return latest.scores, nil
	}
	entry, err := st.find(t.info.Name)
	if err != nil || entry.ID != t.id {
		return nil, errorf(ErrNotFound, "pattern %q has been removed or replaced", t.info.Name)
	}
	scores, err := st.scores(entry, t.info.Strand)
	if scores == nil && err == nil {
		scores, err = st.computeScores(ctx, entry, t.info.Strand)
	}
	if err == nil {
		t.latest.Store(&trackState{st, scores})
	}
	return scores, err
}

func (st *state) computeScores(ctx context.Context, entry listed, strand Strand) (*convolution.Scores, error) {
	c, err := st.compileStored(entry, strand)
	if err != nil || entry.Window == 0 {
		return nil, err
	}
	trie, err := st.trie(entry.Window)
	if err != nil {
		return nil, err
	}
	return trie.Scores(ctx, c.on(strand))
}

func (st *state) compileStored(entry listed, strand Strand) (*compiled, error) {
	p, err := st.pattern(entry)
	if err != nil {
		return nil, err
	}
	all, err := compileAll([]Pattern{p}, &st.catalog, st.grammar, strand)
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// At returns the score of the window that starts at a position of a record, in
// O(log N) time and without allocating.
func (t *Track) At(record int, position int64) (score int64, err error) {
	st, err := t.ix.acquire()
	if err != nil {
		return 0, err
	}
	defer st.snapshot.Release()
	defer column.Catch(column.Arm(), &err)
	scores, err := t.locate(st, record, position, 1)
	if err != nil {
		return 0, err
	}
	return scores.At(record, position), nil
}

// Read fills dst with the scores of the windows that start at from, from+1, ...,
// in O(log N + len(dst)) time. A record of length n has n - m + 1 windows.
func (t *Track) Read(dst []int64, record int, from int64) error {
	return t.ix.read(func(st *state) error {
		scores, err := t.locate(st, record, from, int64(len(dst)))
		if err == nil && len(dst) > 0 {
			scores.Read(dst, record, from)
		}
		return err
	})
}

// locate checks that a record has n windows from a position on, and returns the scores.
func (t *Track) locate(st *state, record int, from, n int64) (*convolution.Scores, error) {
	scores, err := t.resolve(context.Background(), st)
	if err != nil {
		return nil, err
	}
	length, err := st.recordLength(record)
	if windows := max(0, length-int64(t.info.Length)+1); err == nil && (from < 0 || from > windows-n) {
		err = errorf(ErrRange, "windows [%d, %d) are not among the [0, %d) of record %d", from, from+n, windows, record)
	}
	return scores, err
}
