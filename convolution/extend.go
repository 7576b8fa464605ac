package convolution

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/slp"
)

// Extend returns the [Merged] trie of g for t's window. If t is merged and g only
// adds rules and records to t's grammar, as a [slp.Builder] with that base does,
// just the new rules' windows are looked up, which is several times faster than
// [NewTrie]. The result does not refer to t.
func (t *Trie) Extend(ctx context.Context, g *slp.Grammar) (*Trie, error) {
	if !t.continuesAs(g) {
		return NewTrie(ctx, g, t.window, Merged)
	}
	b := newTrieBuilder(g, t.window, Merged)
	b.adoptNodes(t)
	b.merger = newMerger(&b.sapling, t.nodes())
	var visits []visit
	err := parallel.Do(ctx,
		func() error { return b.merger.learnAll(ctx) },
		func() error {
			b.adoptRuns(t)
			visits = slices.DeleteFunc(firstOccurrences(g, t.window), func(v visit) bool { return b.spans[v.owner].count > 0 })
			return nil
		})
	if err != nil {
		return nil, err
	}
	return b.build(ctx, visits)
}

func (t *Trie) continuesAs(g *slp.Grammar) bool {
	old := t.grammar
	if t.layout != Merged || symbolsOf(g).packing() != t.packing() || g.NumRules() < old.NumRules() || g.NumRecords() < old.NumRecords() {
		return false
	}
	for record := range old.NumRecords() {
		was, _ := old.Record(record)
		if is, _ := g.Record(record); is != was {
			return false
		}
	}
	return slices.Equal(old.Rules(), g.Rules()[:old.NumRules()])
}

func (b *trieBuilder) adoptNodes(t *Trie) {
	v := t.view()
	b.paths, b.labels, b.count = slices.Clone(v.paths[:len(v.paths)-1]), slices.Clone(v.labels), uint32(t.nodes())
	for _, p := range b.paths {
		b.starts.Push(int(p.start))
	}
	b.starts.Reach(t.nodes())
}

func (b *trieBuilder) adoptRuns(t *Trie) {
	b.runs.all = append(b.runs.all, t.runs.All()...)
	owned, oldRules := t.owned.All(), t.grammar.NumRules()
	for owner := range len(owned) - 1 {
		runs := b.runs.all[owned[owner]:owned[owner+1]]
		if len(runs) == 0 {
			continue
		}
		last, start := findRun(runs, runs[len(runs)-1].end()-1)
		s := span{owned[owner], uint32(len(runs)), uint32(runs[last].nodeAt(runs[last].end() - 1 - start))}
		if owner < oldRules {
			b.spans[owner] = s
		} else {
			b.spans[owner-oldRules+b.grammar.NumRules()] = s
		}
	}
}

// learnAll enters every node of the sapling in the table, which must have room.
func (m *merger) learnAll(ctx context.Context) error {
	const piece = 1 << 14
	hasher := newHasher(m.window, m.width)
	var hashes []uint32
	var pending []slot
	for p, on := range m.paths {
		end := m.count
		if p+1 < len(m.paths) {
			end = m.paths[p+1].start
		}
		for node := on.start; node < end; {
			count := int(min(end-node, uint32(max(piece, m.window))))
			m.spelled = resize(m.spelled, (m.window-1+count)*m.width)
			unfilled := m.spell(m.spelled, uint32(p), node+uint32(count))
			hashes = hasher.append(hashes[:0], m.spelled[unfilled:])
			for _, hash := range hashes[len(hashes)-count:] {
				node++
				pending = append(pending, slot{hash, node})
			}
			if len(pending) >= piece || node == m.count {
				if err := ctx.Err(); err != nil {
					return err
				}
				m.placeAll(pending)
				pending = pending[:0]
			}
		}
	}
	return nil
}

func (m *merger) placeAll(slots []slot) {
	for group := range slices.Chunk(slots, warmAhead) {
		for _, s := range group {
			m.warmed += m.slots[m.home(s.hash)].hash
		}
		for _, s := range group {
			m.place(s)
		}
	}
	m.filled += len(slots)
}
