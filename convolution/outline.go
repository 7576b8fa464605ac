package convolution

import (
	"context"
	"errors"
	"slices"

	"github.com/slpdb/slpdb/internal/bitset"
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/slp"
)

// An outline is the part of a grammar that holds selected windows.
type outline struct {
	trie       *Trie
	selections []*Selection
	nodes      bitset.Set    // the union of the selections
	owners     bitset.Set    // the owners of a position with such a node
	rules      bitset.Ranked // the rules whose text holds such a position
}

// newOutline makes one pass over the runs and one over the rules.
func newOutline(ctx context.Context, selections []*Selection) (*outline, error) {
	if len(selections) == 0 || slices.ContainsFunc(selections, func(s *Selection) bool { return s == nil || s.trie != selections[0].trie }) {
		return nil, errors.New("there must be one or more selections, all of one trie")
	}
	t := selections[0].trie
	o := &outline{trie: t, selections: selections, nodes: bitset.New(t.nodes())}
	selected := 0
	for _, s := range selections {
		selected += s.nodes.Len()
		for i, word := range s.nodes.Set {
			o.nodes[i] |= word
		}
	}
	owners, rules := t.owned.Len()-1, bitset.New(t.grammar.NumRules())
	o.owners = bitset.New(owners)
	if selected > 0 {
		// One job checks the rules' blocks meanwhile.
		ownersPerJob := tuning.ownersPerJob
		jobs := (owners+ownersPerJob-1)/ownersPerJob + 1
		err := parallel.For(ctx, parallel.Workers(jobs), jobs, func(_, job int) error {
			if job == 0 {
				t.grammar.Rules()
			} else {
				o.markOwners((job-1)*ownersPerJob, min(owners, job*ownersPerJob))
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		for id, rule := range t.grammar.Rules() {
			if rule.Split != 0 {
				rules[id>>6] |= (o.owners.Bit(id) | rules.Bit(int(rule.Left)) | rules.Bit(int(rule.Right))) << (id & 63)
			}
		}
	}
	o.rules = bitset.Rank(rules)
	return o, ctx.Err()
}

// markOwners marks the owners in [lo, hi). It takes their runs as one stream,
// because a loop per owner would mispredict its end every few runs.
func (o *outline) markOwners(lo, hi int) {
	owned := o.trie.owned.Slice(lo, hi+1)
	first := owned[0]
	runs := o.trie.runs.Slice(int(first), int(owned[hi-lo]))
	owner := 0
	for i, r := range runs {
		// A run is no longer than its end, so this test misses nothing.
		if !o.nodes.Near(int(r.node), r.end()) {
			continue
		}
		at := first + uint32(i)
		for owned[owner+1] <= at {
			owner++
		}
		start := 0
		if at > owned[owner] {
			start = runs[i-1].end()
		}
		if from, to, _ := r.nodes(start); o.nodes.Next(from, to) < to {
			o.owners.Add(lo + owner)
		}
	}
}

// fold sums up each record's selected windows, rule by rule. Own adds what
// [lo, hi) of a selection's nodes give, so many times over, to a sum; join adds
// two sums; none is the sum of nothing.
func (o *outline) fold(none int64, join func(a, b int64) int64, own func(s *Selection, lo, hi, times int) int64) []int64 {
	t := o.trie
	sums := huge.Scratch[int64](o.rules.Len())[:0]
	ofRule := func(id slp.ID) int64 {
		if id == slp.Empty || !o.rules.Has(int(id)) {
			return none
		}
		return sums[o.rules.Below(int(id))]
	}
	ofOwner := func(owner int) int64 {
		sum, start := none, 0
		if o.owners.Has(owner) {
			for _, r := range t.runsOf(owner) {
				lo, hi, times := r.nodes(start)
				for _, s := range o.selections {
					sum = join(sum, own(s, lo, hi, times))
				}
				start = r.end()
			}
		}
		return sum
	}
	for id := range o.rules.All() {
		rule := t.grammar.Rule(slp.ID(id))
		sums = append(sums, join(ofOwner(id), join(ofRule(rule.Left), ofRule(rule.Right))))
	}
	byRecord := make([]int64, t.grammar.NumRecords())
	for record := range byRecord {
		root, _ := t.grammar.Record(record)
		byRecord[record] = join(ofOwner(t.recordOwner(record)), ofRule(root))
	}
	return byRecord
}

// CountByRecord counts each record's windows in all the selections, without
// enumerating them. The selections, at least one, must be of one trie.
func CountByRecord(ctx context.Context, selections ...*Selection) ([]int64, error) {
	o, err := newOutline(ctx, selections)
	if err != nil {
		return nil, err
	}
	add := func(a, b int64) int64 { return a + b }
	return o.fold(0, add, func(s *Selection, lo, hi, times int) int64 {
		return int64(s.nodes.Count(lo, hi)) * int64(times)
	}), nil
}

// BestByRecord returns the best score of each record's windows in all the
// selections, or [NoScore] if it has none. The selections, at least one, must be
// of one trie.
func BestByRecord(ctx context.Context, order Order, selections ...*Selection) ([]int64, error) {
	o, err := newOutline(ctx, selections)
	if err != nil {
		return nil, err
	}
	better := func(a, b int64) int64 {
		if a == NoScore || b != NoScore && order.key(b) < order.key(a) {
			return b
		}
		return a
	}
	var scores []int64
	return o.fold(NoScore, better, func(s *Selection, lo, hi, _ int) int64 {
		first := s.nodes.Below(lo)
		if scores = resize(scores, s.nodes.Below(hi)-first); len(scores) == 0 {
			return NoScore
		}
		if s.scores.read(scores, first); order == Highest {
			return slices.Max(scores)
		}
		return slices.Min(scores)
	}), nil
}
