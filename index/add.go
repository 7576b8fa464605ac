package index

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/remedy"
)

// Add computes and stores the scores of patterns, all or none, along with any
// trie that they need. A name that is taken fails with [ErrExist].
func (ix *Index) Add(ctx context.Context, patterns ...Pattern) error {
	return ix.add(ctx, patterns, false)
}

// Replace is [Index.Add], except that it first removes the patterns whose names it takes.
func (ix *Index) Replace(ctx context.Context, patterns ...Pattern) error {
	return ix.add(ctx, patterns, true)
}

func (ix *Index) add(ctx context.Context, patterns []Pattern, replace bool) error {
	patterns = named(patterns, nil, ix.options)
	return ix.update(ctx, func(d *draft) (err error) {
		defer column.Catch(column.Arm(), &err)
		compiled, err := compileAll(patterns, &d.catalog, d.grammar, "")
		if err != nil {
			return err
		}
		for _, p := range patterns {
			place := d.place(p.Name)
			if place >= 0 && !replace {
				return errorf(ErrExist, "a pattern named %q is already stored; %w", p.Name, remedy.ReplacePattern)
			}
			if place >= 0 {
				// A new ID ends the old pattern's tracks.
				d.LastID++
				d.Patterns[place].ID = d.LastID
			}
		}
		return d.putPatterns(ctx, compiled, nil)
	})
}

// Remove drops stored patterns, all or none, and any trie that only they needed.
// Later writes reuse the space; [Index.Compact] gives it back.
func (ix *Index) Remove(ctx context.Context, names ...string) error {
	return ix.update(ctx, func(d *draft) error {
		for _, name := range names {
			if _, err := d.find(name); err != nil {
				return err
			}
		}
		d.Patterns = slices.DeleteFunc(d.Patterns, func(p listed) bool { return slices.Contains(names, p.Name) })
		return d.finish()
	})
}
