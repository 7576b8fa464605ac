package chart

import (
	"math"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

const mostBars = 200

// A Histogram is a panel of windows counted by score, on a logarithmic scale.
type Histogram struct {
	title   string
	pattern index.PatternInfo
	hits    Range

	scores Range
	perBar uint64
	bars   []bar
	total  bar
}

type bar struct{ windows, hits int64 }

// NewHistogram returns the panel of a histogram. It marks the scores among hits.
func NewHistogram(title string, counts index.Histogram, hits Range) *Histogram {
	h := &Histogram{title: title, pattern: *counts.Pattern, hits: hits, scores: Nothing()}
	if len(counts.Bins) == 0 {
		return h
	}
	h.scores = Range{counts.Bins[0].Score.Units, counts.Bins[len(counts.Bins)-1].Score.Units}
	span := h.scores.offset(h.scores.High)
	h.perBar = uint64(roundStep(span/mostBars + 1))
	h.bars = make([]bar, span/h.perBar+1)
	for _, bin := range counts.Bins {
		for _, b := range [...]*bar{&h.bars[h.scores.offset(bin.Score.Units)/h.perBar], &h.total} {
			if b.windows += bin.Count; hits.holds(bin.Score.Units) {
				b.hits += bin.Count
			}
		}
	}
	return h
}

// xAxis leaves room for the last bar, which may reach past the highest score.
func (h *Histogram) xAxis() axis { return axis{h.scores, h.pattern.Decimals, float64(h.perBar)} }

// decades returns the exponent at the top of the count axis.
func (h *Histogram) decades() int {
	most := int64(10)
	for _, b := range h.bars {
		most = max(most, b.windows)
	}
	return int(math.Ceil(math.Log10(float64(most))))
}

// logFraction places a count on an axis that starts below 1, so that a single window shows.
func logFraction(count float64, decades int) float64 {
	const below = 0.5
	return (math.Log10(count) + below) / (float64(decades) + below)
}

func (h *Histogram) frame() frame {
	subtitle := humanize.Count(h.total.windows, "window") + " with a score"
	if h.perBar > 1 {
		width, decimals := int64(h.perBar), h.pattern.Decimals
		for ; decimals > 0 && width%10 == 0; decimals-- {
			width /= 10
		}
		subtitle += ", in bars " + humanize.Decimal(width, decimals) + " wide"
	}
	var counts []tick
	for exponent, decades := 0, h.decades(); exponent <= decades; exponent += decades/11 + 1 {
		counts = append(counts, tick{logFraction(math.Pow10(exponent), decades), powerOfTen(exponent)})
	}
	return frame{h.title, subtitle + hitSummary(h.hits, h.total.hits), scoreTitle(h.pattern.Score), "windows", h.xAxis().ticks(24), counts}
}

func (h *Histogram) drawIn(p *page, inside box) {
	x, decades := h.xAxis(), h.decades()
	unit := 1 / (float64(x.offset(x.High)) + 2*x.pad)
	width := unit * float64(h.perBar)
	var all, hits []box
	for i, b := range h.bars {
		left := x.fraction(x.Low) - unit/2 + float64(i)*width
		reaching := func(count int64) box {
			return box{inside.across(left + width*0.06), inside.up(logFraction(float64(count), decades)), inside.across(left + width*0.94), inside.bottom}
		}
		if b.windows > b.hits {
			all = append(all, reaching(b.windows))
		}
		if b.hits > 0 {
			hits = append(hits, reaching(b.hits))
		}
	}
	p.fill(scoreShade, all...)
	p.fill(hitShade, hits...)
}
