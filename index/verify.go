package index

import (
	"bytes"
	"context"
	"fmt"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/progress"
)

// Verify checks every checksum, and then the invariants of the grammar, the tries
// and the stored scores. An error names the damaged part. Warnings go to
// [Options.Notify].
func (ix *Index) Verify(ctx context.Context) error {
	warnings, err := ix.store.Verify(ctx)
	for _, warning := range warnings {
		ix.options.notify(warning)
	}
	if err != nil {
		return err
	}
	return ix.read(func(st *state) error {
		checks := st.checks(ctx)
		for i, check := range checks {
			progress.Report(ctx, "verifying", int64(i), int64(len(checks)))
			if err := column.Try(check.run); err != nil {
				return fmt.Errorf("%s: %w", check.group, err)
			}
		}
		return nil
	})
}

type check struct {
	group string
	run   func() error
}

// checks lists the checks so that each may trust those before it.
func (st *state) checks(ctx context.Context) []check {
	checks := []check{
		{grammarGroup, st.grammar.Check},
		{recordsGroup, func() error { return st.records.verify(st.grammar.NumRecords()) }},
		{caseGroup, st.verifyCases},
		{catalogGroup, st.verifyCatalog},
	}
	for _, window := range st.tries() {
		checks = append(checks, check{trieGroup(window), func() error {
			trie, err := st.trie(window)
			if err != nil {
				return err
			}
			return trie.Verify(ctx)
		}})
	}
	for _, entry := range st.Patterns {
		group := fmt.Sprintf("%s (%q)", patternGroup(entry.ID), entry.Name)
		checks = append(checks, check{group, func() error { return st.verifyPattern(ctx, entry) }})
	}
	return checks
}

func (st *state) verifyCases() error {
	cases, err := st.cases()
	if cases == nil || err != nil {
		return err
	}
	if low, _ := cases.SymbolRange(); low < 0 || cases.NumRecords() != st.grammar.NumRecords() {
		return errorf(ErrCorrupt, "the runs of case do not fit the records")
	}
	return cases.Check()
}

func (st *state) verifyCatalog() error {
	d := draft{catalog: st.catalog, grammar: st.grammar}
	if d.describe(st.Kind) != nil || d.Kind != st.Kind || d.Longest != st.Longest || !bytes.Equal(d.Letters, st.Letters) {
		return errorf(ErrCorrupt, "it does not describe the grammar")
	}
	return nil
}

func (st *state) verifyPattern(ctx context.Context, entry listed) error {
	c, err := st.compileStored(entry, "")
	if err != nil {
		return err
	}
	if c.info != entry.info() || (entry.Window == 0) != (entry.Length > st.Longest) {
		return errorf(ErrCorrupt, "the catalog describes it wrongly")
	}
	for _, strand := range entry.Strand.each() {
		scores, err := st.scores(entry, strand)
		if scores != nil && err == nil {
			err = scores.Verify(ctx, c.on(strand))
		}
		if err != nil {
			return err
		}
	}
	return nil
}
