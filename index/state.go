package index

import (
	"fmt"
	"sync"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/slp"
	"github.com/slpdb/slpdb/storage"
)

// A state is one committed version of an index. Its arrays may be read only
// while its snapshot is held, and under column.Catch.
type state struct {
	snapshot *storage.Snapshot
	catalog
	grammar    *slp.Grammar
	records    recordTable
	extractors sync.Pool

	mu     sync.Mutex
	loaded map[int64]*convolution.Trie // by window
}

// acquire returns the current state. The caller must release its snapshot.
func (ix *Index) acquire() (*state, error) {
	snapshot, err := ix.store.Snapshot()
	if err != nil {
		return nil, err
	}
	if st := ix.latest.Load(); st != nil && st.snapshot == snapshot {
		return st, nil
	}
	st, err := loadState(snapshot)
	if err != nil {
		snapshot.Release()
		return nil, err
	}
	ix.latest.Store(st)
	return st, nil
}

// read runs a query on the current state.
func (ix *Index) read(query func(*state) error) (err error) {
	st, err := ix.acquire()
	if err != nil {
		return err
	}
	defer st.snapshot.Release()
	defer column.Catch(column.Arm(), &err)
	return query(st)
}

func loadState(snapshot *storage.Snapshot) (_ *state, err error) {
	defer column.Catch(column.Arm(), &err)
	st := &state{snapshot: snapshot, loaded: map[int64]*convolution.Trie{}}
	if st.catalog, err = load(st, catalogGroup, func(group column.Group) (c catalog, err error) {
		err = getMeta(group, &c)
		return c, err
	}); err != nil {
		return nil, err
	}
	if st.grammar, err = load(st, grammarGroup, slp.Load); err != nil {
		return nil, err
	}
	st.records, err = load(st, recordsGroup, loadRecords)
	return st, err
}

// load reads a stored group, and names it in any failure.
func load[T any](st *state, name string, decode func(column.Group) (T, error)) (value T, err error) {
	group, err := st.snapshot.Group(name)
	if err != nil {
		return value, err
	}
	if value, err = decode(group); err != nil {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return value, err
}

func (st *state) trie(window int64) (*convolution.Trie, error) {
	st.mu.Lock()
	defer st.mu.Unlock()
	if t := st.loaded[window]; t != nil {
		return t, nil
	}
	t, err := load(st, trieGroup(window), func(group column.Group) (*convolution.Trie, error) {
		return convolution.Load(st.grammar, group)
	})
	if err == nil {
		st.loaded[window] = t
	}
	return t, err
}

// pattern returns a stored pattern as it was given.
func (st *state) pattern(entry listed) (Pattern, error) {
	return load(st, patternGroup(entry.ID), func(group column.Group) (Pattern, error) {
		var d definition
		err := getMeta(group, &d)
		return d.pattern(entry.Name), err
	})
}

// scores returns a stored pattern's scores on one strand, or nil if they are not stored.
func (st *state) scores(entry listed, strand Strand) (*convolution.Scores, error) {
	if entry.Window == 0 || entry.Strand != Both && entry.Strand != strand {
		return nil, nil
	}
	t, err := st.trie(entry.Window)
	if err != nil {
		return nil, err
	}
	return load(st, patternGroup(entry.ID), func(group column.Group) (*convolution.Scores, error) {
		return t.LoadScores(group, string(strand))
	})
}
