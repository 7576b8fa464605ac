package index

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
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
