package slp

import (
	"fmt"

	"github.com/slpdb/slpdb/internal/column"
)

// Store returns the grammar's arrays. It serves package index; its types are
// internal and it is not for applications.
func (g *Grammar) Store() column.Group {
	return column.Group{
		Columns: map[string]column.Raw{"rules": g.rules.Raw(), "roots": g.roots.Raw(), "levels": g.levels.Raw()},
		Numbers: map[string]int64{"length": g.length, "height": int64(g.height), "low": g.low, "high": g.high},
	}
}

// Load is the inverse of [Grammar.Store], and like it not for applications. It
// reads no array.
func Load(group column.Group) (*Grammar, error) {
	l := &column.Loader{Group: group}
	g := &Grammar{
		rules:  column.Load[Rule](l, "rules"),
		roots:  column.Load[root](l, "roots"),
		levels: column.Load[uint8](l, "levels"),
		length: l.Number("length"),
		height: int(l.Number("height")),
		low:    l.Number("low"),
		high:   l.Number("high"),
	}
	if n := g.levels.Len(); l.Err == nil && n != 0 && n != g.NumRules() {
		return nil, fmt.Errorf("%w: %d rules have %d levels", column.ErrCorrupt, g.NumRules(), n)
	}
	return g, l.Err
}
