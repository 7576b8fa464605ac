package index

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/progress"
)

// putPatterns stores the patterns' scores, each under its name, and finishes the
// draft. It builds the tries of the stale windows, and those that are missing.
func (d *draft) putPatterns(ctx context.Context, patterns []*compiled, stale []int64) error {
	var lengths []int
	for _, p := range patterns {
		lengths = append(lengths, p.info.Length)
	}
	windows := chooseWindows(lengths, d.tries(), d.Longest)

	// One trie at a time is in memory.
	needed := slices.Concat(windows, stale)
	slices.Sort(needed)
	needed = slices.Compact(needed)
	ids := d.list(patterns, windows)
	for _, window := range needed {
		var trie *convolution.Trie
		var err error
		if window > 0 {
			trie, err = d.trie(ctx, window)
		}
		for i, p := range patterns {
			if err == nil && windows[i] == window {
				progress.Report(ctx, "storing patterns", int64(i), int64(len(patterns)))
				err = d.putScores(ctx, p, ids[i], trie)
			}
		}
		if err != nil {
			return err
		}
	}
	return d.finish()
}

// trie returns the draft's trie of a window, and stores it unless the base's still holds.
func (d *draft) trie(ctx context.Context, window int64) (t *convolution.Trie, err error) {
	switch {
	case d.baseHas(window) && d.grammar == d.base.grammar:
		return d.base.trie(window)
	case d.ready != nil && int64(d.ready.Window()) == window:
		t, d.ready = d.ready, nil
	default:
		if t, err = d.makeTrie(ctx, window); err != nil {
			return nil, err
		}
	}
	return t, d.writer.Put(trieGroup(window), t.Store())
}

func (d *draft) baseHas(window int64) bool {
	return d.base != nil && slices.Contains(d.base.tries(), window)
}

// makeTrie builds a trie, from the base's if it has one.
func (d *draft) makeTrie(ctx context.Context, window int64) (*convolution.Trie, error) {
	if !d.baseHas(window) {
		return buildTrie(ctx, d.grammar, window, convolution.Merged, d.options)
	}
	old, err := d.base.trie(window)
	if err == nil {
		err = checkMemory(d.grammar, window, convolution.Merged, d.options)
	}
	if err != nil {
		return nil, err
	}
	return old.Extend(ctx, d.grammar)
}

// list enters the patterns in the catalog and returns their IDs. A name that is
// there keeps its place and ID.
func (d *draft) list(patterns []*compiled, windows []int64) (ids []int64) {
	places := make(map[string]int, len(d.Patterns))
	for i, entry := range d.Patterns {
		places[entry.Name] = i
	}
	for i, p := range patterns {
		place, known := places[p.info.Name]
		if !known {
			d.LastID++
			place, d.Patterns = len(d.Patterns), append(d.Patterns, listed{ID: d.LastID})
		}
		id := d.Patterns[place].ID
		d.Patterns[place] = listed{id, p.info.Name, int64(p.info.Length), p.info.Score, p.info.Strand, int64(p.info.Decimals), windows[i]}
		ids = append(ids, id)
	}
	return ids
}

func (d *draft) putScores(ctx context.Context, p *compiled, id int64, trie *convolution.Trie) error {
	group := column.NewGroup()
	if err := putMeta(group, new(define(p.given))); err != nil {
		return err
	}
	for _, strand := range p.info.Strand.each() {
		if trie == nil {
			break
		}
		scores, err := trie.Scores(ctx, p.on(strand))
		if err != nil {
			return err
		}
		scores.Store(group, string(strand))
	}
	return d.writer.Put(patternGroup(id), group)
}
