package index

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/dna"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/slp"
	"github.com/slpdb/slpdb/storage"
)

// A draft is the next state of an index, being written.
type draft struct {
	writer  *storage.Writer
	options Options
	base    *state // nil for a new index
	catalog
	grammar *slp.Grammar
	ready   *convolution.Trie // built ahead, and not yet stored
}

// update commits a change to the current state.
func (ix *Index) update(ctx context.Context, change func(*draft) error) error {
	if ix.options.ReadOnly {
		return ErrReadOnly
	}
	return ix.store.Update(ctx, func(w *storage.Writer) error {
		base, err := loadState(w.Base())
		if err != nil {
			return err
		}
		d := &draft{writer: w, options: ix.options, base: base, catalog: base.catalog, grammar: base.grammar}
		d.Patterns = slices.Clone(d.Patterns)
		return change(d)
	})
}

// putText stores a collection, with all that depends on it: its tries and the
// scores of these patterns.
func (d *draft) putText(ctx context.Context, c *collector, patterns []Pattern) (err error) {
	c.records.names.report(d.options, "record")
	if d.grammar, err = c.text.Finish(); err != nil {
		return err
	}
	c.text = nil
	slices.Sort(d.Windows)
	d.Windows = slices.Compact(d.Windows)
	// Writing and the first trie both keep about one core busy.
	err = parallel.Do(ctx, func() error {
		if err := d.describe(cmp.Or(c.kind, d.Kind, DNA)); err != nil {
			return err
		}
		return d.putRecords(c)
	}, func() (err error) {
		d.ready, err = d.makeTrie(ctx, d.Windows[0])
		return err
	})
	if err != nil {
		return err
	}
	compiled, err := compileAll(patterns, &d.catalog, d.grammar, "")
	if err != nil {
		return fmt.Errorf("with these records, stored %w; remove it first", err)
	}
	return d.putPatterns(ctx, compiled, d.Windows)
}

func (d *draft) putRecords(c *collector) error {
	if d.Kind.isSequence() {
		cases, err := c.cases.Finish()
		if err == nil {
			err = d.writer.Put(caseGroup, cases.Store())
		}
		if err != nil {
			return err
		}
	}
	if err := d.writer.Put(recordsGroup, c.records.store()); err != nil {
		return err
	}
	return d.writer.Put(grammarGroup, d.grammar.Store())
}

// describe notes in the catalog what the grammar's records, of about this kind, are.
func (d *draft) describe(kind Kind) error {
	switch {
	case d.Declared && !kind.isSequence():
		return errorf(ErrInvalid, "only sequences have an alphabet, and the input holds %s", kind)
	case d.Decimals > 0 && kind != Numbers:
		return errorf(ErrInvalid, "only numbers have decimal places, and the input holds %s; %w", kind.noun(), remedy.GiveFormat)
	}
	d.Longest, d.Letters = 0, nil
	for i := range d.grammar.NumRecords() {
		_, length := d.grammar.Record(i)
		d.Longest = max(d.Longest, length)
	}
	if !kind.isSequence() {
		d.Kind = kind
		return nil
	}
	var counts [256]int64
	occurrences := d.grammar.Occurrences()
	for id, rule := range d.grammar.Rules() {
		if letter, ok := rule.Terminal(); ok {
			counts[letter] += occurrences[id]
		}
	}
	for letter, count := range counts {
		if count > 0 {
			d.Letters = append(d.Letters, byte(letter))
		}
	}
	if !d.Declared {
		if d.Kind = Protein; dna.Likely(&counts) {
			d.Kind = DNA
		}
	}
	return nil
}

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

// finish stores the catalog, and drops what it no longer lists.
func (d *draft) finish() error {
	if d.base != nil {
		kept := map[string]bool{}
		for _, name := range d.catalog.derivedGroups() {
			kept[name] = true
		}
		for _, name := range d.base.derivedGroups() {
			if !kept[name] {
				d.writer.Delete(name)
			}
		}
	}
	group := column.NewGroup()
	if err := putMeta(group, &d.catalog); err != nil {
		return err
	}
	return d.writer.Put(catalogGroup, group)
}

// derivedGroups names the groups of the tries and the patterns.
func (c *catalog) derivedGroups() (names []string) {
	for _, window := range c.tries() {
		names = append(names, trieGroup(window))
	}
	for _, entry := range c.Patterns {
		names = append(names, patternGroup(entry.ID))
	}
	return names
}
