package slp

import "github.com/slpdb/slpdb/internal/column"

// Store returns the grammar's arrays. It serves package index; its types are
// internal and it is not for applications.
func (g *Grammar) Store() column.Group {
	return column.Group{
		Columns: map[string]column.Raw{"rules": g.rules.Raw(), "roots": g.roots.Raw()},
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
		length: l.Number("length"),
		height: int(l.Number("height")),
		low:    l.Number("low"),
		high:   l.Number("high"),
	}
	return g, l.Err
}
