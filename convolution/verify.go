package convolution

import (
	"bytes"
	"context"

	"github.com/slpdb/slpdb/internal/column"
)

// Verify checks the trie against its grammar, which must be sound: the long
// paths, the window of every position that an owner has, and the weights.
func (t *Trie) Verify(ctx context.Context) error {
	return column.Try(func() error {
		if err := t.verifyPaths(); err != nil {
			return err
		}
		if err := t.verifyRuns(ctx); err != nil {
			return err
		}
		want := t.weigh()
		stored, derived := scale{weights: &t.weights}, scale{weights: &want}
		for node := range uint32(t.nodes()) {
			if stored.of(node) != derived.of(node) {
				return column.Damagef("node %d has weight %d, but occurs %d times", node, stored.weight, derived.weight)
			}
		}
		return nil
	})
}

func (t *Trie) verifyPaths() error {
	paths := t.paths.All()
	if paths[0].start != 0 || int(paths[len(paths)-1].start) != t.nodes() {
		return column.Damagef("the paths do not cover the nodes")
	}
	for i, p := range paths[:len(paths)-1] {
		length, above := int64(paths[i+1].start)-int64(p.start), 0
		if p.parent != noNode {
			if int(p.parentPath) >= i || p.parent < paths[p.parentPath].start ||
				int64(p.parent)+length >= int64(paths[p.parentPath+1].start) {
				return column.Damagef("path %d does not hang from a longer, earlier one", i)
			}
			above = paths[p.parentPath].depth(p.parent, t.window)
		}
		if length < 1 || int(p.above) != above {
			return column.Damagef("path %d has a wrong length or depth", i)
		}
	}
	return nil
}

func (t *Trie) verifyRuns(ctx context.Context) error {
	v, visits := t.view(), firstOccurrences(t.grammar, t.window)
	spell, done := t.speller(&v)
	defer done()
	var spelled []byte
	var positions, runs int64
	err := seamSource{grammar: t.grammar, window: t.window, visits: visits}.each(ctx, func(batch *seamBatch) error {
		for i, visit := range batch.visits {
			text, _, context := batch.text(i, t.window, v.width)
			owned, start := t.runsOf(int(visit.owner)), 0
			for _, r := range owned {
				// Nodes that follow each other on a path are checked by one spelling.
				for at := start; at < r.end(); {
					node := uint32(r.nodeAt(at - start))
					p := v.pathOf(node)
					count, window := 1, min(t.window, context+at+1)
					if !r.repeats() {
						count = min(r.end()-at, int(v.paths[p+1].start-node))
					}
					want := text[(context+at+1-window)*v.width : (context+at+count)*v.width]
					spelled = resize(spelled, len(want))
					if v.paths[p].depth(node, t.window) != window || spell(spelled, uint32(p), node+uint32(count)) != 0 || !bytes.Equal(spelled, want) {
						return column.Damagef("node %d does not spell the window that owner %d gives it", node, visit.owner)
					}
					at += count
				}
				if r.end() <= start {
					return column.Damagef("owner %d has an empty run", visit.owner)
				}
				start = r.end()
			}
			if (context+start)*v.width != len(text) {
				return column.Damagef("the runs of owner %d do not cover its windows", visit.owner)
			}
			positions, runs = positions+int64(start), runs+int64(len(owned))
		}
		return nil
	})
	if err == nil && (positions != t.unmerged || runs != int64(t.runs.Len())) {
		return column.Damagef("some runs belong to no window")
	}
	return err
}

// Verify checks that these are the scores of p, by computing them again.
func (s *Scores) Verify(ctx context.Context, p *Pattern) error {
	return column.Try(func() error {
		fresh, err := s.trie.Scores(ctx, p)
		if err != nil {
			return err
		}
		if s.length != fresh.length || s.bounds != fresh.bounds {
			return column.Damagef("the scores' length or range is not the pattern's")
		}
		v := s.trie.view()
		for i := range len(v.paths) - 1 {
			deep := v.deepNodes(i, s.length)
			for node := int(deep.node); node < int(deep.node+deep.count); node++ {
				if have, want := s.values.at(node), fresh.values.at(node); have != want {
					return column.Damagef("node %d has score %d, not %d", node, have, want)
				}
			}
		}
		return nil
	})
}
