package convolution

import (
	"context"
	"fmt"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/slp"
)

// Scores is the compact form of a pattern's convolution: one value per node of a
// trie, in the fewest bytes that hold the pattern's range.
type Scores struct {
	trie   *Trie
	length int
	bounds
	values packed
}

// Scores scores every window of the text.
func (t *Trie) Scores(ctx context.Context, p *Pattern) (*Scores, error) {
	j, err := t.newJob(p)
	if err != nil {
		return nil, err
	}
	values, err := t.convolve(ctx, j)
	if err != nil {
		return nil, err
	}
	return &Scores{t, p.Len(), j.bounds, values}, nil
}

func (t *Trie) newJob(p *Pattern) (job, error) {
	j, err := t.forest.newJob(p)
	if err == nil && p.Len() > t.window {
		err = fmt.Errorf("the pattern has %d symbols, and the trie's window only %d", p.Len(), t.window)
	}
	return j, err
}

// Check tells whether the pattern can be scored over g: it fails if the pattern
// is malformed or might overflow.
func (p *Pattern) Check(g *slp.Grammar) error {
	_, err := p.bounds(symbolsOf(g))
	return err
}

// At returns C[i] for the window that starts at a position of a record, in
// O(log N) time. It is [NoScore] if there is no such window.
func (s *Scores) At(record int, position int64) int64 {
	if position < 0 || position >= s.windows(record) {
		return NoScore
	}
	score := s.values.at(s.trie.nodeAt(record, position+int64(s.length-1)))
	if score < s.low {
		return NoScore
	}
	return score
}

// windows counts the windows of a record, which need not exist.
func (s *Scores) windows(record int) int64 {
	if record < 0 || record >= s.trie.grammar.NumRecords() {
		return 0
	}
	_, length := s.trie.grammar.Record(record)
	return max(0, length-int64(s.length-1))
}

// Read fills dst with the scores of the windows that start at from, from+1, ...,
// in O(log N + len(dst)) time. Where there is no such window it gives [NoScore].
func (s *Scores) Read(dst []int64, record int, from int64) {
	size, windows := int64(len(dst)), s.windows(record)
	from = min(max(from, -size), windows)
	lo, hi := max(0, -from), min(size, windows-from)
	fill(dst[:lo], NoScore)
	fill(dst[hi:], NoScore)
	if lo < hi {
		s.readInside(dst[lo:hi], record, from+lo)
	}
}

func (s *Scores) readInside(dst []int64, record int, from int64) {
	// From here on, a window is known by its last position.
	from += int64(s.length - 1)
	rest, reach := dst, int64(s.trie.window-1)
	if from < reach {
		own := min(int64(len(rest)), reach-from)
		s.readOwned(rest[:own], s.trie.recordOwner(record), int(from))
		rest, from = rest[own:], from+own
	}
	root, _ := s.trie.grammar.Record(record)
	s.readRule(rest, root, from)
	s.markMissing(dst)
}

// readRule fills dst from a position of a rule's text that ends a whole window.
func (s *Scores) readRule(dst []int64, id slp.ID, from int64) {
	take := func(until int64) (part []int64) {
		n := min(int64(len(dst)), max(0, until-from))
		part, dst, from = dst[:n], dst[n:], from+n
		return part
	}
	for len(dst) > 0 {
		rule := s.trie.grammar.Rule(id)
		if rule.Split == 0 || rule.Left >= id || rule.Right >= id {
			column.Corrupt("a rule is shorter than its place in the text")
		}
		if start := from; from < rule.Split {
			s.readRule(take(rule.Split), rule.Left, start)
		}
		start := from
		if part := take(rule.Split + int64(s.trie.window-1)); len(part) > 0 {
			s.readOwned(part, int(id), int(start-s.trie.firstOwned(rule)))
		}
		id, from = rule.Right, from-rule.Split
	}
}

// readOwned fills dst from one of an owner's positions.
func (s *Scores) readOwned(dst []int64, owner, from int) {
	runs := s.trie.runsOf(owner)
	for i, start := findRun(runs, from); len(dst) > 0; i++ {
		r := runs[i]
		part := dst[:min(len(dst), r.end()-from)]
		if r.repeats() {
			fill(part, s.values.at(int(r.node)))
		} else {
			s.values.read(part, r.nodeAt(from-start))
		}
		dst, from, start = dst[len(part):], r.end(), r.end()
	}
}

// markMissing turns the values below the bounds, which only a table gives, into NoScore.
func (b bounds) markMissing(scores []int64) {
	for i, score := range scores {
		if score < b.low {
			scores[i] = NoScore
		}
	}
}
