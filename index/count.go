package index

import (
	"context"
	"errors"
	"iter"
	"maps"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
)

// A Count is the number of a pattern's hits, on all its strands.
type Count struct {
	Pattern *PatternInfo
	Count   int64
}

// Count counts each pattern's hits without enumerating them. Many patterns in one
// query are much faster than one by one.
func (ix *Index) Count(ctx context.Context, q Query) (counts []Count, err error) {
	err = ix.ask(ctx, q, true, func(r *run) (err error) {
		defer column.Catch(column.Arm(), &err)
		counts, err = r.count(ctx)
		return err
	})
	return counts, err
}

func (r *run) count(ctx context.Context) ([]Count, error) {
	counts := make([]Count, len(r.targets))
	queries, sums := map[int64][]convolution.Query{}, map[int64][]*int64{} // by window
	for i, t := range r.targets {
		counts[i].Pattern = &t.info
		for _, strand := range t.info.Strand.each() {
			scores, err := r.scores(t.entry, strand)
			if scores != nil && err == nil {
				var n int64
				n, err = scores.Count(ctx, t.low, t.high)
				counts[i].Count += n
			} else if t.window > 0 {
				queries[t.window] = append(queries[t.window], convolution.Query{Pattern: t.on(strand), Min: t.low, Max: t.high})
				sums[t.window] = append(sums[t.window], &counts[i].Count)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	for _, window := range slices.Sorted(maps.Keys(queries)) {
		trie, err := r.trieFor(ctx, window, true)
		if err != nil {
			return nil, err
		}
		found, err := trie.Count(ctx, queries[window]...)
		if err != nil {
			return nil, err
		}
		for i, n := range found {
			*sums[window][i] += n
		}
		delete(r.passing, window)
	}
	return counts, nil
}

// ByRecord holds a value for each record, by its number, about one pattern.
type ByRecord struct {
	Pattern *PatternInfo
	Values  []int64
}

// CountByRecord counts each pattern's hits in each record, without enumerating them.
func (ix *Index) CountByRecord(ctx context.Context, q Query) iter.Seq2[ByRecord, error] {
	return perPattern(ctx, ix, q, true, func(r *run, t *target, selections []*convolution.Selection) (ByRecord, error) {
		if selections == nil {
			return ByRecord{&t.info, make([]int64, r.grammar.NumRecords())}, nil
		}
		counts, err := convolution.CountByRecord(ctx, selections...)
		return ByRecord{&t.info, counts}, err
	})
}

// BestByRecord finds each pattern's best score in each record, in units of its
// last decimal place, or [NoScore]. No default bound applies.
func (ix *Index) BestByRecord(ctx context.Context, q Query) iter.Seq2[ByRecord, error] {
	return perPattern(ctx, ix, q, false, func(r *run, t *target, selections []*convolution.Selection) (ByRecord, error) {
		if selections == nil {
			return ByRecord{&t.info, slices.Repeat([]int64{NoScore}, r.grammar.NumRecords())}, nil
		}
		best, err := convolution.BestByRecord(ctx, t.order(), selections...)
		return ByRecord{&t.info, best}, err
	})
}

// A Histogram counts one pattern's windows by score.
type Histogram struct {
	Pattern *PatternInfo
	Bins    []Bin // ascending, none empty
}

// A Bin is the number of windows that have one score.
type Bin struct {
	Score Decimal
	Count int64
}

// CountByScore counts each pattern's windows by score, without enumerating them.
// No default bound applies.
func (ix *Index) CountByScore(ctx context.Context, q Query) iter.Seq2[Histogram, error] {
	return perPattern(ctx, ix, q, false, func(_ *run, t *target, selections []*convolution.Selection) (Histogram, error) {
		h := Histogram{Pattern: &t.info}
		bins, err := convolution.Histogram(ctx, selections...)
		for _, bin := range bins {
			h.Bins = append(h.Bins, Bin{Decimal{bin.Score, t.info.Decimals}, bin.Count})
		}
		return h, err
	})
}

// errStopped ends a query whose loop has been left.
var errStopped = errors.New("stopped")

// stream turns a query that emits results into an iterator, whose last pair holds any error.
func stream[T any](ctx context.Context, ix *Index, q Query, defaultBounds bool, answer func(r *run, emit func(T) error) error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		err := ix.ask(ctx, q, defaultBounds, func(r *run) error {
			return answer(r, func(result T) error {
				if ix.store.Closed() {
					return ErrClosed
				}
				if !yield(result, nil) {
					return errStopped
				}
				return nil
			})
		})
		if err != nil && err != errStopped {
			var none T
			yield(none, err)
		}
	}
}

// perPattern yields what summarise makes of each pattern's selections.
func perPattern[T any](ctx context.Context, ix *Index, q Query, defaultBounds bool, summarise func(*run, *target, []*convolution.Selection) (T, error)) iter.Seq2[T, error] {
	return stream(ctx, ix, q, defaultBounds, func(r *run, emit func(T) error) error {
		for _, t := range r.targets {
			var summary T
			err := column.Try(func() error {
				selections, err := r.selections(ctx, t)
				if err == nil {
					summary, err = summarise(r, t, selections)
				}
				return err
			})
			if err == nil {
				err = emit(summary)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}
