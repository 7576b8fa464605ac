package chart

import (
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

// trackBins is the most bins in a track, each a point wide.
const trackBins = 900

// A Track is a panel of the scores of consecutive windows. Its size is fixed
// however many there are: a bin keeps its lowest and highest score, so no peak is lost.
type Track struct {
	Title, XTitle string
	Pattern       index.PatternInfo
	Positions     Range // of the windows, as labelled
	Hits          Range // the scores to mark
	Gaps          bool  // whether index.NoScore means that a window has none

	added, hitCount int64
	bins            []trackBin
}

type trackBin struct{ scores, hits Range }

func (t *Track) perBin() int64 { return (t.Positions.High-t.Positions.Low)/trackBins + 1 }

// Add takes the scores of the next windows.
func (t *Track) Add(scores []int64) {
	for len(scores) > 0 {
		filled := t.added % t.perBin()
		if filled == 0 {
			t.bins = append(t.bins, trackBin{Nothing(), Nothing()})
		}
		n := min(int64(len(scores)), t.perBin()-filled)
		bin := t.bins[len(t.bins)-1]
		for _, score := range scores[:n] {
			if score == index.NoScore && t.Gaps {
				continue
			}
			if bin.scores = bin.scores.with(score); t.Hits.holds(score) {
				bin.hits = bin.hits.with(score)
				t.hitCount++
			}
		}
		t.bins[len(t.bins)-1] = bin
		scores, t.added = scores[n:], t.added+n
	}
}

func (t *Track) axes() (x, y axis) {
	scores := Nothing()
	for _, bin := range t.bins {
		scores = scores.join(bin.scores)
	}
	if lowerIsBetter(t.Pattern.Score) && !scores.empty() {
		scores = scores.with(0)
	}
	return axis{Range: t.Positions, pad: 0.5}, axis{scores, t.Pattern.Decimals, max(0.5, float64(scores.offset(scores.High))/25)}
}

func (t *Track) frame() frame {
	x, y := t.axes()
	subtitle := humanize.Count(t.added, "window")
	if y.empty() {
		subtitle += ", none with a score"
	} else if t.perBin() > 1 {
		subtitle += fmt.Sprintf(", drawn as the lowest to the highest score of every %s", humanize.Decimal(t.perBin(), 0))
	}
	return frame{t.Title, subtitle + hitSummary(t.Hits, t.hitCount), t.XTitle, scoreTitle(t.Pattern.Score), x.ticks(12), y.ticks(8)}
}

func (t *Track) drawIn(p *page, inside box) {
	x, y := t.axes()
	place := func(bin int, score int64) vg.Point {
		first := x.Low + int64(bin)*t.perBin()
		middle := (x.fraction(first) + x.fraction(min(x.High, first+t.perBin()-1))) / 2
		return p.point(inside.across(middle), inside.up(y.fraction(score)))
	}
	// Each stretch between gaps is a band, out along the highest scores and back along the lowest.
	for start := 0; start < len(t.bins); start++ {
		var band []vg.Point
		end := start
		for ; end < len(t.bins) && !t.bins[end].scores.empty(); end++ {
			band = append(band, place(end, t.bins[end].scores.High))
		}
		for i := end - 1; i >= start; i-- {
			band = append(band, place(i, t.bins[i].scores.Low))
		}
		drawBand(p, band)
		if end == start+1 {
			p.canvas.DrawGlyphNoClip(dot(scoreShade, 1.2), band[0])
		}
		start = end
	}
	for _, bound := range [...]int64{t.Hits.Low, t.Hits.High} {
		if !t.Hits.empty() && y.holds(bound) {
			level := inside.up(y.fraction(bound))
			p.rule(hitShade, box{inside.left, level, inside.right, level}, 4, 3)
		}
	}
	for i, bin := range t.bins {
		if bin.hits.empty() {
			continue
		}
		best := bin.hits.High
		if lowerIsBetter(t.Pattern.Score) {
			best = bin.hits.Low
		}
		p.canvas.DrawGlyphNoClip(dot(hitShade, 3), place(i, best))
	}
}

func drawBand(p *page, outline []vg.Point) {
	if len(outline) == 0 {
		return
	}
	p.canvas.FillPolygon(scoreShade, outline)
	// Separate strokes have no mitred corners, which would overshoot a peak.
	var edges vg.Path
	for i, point := range outline {
		if next := outline[(i+1)%len(outline)]; next != point {
			edges.Move(point)
			edges.Line(next)
		}
	}
	if len(edges) > 0 {
		p.canvas.SetLineStyle(draw.LineStyle{Color: scoreShade, Width: 0.8})
		p.canvas.Stroke(edges)
	}
}

func dot(s shade, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: s, Radius: radius, Shape: draw.CircleGlyph{}}
}
