package index

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/slpdb/slpdb/internal/dna"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/remedy"
)

// putText stores a collection, with all that depends on it: its tries and the
// scores of these patterns.
func (d *draft) putText(ctx context.Context, c *collector, patterns []Pattern) (err error) {
	c.records.names.report(d.options, "record")
	if d.grammar, err = c.text.Finish(); err != nil {
		return err
	}
	if c.text = nil; d.grammar.Len() == 0 {
		d.options.notify("the index is empty: its input holds no symbols")
	}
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
