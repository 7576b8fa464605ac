package index_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/index"
)

// A question can be put to an index and to a model. An answer is a list of lines.
// With an error, the lines are those that came before it.
type question struct {
	name   string
	ask    func(context.Context, *index.Index, index.Query) ([]string, error)
	expect func(model, []target, index.Query) []string
}

var (
	search        = question{"Search", askSearch, expectSearch}
	count         = question{"Count", askCount, expectCount}
	countByRecord = question{"CountByRecord", askByRecord((*index.Index).CountByRecord), expectCountByRecord}
	bestByRecord  = question{"BestByRecord", askByRecord((*index.Index).BestByRecord), expectBestByRecord}
	countByScore  = question{"CountByScore", askByScore, expectByScore}
	questions     = []question{search, count, countByRecord, bestByRecord, countByScore}
)

func lines[T any](results iter.Seq2[T, error], format func(T) string) (all []string, err error) {
	for result, err := range results {
		if err != nil {
			return all, err
		}
		all = append(all, format(result))
	}
	return all, nil
}

func hitLine(h index.Hit) string {
	if h.Strand == index.Minus {
		h.Text = strings.ReplaceAll(h.Text, "U", "T") // TestRNA covers the choice between them
	}
	return fmt.Sprint(h.Pattern.Name, " ", h.Record, " ", h.RecordName, " ", h.Strand, " ", h.Start, h.End, h.Score, " ", h.Text, h.Values)
}

func askSearch(ctx context.Context, ix *index.Index, q index.Query) ([]string, error) {
	return lines(ix.Search(ctx, q), hitLine)
}

func askCount(ctx context.Context, ix *index.Index, q index.Query) (all []string, err error) {
	counts, err := ix.Count(ctx, q)
	for _, c := range counts {
		all = append(all, fmt.Sprint(*c.Pattern, c.Count))
	}
	return all, err
}

func askByRecord(method func(*index.Index, context.Context, index.Query) iter.Seq2[index.ByRecord, error]) func(context.Context, *index.Index, index.Query) ([]string, error) {
	return func(ctx context.Context, ix *index.Index, q index.Query) ([]string, error) {
		return lines(method(ix, ctx, q), func(r index.ByRecord) string { return fmt.Sprint(*r.Pattern, r.Values) })
	}
}

func askByScore(ctx context.Context, ix *index.Index, q index.Query) ([]string, error) {
	return lines(ix.CountByScore(ctx, q), func(h index.Histogram) string { return fmt.Sprint(*h.Pattern, h.Bins) })
}

// A target is a pattern of a query, with every window that has a score, in listing order.
type target struct {
	pattern index.Pattern
	info    index.PatternInfo
	windows []window
}

type window struct {
	record, start int
	strand        index.Strand
	score         int64
}

func (m model) targets(q index.Query) (targets []target) {
	var patterns []index.Pattern
	for _, name := range q.Names {
		patterns = append(patterns, m.stored[m.place(name)])
	}
	if patterns = append(patterns, q.Patterns...); patterns == nil {
		patterns = m.stored
	}
	for _, p := range patterns {
		t := target{pattern: p, info: m.describe(p, q.Strand)}
		for _, strand := range []index.Strand{index.Plus, index.Minus} {
			if t.info.Strand != strand && t.info.Strand != index.Both {
				continue
			}
			for record, scores := range m.scores(p, strand) {
				for start, score := range scores {
					if score != index.NoScore {
						t.windows = append(t.windows, window{record, start, strand, score})
					}
				}
			}
		}
		slices.SortFunc(t.windows, inTextOrder)
		targets = append(targets, t)
	}
	return targets
}

func inTextOrder(a, b window) int {
	return cmp.Or(a.record-b.record, a.start-b.start, -cmp.Compare(a.strand, b.strand)) // "plus" > "minus"
}

func (t target) lowerIsBetter() bool {
	return t.info.Score == index.Hamming || t.info.Score == index.L2
}

func (t target) bestFirst(a, b window) int {
	if t.lowerIsBetter() {
		return cmp.Compare(a.score, b.score)
	}
	return cmp.Compare(b.score, a.score)
}

// hits returns the windows within the query's bounds.
func (t target) hits(q index.Query, defaults bool) []window {
	defaults = defaults && q.Min == nil && q.Max == nil
	least, most := int64(math.MinInt64), int64(math.MaxInt64)
	if t.pattern.Motif != nil && (defaults || q.PValue > 0) {
		least = threshold(t.pattern.Motif, cmp.Or(q.PValue, 1e-4))
	} else if defaults {
		most = 0
	}
	// versus compares scores with a bound, across their denominators.
	versus := func(bound *index.Decimal) func(score int64) int {
		if bound == nil {
			return func(int64) int { return 0 }
		}
		var a, b big.Int
		scale, limit := power(bound.Places), inUnits(*bound, bound.Places+t.info.Decimals)
		return func(score int64) int { return b.Mul(a.SetInt64(score), scale).Cmp(limit) }
	}
	versusMin, versusMax := versus(q.Min), versus(q.Max)
	return slices.DeleteFunc(slices.Clone(t.windows), func(w window) bool {
		return w.score < least || w.score > most || versusMin(w.score) < 0 || versusMax(w.score) > 0
	})
}

func expectSearch(m model, targets []target, q index.Query) (all []string) {
	names := m.names()
	for _, t := range targets {
		hits := t.hits(q, q.Top == 0)
		if q.Top > 0 {
			slices.SortStableFunc(hits, t.bestFirst)
			hits = hits[:min(int64(len(hits)), q.Top)]
		}
		for _, w := range hits {
			if q.Limit > 0 && int64(len(all)) == q.Limit {
				return all
			}
			h := index.Hit{
				Pattern: &t.info, Record: w.record, RecordName: names[w.record], Strand: w.strand,
				Start: int64(w.start), End: int64(w.start + t.info.Length), Score: index.Decimal{Units: w.score, Places: t.info.Decimals},
			}
			if r := m.records[w.record]; q.Matched && m.family == index.Numbers {
				h.Values = r.values[h.Start:h.End]
			} else if q.Matched {
				h.Text = m.upper(r.text[h.Start:h.End])
			}
			if w.strand == index.Minus {
				h.Text = reverseComplement(h.Text)
			}
			all = append(all, hitLine(h))
		}
	}
	return all
}

func expectCount(_ model, targets []target, q index.Query) (all []string) {
	for _, t := range targets {
		all = append(all, fmt.Sprint(t.info, len(t.hits(q, true))))
	}
	return all
}

func expectCountByRecord(m model, targets []target, q index.Query) (all []string) {
	for _, t := range targets {
		counts := make([]int64, len(m.records))
		for _, w := range t.hits(q, true) {
			counts[w.record]++
		}
		all = append(all, fmt.Sprint(t.info, counts))
	}
	return all
}

func expectBestByRecord(m model, targets []target, q index.Query) (all []string) {
	for _, t := range targets {
		best := slices.Repeat([]int64{index.NoScore}, len(m.records))
		for _, w := range t.hits(q, false) {
			if best[w.record] == index.NoScore || t.bestFirst(w, window{score: best[w.record]}) < 0 {
				best[w.record] = w.score
			}
		}
		all = append(all, fmt.Sprint(t.info, best))
	}
	return all
}

func expectByScore(_ model, targets []target, q index.Query) (all []string) {
	for _, t := range targets {
		counts := map[int64]int64{}
		for _, w := range t.hits(q, false) {
			counts[w.score]++
		}
		var bins []index.Bin
		for _, score := range slices.Sorted(maps.Keys(counts)) {
			bins = append(bins, index.Bin{Score: index.Decimal{Units: score, Places: t.info.Decimals}, Count: counts[score]})
		}
		all = append(all, fmt.Sprint(t.info, bins))
	}
	return all
}

// difference describes the first place where two lists differ, or is nil.
func difference[T comparable](got, want []T) error {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Errorf("item %d:\n got %.400s\nwant %.400s", i, fmt.Sprint(got[i]), fmt.Sprint(want[i]))
		}
	}
	if len(got) != len(want) {
		return fmt.Errorf("%d items, want %d", len(got), len(want))
	}
	return nil
}

// check puts the question to an index and to its model, whose targets these are.
func (k question) check(ctx context.Context, ix *index.Index, m model, targets []target, q index.Query) error {
	usesDefaults := k.name == count.name || k.name == countByRecord.name || k.name == search.name && q.Top == 0
	lacksBound := usesDefaults && q.Min == nil && q.Max == nil &&
		slices.ContainsFunc(targets, func(t target) bool { return t.info.Score == index.Dot || t.info.Score == index.TableSum })
	got, err := k.ask(ctx, ix, q)
	switch {
	case lacksBound && errors.Is(err, index.ErrInvalid):
		return nil
	case lacksBound:
		return fmt.Errorf("%s without a bound: error %v, want ErrInvalid", k.name, err)
	case err == nil:
		err = difference(got, k.expect(m, targets, q))
	}
	if err != nil {
		return fmt.Errorf("%s of %.1000s: %w", k.name, fmt.Sprintf("%+v", q), err)
	}
	return nil
}
