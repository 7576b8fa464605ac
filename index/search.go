package index

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/remedy"
)

// A Hit is one occurrence of a pattern.
type Hit struct {
	Pattern    *PatternInfo
	Record     int
	RecordName string
	Strand     Strand // Plus or Minus
	Start, End int64  // on the plus strand
	Score      Decimal

	// With [Query.Matched], Text is the window as the pattern reads it: in upper
	// case for sequences, and reverse-complemented on Minus. Among numbers it is
	// Values, in units of the index's last decimal place, which must not be changed.
	Text   string
	Values []int64
}

// Search lists hits by pattern, then record, start, and Plus before Minus. After
// one pass over the compact form each costs O(1), and memory does not grow with
// their number. The loop may call any method of the index.
func (ix *Index) Search(ctx context.Context, q Query) iter.Seq2[Hit, error] {
	return stream(ctx, ix, q, q.Top <= 0, func(r *run, emit func(Hit) error) error {
		s := &search{run: r, query: q, emit: emit, record: -1}
		for _, t := range r.targets {
			if err := s.searchFor(ctx, t); err != nil {
				return err
			}
		}
		return nil
	})
}

// hitBatch is the number of hits that are read from the map between calls of the loop's body.
const hitBatch = 256

type search struct {
	*run
	query   Query
	emit    func(Hit) error
	emitted int64

	hits       []Hit
	record     int
	recordName string
	matched    matcher
}

func (s *search) searchFor(ctx context.Context, t *target) error {
	var selections []*convolution.Selection
	err := column.Try(func() (err error) {
		selections, err = s.selections(ctx, t)
		return err
	})
	if err != nil || selections == nil {
		return err
	}
	s.matched = matcher{selections: selections, length: t.info.Length, isNumeric: s.Kind == Numbers}
	deliver := func(found []convolution.Hit) error { return s.deliver(t, found) }
	if s.query.Top > 0 {
		top := s.query.Top
		if s.query.Limit > 0 {
			top = min(top, s.query.Limit-s.emitted)
		}
		return listTop(ctx, selections, top, t.order(), deliver)
	}
	return list(ctx, selections, math.MaxInt64, deliver)
}

// list passes the first hits of the selections, at most limit, to deliver.
func list(ctx context.Context, selections []*convolution.Selection, limit int64, deliver func([]convolution.Hit) error) error {
	var listing *convolution.Listing
	found := make([]convolution.Hit, hitBatch)
	for n := hitBatch; n == hitBatch && limit > 0; limit -= int64(n) {
		err := column.Try(func() (err error) {
			if listing == nil {
				if listing, err = convolution.List(ctx, selections...); err != nil {
					return err
				}
			}
			n = listing.Read(found[:min(hitBatch, limit)])
			return ctx.Err()
		})
		if err == nil {
			err = deliver(found[:n])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// listTop sorts the fewer than k hits that beat the k-th, and then streams those that tie with it.
func listTop(ctx context.Context, selections []*convolution.Selection, k int64, order convolution.Order, deliver func([]convolution.Hit) error) error {
	var better, tied []*convolution.Selection
	var sorted int64
	err := column.Try(func() (err error) {
		if better, tied, err = splitAtCutoff(ctx, selections, k, order); err != nil {
			return err
		}
		bins, err := convolution.Histogram(ctx, better...)
		for _, bin := range bins {
			sorted += bin.Count
		}
		if sorted > maxSorted {
			return errorf(ErrTooLarge, "the top %d are too many to sort, past %d; %w", k, maxSorted, remedy.BoundScore)
		}
		return err
	})
	var best []convolution.Hit
	if err == nil && sorted > 0 {
		best = make([]convolution.Hit, 0, sorted)
		err = list(ctx, better, sorted, func(found []convolution.Hit) error {
			best = append(best, found...)
			return nil
		})
	}
	if err != nil || tied == nil {
		return err
	}
	slices.SortStableFunc(best, func(a, b convolution.Hit) int {
		if order == convolution.Highest {
			a, b = b, a
		}
		return cmp.Compare(a.Score, b.Score)
	})
	for batch := range slices.Chunk(best, hitBatch) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := deliver(batch); err != nil {
			return err
		}
	}
	return list(ctx, tied, k-int64(len(best)), deliver)
}

// splitAtCutoff returns the windows that beat the k-th best and those that tie
// with it, or nothing if there are no windows.
func splitAtCutoff(ctx context.Context, selections []*convolution.Selection, k int64, order convolution.Order) (better, tied []*convolution.Selection, err error) {
	cutoff, err := convolution.Cutoff(ctx, k, order, selections...)
	if err != nil || cutoff == NoScore {
		return nil, nil, err
	}
	low, high := int64(NoScore), cutoff-1 // the better scores; none is NoScore
	if order == convolution.Highest {
		if low, high = cutoff+1, math.MaxInt64; cutoff == math.MaxInt64 {
			low, high = NoScore, NoScore
		}
	}
	for _, selection := range selections {
		beating, err := selection.Within(ctx, low, high)
		if err != nil {
			return nil, nil, err
		}
		tying, err := selection.Within(ctx, cutoff, cutoff)
		if err != nil {
			return nil, nil, err
		}
		better, tied = append(better, beating), append(tied, tying)
	}
	return better, tied, nil
}

// maxSorted bounds the hits that Top holds in memory.
const maxSorted = 1 << 25

// deliver completes hits under the guard, and emits them outside it.
func (s *search) deliver(t *target, found []convolution.Hit) error {
	if s.query.Limit > 0 {
		found = found[:min(int64(len(found)), s.query.Limit-s.emitted)]
	}
	strands := t.info.Strand.each()
	s.hits = s.hits[:0]
	err := column.Try(func() error {
		for _, h := range found {
			if h.Record != s.record {
				s.record, s.recordName = h.Record, string(s.records.name(h.Record))
			}
			hit := Hit{
				Pattern: &t.info, Record: h.Record, RecordName: s.recordName, Strand: strands[h.Selection],
				Start: h.Start, End: h.Start + int64(t.info.Length), Score: Decimal{h.Score, t.info.Decimals},
			}
			if s.query.Matched {
				hit.Text, hit.Values = s.matched.of(h, hit.Strand)
			}
			s.hits = append(s.hits, hit)
		}
		return nil
	})
	for i := 0; err == nil && i < len(s.hits); i++ {
		err = s.emit(s.hits[i])
	}
	if s.emitted += int64(len(found)); err == nil && s.query.Limit > 0 && s.emitted == s.query.Limit {
		return errStopped
	}
	return err
}
