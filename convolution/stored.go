package convolution

import (
	"fmt"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/slp"
)

// Store returns a [Merged] trie's arrays. It serves package index; its types are
// internal and it is not for applications.
func (t *Trie) Store() column.Group {
	group := column.Group{
		Columns: map[string]column.Raw{
			"paths": t.paths.Raw(), "runs": t.runs.Raw(), "owned": t.owned.Raw(), "weight-starts": t.weights.starts.Raw(),
		},
		Numbers: map[string]int64{"window": int64(t.window), "unmerged": t.unmerged},
	}
	t.labels.store(group, "labels")
	t.weights.values.store(group, "weights")
	return group
}

// Load is the inverse of [Trie.Store], and like it not for applications. It
// reads no array.
func Load(g *slp.Grammar, group column.Group) (*Trie, error) {
	l := &column.Loader{Group: group}
	t := &Trie{
		forest:   forest{symbols: symbolsOf(g), paths: column.Load[path](l, "paths"), labels: loadPacked(l, "labels")},
		layout:   Merged,
		grammar:  g,
		window:   int(l.Number("window")),
		runs:     column.Load[run](l, "runs"),
		owned:    column.Load[uint32](l, "owned"),
		weights:  weights{column.Load[uint32](l, "weight-starts"), loadPacked(l, "weights")},
		unmerged: l.Number("unmerged"),
	}
	if l.Err == nil && (t.window < minWindow || t.window > MaxWindow || t.labels.packing != t.packing() ||
		t.owned.Len() != g.NumRules()+g.NumRecords()+1 || t.paths.Len() == 0) {
		l.Err = fmt.Errorf("%w: the trie does not belong to the grammar", column.ErrCorrupt)
	}
	return t, l.Err
}

// Store adds the scores to a group under a name. Like [Trie.Store], it is not
// for applications.
func (s *Scores) Store(group column.Group, name string) {
	s.values.store(group, name)
	group.Numbers[name+".length"] = int64(s.length)
	group.Numbers[name+".low"], group.Numbers[name+".high"] = s.low, s.high
}

// LoadScores is the inverse of [Scores.Store], and like it not for applications.
func (t *Trie) LoadScores(group column.Group, name string) (*Scores, error) {
	l := &column.Loader{Group: group}
	s := &Scores{
		trie:   t,
		length: int(l.Number(name + ".length")),
		bounds: bounds{l.Number(name + ".low"), l.Number(name + ".high")},
		values: loadPacked(l, name),
	}
	if l.Err == nil && (s.length < 1 || s.length > t.window || s.values.len() != t.nodes()) {
		l.Err = fmt.Errorf("%w: scores %q do not belong to the trie", column.ErrCorrupt, name)
	}
	return s, l.Err
}

func (p *packed) store(group column.Group, name string) {
	group.Columns[name] = p.data
	group.Numbers[name+".base"], group.Numbers[name+".width"] = p.base, int64(p.width)
}

func loadPacked(l *column.Loader, name string) packed {
	p := packed{packing{l.Number(name + ".base"), int(l.Number(name + ".width"))}, column.Load[byte](l, name)}
	if l.Err == nil && (p.width < 1 || p.width > 8 || p.width&(p.width-1) != 0 || p.data.Len()%p.width != 0) {
		l.Err = fmt.Errorf("%w: array %q has width %d", column.ErrCorrupt, name, p.width)
	}
	return p
}
