package index

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/kernel"
	"github.com/slpdb/slpdb/internal/motif"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/remedy"
)

// DefaultPValue is a motif's threshold in a query that sets none.
const DefaultPValue = 1e-4

// A Query asks for the windows that patterns score within bounds. No window spans
// two records.
type Query struct {
	// Names picks stored patterns, and Patterns gives more on the spot, without
	// storing them. With neither, the query is for every stored pattern.
	Names    []string
	Patterns []Pattern

	// Min and Max bound the score, inclusive. With no bound, Hamming and L2 ask for
	// exact matches, motifs use [DefaultPValue], and Dot and tables fail.
	Min, Max *Decimal
	// PValue, if not 0, bounds motifs: they ask for the scores that a random word
	// reaches with at most this probability.
	PValue float64
	// Strand, if set, overrides the patterns' own.
	Strand Strand

	// The rest is for [Index.Search] alone.

	// Limit, if above 0, ends the listing after so many hits in all.
	Limit int64
	// Top, if above 0, lists just so many of each pattern's best windows, the best
	// first. No default bound then applies.
	Top int64
	// Matched fills in each hit's Text or Values.
	Matched bool
}

// A target is one pattern of a query.
type target struct {
	*compiled
	entry     listed // if it is stored
	window    int64  // of its trie; 0 if it can have no hit
	low, high int64
}

// A run is a query under way on one state.
type run struct {
	*state
	options Options
	targets []*target
	passing map[int64]*convolution.Trie // built for this query alone, by window
}

// ask prepares a query and hands it to answer, which must read under column.Try.
func (ix *Index) ask(ctx context.Context, q Query, defaultBounds bool, answer func(*run) error) error {
	st, err := ix.acquire()
	if err != nil {
		return err
	}
	defer st.snapshot.Release()
	r := &run{state: st, options: ix.options, passing: map[int64]*convolution.Trie{}}
	if err := column.Try(func() error { return r.findTargets(q) }); err != nil {
		return err
	}
	if err := r.setBounds(ctx, q, defaultBounds); err != nil {
		return err
	}
	return answer(r)
}

func (r *run) findTargets(q Query) error {
	var entries []listed
	if len(q.Names) == 0 && len(q.Patterns) == 0 {
		if entries = r.Patterns; len(entries) == 0 {
			return errorf(ErrInvalid, "no pattern is given, and none is stored; %w", remedy.GivePattern)
		}
	}
	for _, name := range q.Names {
		entry, err := r.find(name)
		if err != nil {
			return err
		}
		entries = append(entries, entry)
	}
	var patterns []Pattern
	for _, entry := range entries {
		p, err := r.pattern(entry)
		if err != nil {
			return err
		}
		patterns = append(patterns, p)
	}
	all, err := compileAll(append(patterns, named(q.Patterns, q.Names, r.options)...), &r.catalog, r.grammar, q.Strand)
	if err != nil {
		return err
	}
	var lengths []int
	for _, c := range all {
		lengths = append(lengths, c.info.Length)
	}
	for i, window := range chooseWindows(lengths, r.tries(), r.Longest) {
		t := &target{compiled: all[i], window: window}
		if i < len(entries) {
			t.entry, t.window = entries[i], entries[i].Window
		}
		r.targets = append(r.targets, t)
	}
	return nil
}

func (r *run) setBounds(ctx context.Context, q Query, defaults bool) error {
	switch {
	case q.Min != nil && !validPlaces(q.Min.Places) || q.Max != nil && !validPlaces(q.Max.Places):
		return errorf(ErrInvalid, "a bound's decimal places are outside 0 to %d", decimal.MaxPlaces)
	case !(q.PValue >= 0 && q.PValue <= 1):
		return errorf(ErrInvalid, "p-value %v is outside 0 to 1", q.PValue)
	case q.PValue > 0 && !slices.ContainsFunc(r.targets, func(t *target) bool { return t.info.Score == LogOdds }):
		return errorf(ErrInvalid, "only motifs have p-values; %w", remedy.BoundScore)
	}
	defaults = defaults && q.Min == nil && q.Max == nil
	var motifs []*target
	for _, t := range r.targets {
		t.low, t.high = scoreRange(q.Min, q.Max, t.info.Decimals)
		switch {
		case t.info.Score == LogOdds && (defaults || q.PValue > 0):
			motifs = append(motifs, t)
		case defaults && t.order() == convolution.Lowest:
			t.high = 0
		case defaults:
			return errorf(ErrInvalid, "pattern %.60q is scored by %s, which needs a bound; %w", t.info.Name, t.info.Score, remedy.GiveBound)
		}
	}
	return r.boundByPValue(ctx, motifs, cmp.Or(q.PValue, DefaultPValue))
}

// scoreRange returns the scores of so many places from least to most, either of which may be nil.
func scoreRange(least, most *Decimal, places int) (low, high int64) {
	low, high = math.MinInt64, math.MaxInt64
	if least != nil {
		low = decimal.Number(*least).Ceil(places)
	}
	if most != nil {
		high = decimal.Number(*most).Floor(places)
	}
	if least != nil && low > 0 && !least.fits(places) || most != nil && high < 0 && !most.fits(places) {
		return 1, 0 // a bound lies past every score
	}
	return low, high
}

func (r *run) boundByPValue(ctx context.Context, motifs []*target, p float64) error {
	onlyBest := make([]bool, len(motifs))
	err := parallel.Ranges(ctx, len(motifs), 1, func(i, _ int) error {
		var least float64
		least, onlyBest[i] = motif.Threshold(motifs[i].logOdds, motifs[i].background, p)
		motifs[i].low = max(motifs[i].low, logOddsUnits(least))
		return nil
	})
	if short := count(onlyBest...); short > 0 && err == nil {
		which := fmt.Sprintf("motif %q", motifs[slices.Index(onlyBest, true)].info.Name)
		if short > 1 {
			which += fmt.Sprintf(" and %d more", short-1)
		}
		r.options.notify(fmt.Sprintf("for %s, even the best word is likelier than %v; reporting just the best words", which, p))
	}
	return err
}

func (t *target) order() convolution.Order {
	if t.info.Score == Hamming || t.info.Score == L2 {
		return convolution.Lowest
	}
	return convolution.Highest
}

// trieFor returns the stored trie of a window, or builds one for this query. If
// batched, its patterns share a pass, in which a Hamming pattern costs little.
func (r *run) trieFor(ctx context.Context, window int64, batched bool) (t *convolution.Trie, err error) {
	if r.snapshot.Version(trieGroup(window)) != 0 {
		return r.trie(window)
	}
	if r.passing[window] == nil {
		const filtersPerPass = 32
		passes, filtered := 0, 0
		for _, t := range r.targets {
			switch strands := len(t.info.Strand.each()); {
			case t.window != window:
			case batched && t.info.Score == Hamming && t.high <= kernel.MaxMismatches && r.Kind != Numbers:
				filtered += strands
			default:
				passes += strands
			}
		}
		passes += filtered / filtersPerPass
		r.passing[window], err = buildTrie(ctx, r.grammar, window, passingLayout(r.grammar, window, passes), r.options)
	}
	return r.passing[window], err
}

// selections returns the windows that a target asks for, by strand, or nil if it can have none.
func (r *run) selections(ctx context.Context, t *target) ([]*convolution.Selection, error) {
	if t.window == 0 {
		return nil, ctx.Err()
	}
	var stored []*convolution.Selection
	var queries []convolution.Query
	for _, strand := range t.info.Strand.each() {
		queries = append(queries, convolution.Query{Pattern: t.on(strand), Min: t.low, Max: t.high})
		scores, err := r.scores(t.entry, strand)
		if err != nil {
			return nil, err
		}
		if scores != nil {
			selection, err := scores.Select(ctx, t.low, t.high)
			if err != nil {
				return nil, err
			}
			stored = append(stored, selection)
		}
	}
	if len(stored) == len(queries) {
		return stored, nil
	}
	trie, err := r.trieFor(ctx, t.window, false)
	if err != nil {
		return nil, err
	}
	return trie.Select(ctx, queries...)
}
