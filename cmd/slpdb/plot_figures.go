package main

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/chart"
	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/progress"
)

const (
	maxPanels = 24
	// maxTrackWindows bounds the time of a track, which reads every score: a grammar may hold 10^18.
	maxTrackWindows = 1 << 32
)

func (p *plotter) requireFewPatterns() error {
	if p.patternCount() > maxPanels {
		return usagef("each pattern gets a panel, and %s are too many; name at most %d, or use --by record", humanize.Int(p.patternCount()), maxPanels)
	}
	return nil
}

func (p *plotter) tracks(ctx context.Context, region []string) (panels chart.Panels, _ error) {
	if p.query.Patterns != nil {
		return nil, usagef("a track needs a stored pattern; store it with 'slpdb add'")
	}
	if slices.Contains(region, "-") {
		return nil, usagef("a track shows one region, so give it in place of -")
	}
	if err := p.requireFewPatterns(); err != nil {
		return nil, err
	}
	strands := []index.Strand{p.query.Strand}
	if p.query.Strand == index.Both {
		strands = []index.Strand{index.Plus, index.Minus}
	}
	for _, name := range p.query.Names {
		for _, strand := range strands {
			panel, err := p.track(ctx, name, strand, region)
			if err != nil {
				return nil, err
			}
			panels = append(panels, panel)
		}
	}
	return panels, nil
}

func (p *plotter) track(ctx context.Context, name string, strand index.Strand, region []string) (*chart.Track, error) {
	track, err := p.ix.Track(ctx, name, strand)
	if err != nil {
		return nil, err
	}
	pattern := track.Pattern()
	regions, err := p.regions(p.ix, pattern.Length, region)
	if err != nil {
		return nil, err
	}
	first, windows, err := measureTrack(regions)
	if err != nil {
		return nil, err
	}
	panel := &chart.Track{
		Title: p.panelTitle(&pattern, p.source), XTitle: "window, through " + humanize.Count(p.info.Records, "record") + " end to end",
		Pattern: pattern, Positions: chart.Range{Low: first.from + 1, High: first.from + windows}, Gaps: canMiss(&pattern),
	}
	if region != nil || p.info.Records == 1 {
		panel.Title, panel.XTitle = p.panelTitle(&pattern, chart.Shorten(first.record.Name)), "start of the window"
	}
	if panel.Hits, err = p.hits(ctx, &pattern, index.Query{Names: []string{name}}); err != nil {
		return nil, err
	}
	buffer, done := make([]int64, valuesPerPiece), int64(0)
	for r, err := range regions {
		if err == nil {
			err = inPieces(r, buffer, track.Read, func(scores []int64, _ int64) error {
				panel.Add(scores)
				done += int64(len(scores))
				progress.Report(ctx, "reading scores", done, windows)
				return ctx.Err()
			})
		}
		if err != nil {
			return nil, err
		}
	}
	return panel, nil
}

// measureTrack returns the first region, and the number of windows in all.
func measureTrack(regions iter.Seq2[region, error]) (first region, windows int64, _ error) {
	for r, err := range regions {
		if err != nil {
			return first, 0, err
		}
		first, windows = cmp.Or(first, r), windows+r.to-r.from
	}
	if windows == 0 {
		return first, 0, regionErrorf(index.ErrRange, "there is nothing to draw, since the pattern is longer than the text")
	} else if windows > maxTrackWindows {
		return first, 0, regionErrorf(index.ErrTooLarge, "a track of %s would take too long; give a REGION of at most %s, or use --by score", humanize.Count(windows, "window"), humanize.Int(int64(maxTrackWindows)))
	}
	return first, windows, nil
}

func (p *plotter) histograms(ctx context.Context) (panels chart.Panels, _ error) {
	if err := p.requireFewPatterns(); err != nil {
		return nil, err
	}
	all := index.Query{Names: p.query.Names, Patterns: p.query.Patterns, Strand: cmp.Or(p.query.Strand, index.Plus)}
	for counts, err := range p.ix.CountByScore(ctx, all) {
		if err != nil {
			return nil, err
		}
		one := index.Query{Names: []string{counts.Pattern.Name}}
		if i := len(panels) - len(all.Names); i >= 0 {
			one = index.Query{Patterns: all.Patterns[i : i+1]}
		}
		hits, err := p.hits(ctx, counts.Pattern, one)
		if err != nil {
			return nil, err
		}
		panels = append(panels, chart.NewHistogram(p.panelTitle(counts.Pattern, p.source), counts, hits))
	}
	return panels, nil
}

// hits returns the scores that search would list for a pattern. The query one names just that pattern.
func (p *plotter) hits(ctx context.Context, pattern *index.PatternInfo, one index.Query) (chart.Range, error) {
	q, bounds := p.query, chart.Range{Low: math.MinInt64, High: math.MaxInt64}
	if q.Min != nil {
		bounds.Low = decimal.Number(*q.Min).Ceil(pattern.Decimals)
	}
	if q.Max != nil {
		bounds.High = decimal.Number(*q.Max).Floor(pattern.Decimals)
	}
	switch bounded := q.Min != nil || q.Max != nil; {
	case q.PValue > 0 || pattern.Score == index.LogOdds && !bounded:
		// Only the index knows the score for a p-value. Its weakest hit parts the scores just as well.
		one.Strand, one.Min, one.Max, one.PValue = pattern.Strand, q.Min, q.Max, cmp.Or(q.PValue, index.DefaultPValue)
		for counts, err := range p.ix.CountByScore(ctx, one) {
			if err != nil {
				return bounds, err
			}
			if len(counts.Bins) == 0 {
				return chart.Range{Low: math.MaxInt64, High: math.MaxInt64}, nil // above every log-odds
			}
			bounds.Low = counts.Bins[0].Score.Units
		}
	case bounded:
	case pattern.Score == index.Hamming || pattern.Score == index.L2:
		bounds.High = 0
	default:
		bounds = chart.Nothing()
	}
	return bounds, nil
}

func (p *plotter) panelTitle(pattern *index.PatternInfo, place string) string {
	title := chart.Shorten(pattern.Name) + " in " + place
	if p.info.Kind != index.DNA {
		return title
	} else if pattern.Strand == index.Both {
		return title + ", both strands"
	}
	return fmt.Sprintf("%s, %s strand", title, pattern.Strand)
}

func (p *plotter) heatMap(ctx context.Context) (*chart.HeatMap, error) {
	heatMap, err := chart.NewHeatMap("Best score by pattern and record in "+p.source, p.patternCount(), p.info.Records, func(i int) (string, error) {
		record, err := p.ix.Record(i)
		return record.Name, err
	})
	if err != nil {
		return nil, err
	}
	q := p.query
	heatMap.Bounded = q.Min != nil || q.Max != nil || q.PValue > 0
	// Past a fifth of a pattern, the best match is one by chance, and finding it takes ten times as long.
	if length, ok := p.longestIfAllHamming(); ok && !heatMap.Bounded {
		heatMap.MostMismatches = int64(max(5, length/5))
		q.Max = &index.Decimal{Units: heatMap.MostMismatches}
	}
	for best, err := range p.ix.BestByRecord(ctx, q) {
		if err == nil {
			err = heatMap.Add(best)
		}
		if err != nil {
			return nil, err
		}
	}
	return heatMap, nil
}

func (p *plotter) longestIfAllHamming() (length int, ok bool) {
	for _, name := range p.query.Names {
		stored := p.stored(name)
		if stored == nil || stored.Score != index.Hamming {
			return 0, false
		}
		length = max(length, stored.Length)
	}
	for _, given := range p.query.Patterns {
		if given.Score != index.Hamming && (given.Score != "" || given.Text == "") {
			return 0, false
		}
		length = max(length, len(given.Text), len(given.Values))
	}
	return length, true
}
