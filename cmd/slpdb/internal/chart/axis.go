package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

// A Range holds the scores from Low to High, inclusive.
type Range struct{ Low, High int64 }

// Nothing returns the empty range.
func Nothing() Range { return Range{math.MaxInt64, math.MinInt64} }

func (r Range) empty() bool           { return r.Low > r.High }
func (r Range) holds(v int64) bool    { return r.Low <= v && v <= r.High }
func (r Range) with(v int64) Range    { return Range{min(r.Low, v), max(r.High, v)} }
func (r Range) join(with Range) Range { return Range{min(r.Low, with.Low), max(r.High, with.High)} }

// offset returns the distance from Low to a value at or above it, which may not fit an int64.
func (r Range) offset(v int64) uint64 { return uint64(v - r.Low) }

// An axis spreads a range over a side of a frame. It works in integers, so that
// its labels are exact even at position 10^18.
type axis struct {
	Range
	decimals int
	pad      float64 // at each end, in units
}

func (a axis) fraction(v int64) float64 {
	return (float64(a.offset(v)) + a.pad) / (float64(a.offset(a.High)) + 2*a.pad)
}

type tick struct {
	fraction float64
	label    string
}

// ticks marks round values, at most most+1 of them.
func (a axis) ticks(most int) (ticks []tick) {
	if a.empty() {
		return nil
	}
	step, decimals := roundStep(a.offset(a.High)/uint64(most)+1), a.decimals
	scale := int64(1) // drops the decimal places that are 0 in every label
	for ; decimals > 0 && step%(scale*10) == 0; decimals-- {
		scale *= 10
	}
	for k := a.Low / step; k <= a.High/step; k++ {
		if a.holds(k * step) {
			ticks = append(ticks, tick{a.fraction(k * step), humanize.Decimal(k*step/scale, decimals)})
		}
		if k == math.MaxInt64 {
			break
		}
	}
	return ticks
}

// roundStep returns the first of 1, 2, 5, 10, 20, ... that reaches least, or 5·10^18.
func roundStep(least uint64) int64 {
	for power := int64(1); ; power *= 10 {
		for _, step := range [...]int64{power, 2 * power, 5 * power} {
			if uint64(step) >= least || step == 5e18 {
				return step
			}
		}
	}
}

// powerOfTen labels a tick of a logarithmic axis.
func powerOfTen(exponent int) string {
	if exponent > 9 {
		return "1e" + strconv.Itoa(exponent)
	}
	return humanize.Int(int64(math.Pow10(exponent)))
}

// A Panel is a chart with two axes.
type Panel interface {
	frame() frame
	drawIn(p *page, inside box)
}

// A frame is what surrounds a panel's data.
type frame struct {
	title, subtitle string
	xTitle, yTitle  string
	xTicks, yTicks  []tick
}

// Panels is a figure of panels, one above the other.
type Panels []Panel

const (
	panelWidth  vg.Length = trackBins
	footHeight  vg.Length = 50
	rightMargin vg.Length = 40
)

func (panels Panels) panelHeight() vg.Length {
	if len(panels) == 1 {
		return 260
	}
	return 140
}

func (panels Panels) left(t *typeface) (left vg.Length) {
	for _, panel := range panels {
		for _, tick := range panel.frame().yTicks {
			left = max(left, t.widest(textSize, tick.label))
		}
	}
	return margin + 26 + left
}

func (panels Panels) size(t *typeface) (width, height vg.Length) {
	return panels.left(t) + panelWidth + rightMargin, margin + vg.Length(len(panels))*(headingHeight+panels.panelHeight()+footHeight)
}

func (panels Panels) draw(p *page) {
	left, top := panels.left(p.typeface), margin
	for _, panel := range panels {
		f := panel.frame()
		p.heading(left, top, f.title, f.subtitle)
		inside := box{left, top + headingHeight, left + panelWidth, top + headingHeight + panels.panelHeight()}
		f.drawAxes(p, inside)
		panel.drawIn(p, inside)
		top = inside.bottom + footHeight
	}
}

func (f frame) drawAxes(p *page, inside box) {
	for _, tick := range f.yTicks {
		y := inside.up(tick.fraction)
		p.rule(gridShade, box{inside.left, y, inside.right, y})
		p.write(pen{size: textSize, shade: ink, align: text.XRight}, inside.left-6, y, tick.label)
	}
	centred := pen{size: textSize, shade: ink, align: text.XCenter}
	free := vg.Length(0) // where the last label ended
	for _, tick := range f.xTicks {
		x, half := inside.across(tick.fraction), p.widest(textSize, tick.label)/2
		p.rule(ink, box{x, inside.bottom, x, inside.bottom + 4})
		if x-half >= free && x+half <= inside.right+rightMargin {
			p.write(centred, x, inside.bottom+12, tick.label)
			free = x + half + textSize
		}
	}
	p.rule(ink, box{inside.left, inside.bottom, inside.right, inside.bottom})
	p.write(centred, inside.across(0.5), inside.bottom+28, f.xTitle)
	centred.upwards = true
	p.write(centred, margin+5, inside.up(0.5), f.yTitle)
}

// scoreTitle names what a pattern's scores measure.
func scoreTitle(score index.Score) string {
	switch score {
	case index.Hamming:
		return "mismatches"
	case index.L2:
		return "squared distance"
	case index.Dot:
		return "dot product"
	}
	return string(score) + " score"
}

func lowerIsBetter(score index.Score) bool { return score == index.Hamming || score == index.L2 }

// hitSummary says how many windows are hits, if any can be.
func hitSummary(hits Range, count int64) string {
	if hits.empty() {
		return ""
	}
	return "; " + humanize.Count(count, "hit") + ", in orange"
}
