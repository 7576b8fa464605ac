package index

import (
	"context"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/input"
	"github.com/slpdb/slpdb/storage"
)

// DefaultWindow covers usual primers and motifs.
const DefaultWindow = 40

// BuildOptions shape a new index. The zero value is a good default.
type BuildOptions struct {
	Options
	// Replace allows an existing index to be replaced, once the new one is whole.
	Replace bool
	// Windows lists the tries to store; none means [DefaultWindow]. A trie serves
	// patterns up to its window's length. Longer ones work too, more slowly.
	Windows []int
	// Alphabet is DNA or Protein, for sequences. If empty, they are DNA when at
	// least 90% of all their letters, gaps aside, are A, C, G, T, U or N.
	Alphabet Kind
	// Decimals is the number of decimal places that numbers may have.
	Decimals int
}

// catalog returns the start of a new index's catalog.
func (o BuildOptions) catalog() (catalog, error) {
	c := catalog{Kind: o.Alphabet, Declared: o.Alphabet != "", Decimals: int64(o.Decimals)}
	switch {
	case c.Declared && !c.Kind.isSequence():
		return c, errorf(ErrInvalid, "alphabet %q is neither dna nor protein", o.Alphabet)
	case o.Decimals < 0 || o.Decimals > input.MaxDecimals:
		return c, errorf(ErrInvalid, "%d decimal places are outside 0 to %d", o.Decimals, input.MaxDecimals)
	}
	for _, window := range o.Windows {
		if window < 1 || window > convolution.MaxWindow {
			return c, errorf(ErrInvalid, "window %d is outside 1 to %d", window, convolution.MaxWindow)
		}
		c.Windows = append(c.Windows, trieWindow(window))
	}
	return c, nil
}

// Build creates an index file from the inputs' records, and returns it open. The
// file appears whole or not at all.
func Build(ctx context.Context, path string, options BuildOptions, inputs ...Input) (*Index, error) {
	store, err := storage.Create(ctx, path, options.Replace, options.storage(), fillFrom(ctx, options, inputs, 0))
	return opened(path, store, options.Options, err)
}

// BuildIn is [Build] into a top-level bucket of an application's own database.
func BuildIn(ctx context.Context, db *bbolt.DB, bucket string, options BuildOptions, inputs ...Input) (*Index, error) {
	if options.ReadOnly {
		return nil, ErrReadOnly
	}
	store, err := storage.CreateIn(ctx, db, bucket, options.Replace, fillFrom(ctx, options, inputs, lastIDIn(db, bucket)))
	return opened(bucket, store, options.Options, err)
}

// lastIDIn returns the last pattern ID of the index in a bucket, or 0 if none
// opens. Its handles see its replacement, whose IDs go on so that their tracks end.
func lastIDIn(db *bbolt.DB, bucket string) int64 {
	old, err := OpenIn(db, bucket, Options{})
	if err != nil {
		return 0
	}
	defer old.Close()
	return old.latest.Load().LastID
}

func fillFrom(ctx context.Context, options BuildOptions, inputs []Input, lastID int64) func(*storage.Writer) error {
	return func(w *storage.Writer) error {
		catalog, err := options.catalog()
		if err != nil {
			return err
		}
		if len(catalog.Windows) == 0 {
			catalog.Windows = []int64{DefaultWindow}
		}
		catalog.LastID = lastID
		d := &draft{writer: w, options: options.Options, catalog: catalog}
		return d.readRecords(ctx, nil, inputs)
	}
}

// Append adds the inputs' records, and brings the tries and stored patterns up to
// date. It reuses the stored rules, and needs no earlier input. Numbers are read
// with the index's decimal places.
func (ix *Index) Append(ctx context.Context, inputs ...Input) error {
	return ix.update(ctx, func(d *draft) error { return d.readRecords(ctx, d.base, inputs) })
}

func (d *draft) readRecords(ctx context.Context, base *state, inputs []Input) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c, err := newCollector(ctx, base, int(d.Decimals))
	if err != nil {
		return err
	}
	if err := c.readAll(ctx, inputs, d.options); err != nil {
		return err
	}
	return column.Try(func() error {
		var patterns []Pattern
		for _, entry := range d.Patterns {
			p, err := base.pattern(entry)
			if err != nil {
				return err
			}
			patterns = append(patterns, p)
		}
		return d.putText(ctx, c, patterns)
	})
}
