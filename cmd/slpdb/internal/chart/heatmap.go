package chart

import (
	"fmt"
	"image"
	"image/draw"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

const (
	// A heat map has at most so many patterns, each a point high.
	mostRows = 4000
	// The cells' area is at most so many points wide.
	mostColumns = 1200
	// A name takes a line so many points high.
	nameLine = 9
)

// A HeatMap is a figure of each pattern's best score in each record.
//
// Where records outnumber columns, a cell stands for several. It then shows their
// scores in order, as stripes with the worst at the bottom, and each stripe takes the
// worst score that it covers. So a lone failure shows, and still looks rarer than a common one.
type HeatMap struct {
	// Bounded says that the scores are those of hits, so a record without one has no hit.
	Bounded bool
	// MostMismatches, if above 0, says that a record without a score has more than these.
	MostMismatches int64

	title string
	score index.Score

	records, perColumn  int
	cellWidth, rowPitch int // in points
	stripes             int
	recordLabels        []string // of every columnsPerLabel-th column

	rows []heatRow
}

type heatRow struct {
	name string
	// losses has each column's stripes, top first. A loss is a score with the sign that
	// makes lower better, or +Inf for none.
	losses []float64
	failed int64 // records
}

// NewHeatMap returns a heat map whose rows are yet to be added.
func NewHeatMap(title string, patterns, records int, recordName func(int) (string, error)) (*HeatMap, error) {
	if patterns > mostRows {
		return nil, fmt.Errorf("a heat map has room for %d patterns, not %d; name fewer", mostRows, patterns)
	}
	h := &HeatMap{title: title, records: records, perColumn: (records-1)/mostColumns + 1}
	h.cellWidth = min(28, mostColumns/max(1, h.columns()))
	h.rowPitch = min(max(nameLine, min(24, 480/max(1, patterns))), mostRows/max(1, patterns))
	h.stripes = min(h.perColumn, h.cellHeight())
	for record := 0; record < records; record += h.perColumn * h.columnsPerLabel() {
		name, err := recordName(record)
		if err != nil {
			return nil, err
		}
		h.recordLabels = append(h.recordLabels, Shorten(name))
	}
	return h, nil
}

func (h *HeatMap) columns() int { return (h.records + h.perColumn - 1) / h.perColumn }

// cellHeight leaves a line between rows, where there is room.
func (h *HeatMap) cellHeight() int { return h.rowPitch - min(1, h.rowPitch/4) }

func (h *HeatMap) columnsPerLabel() int {
	if h.cellWidth >= nameLine {
		return 1
	}
	return 2*nameLine/h.cellWidth + 1
}

// Add takes the next pattern's best scores.
func (h *HeatMap) Add(best index.ByRecord) error {
	pattern := best.Pattern
	if len(h.rows) > 0 && pattern.Score != h.score {
		return fmt.Errorf("%.60q is scored by %s and %.60q by %s, which share no colour key; name patterns of one score", h.rows[0].name, h.score, pattern.Name, pattern.Score)
	}
	h.score = pattern.Score
	row := heatRow{name: Shorten(pattern.Name)}
	var losses []float64
	for cell := range slices.Chunk(best.Values, h.perColumn) {
		losses = losses[:0]
		for _, score := range cell {
			loss := math.Inf(1)
			if score != index.NoScore {
				loss = lossSign(h.score) * index.Decimal{Units: score, Places: pattern.Decimals}.Float64()
			}
			if losses = append(losses, loss); score == index.NoScore || !h.Bounded && score != 0 {
				row.failed++
			}
		}
		slices.Sort(losses)
		for stripe := range h.stripes {
			row.losses = append(row.losses, losses[((stripe+1)*len(losses)-1)/h.stripes])
		}
	}
	h.rows = append(h.rows, row)
	return nil
}

// failure says what the count at the end of a row means, or nothing if it has no meaning.
func (h *HeatMap) failure() string {
	if h.Bounded {
		return "no hit"
	} else if lowerIsBetter(h.score) {
		return "not exact"
	}
	return ""
}

func (h *HeatMap) subtitle() string {
	subtitle := humanize.Count(len(h.rows), "pattern") + " by " + humanize.Count(h.records, "record") + ", in input order"
	if h.perColumn > 1 {
		subtitle += fmt.Sprintf("; each cell stacks %s records, and always shows the worst, at its bottom", humanize.Int(h.perColumn))
	}
	return subtitle
}

const keyHeight vg.Length = 26

// cells returns the place of the cells on the page.
func (h *HeatMap) cells(t *typeface) box {
	var names vg.Length
	for _, row := range h.rows {
		names = max(names, t.widest(nameSize, row.name))
	}
	left, top := margin+names+5, margin+headingHeight+keyHeight
	return box{left, top, left + vg.Length(h.columns()*h.cellWidth), top + vg.Length(len(h.rows)*h.rowPitch)}
}

func (h *HeatMap) size(t *typeface) (width, height vg.Length) {
	cells := h.cells(t)
	counts := t.widest(nameSize, h.failure(), humanize.Int(h.records))
	headings := max(t.widest(titleSize, h.title), t.widest(textSize, h.subtitle()), h.key().width(t))
	return max(cells.right+5+counts, margin+headings) + margin, cells.bottom + 6 + t.widest(nameSize, h.recordLabels...) + margin
}

func (h *HeatMap) draw(p *page) {
	cells, key := h.cells(p.typeface), h.key()
	p.heading(margin, margin, h.title, h.subtitle())
	key.draw(p, margin, margin+headingHeight+2)
	if len(h.rows) == 0 || h.records == 0 {
		return
	}
	p.canvas.DrawImage(p.rectangle(cells), h.paint(key))

	name, count := pen{size: nameSize, shade: ink, align: text.XRight}, pen{size: nameSize, shade: faintInk}
	failure := h.failure()
	p.write(count, cells.right+5, cells.top-6, failure)
	for i := 0; i < len(h.rows); i += (nameLine + h.rowPitch - 1) / h.rowPitch {
		y := cells.top + vg.Length(i*h.rowPitch) + vg.Length(h.cellHeight())/2
		p.write(name, cells.left-5, y, h.rows[i].name)
		if failure != "" {
			p.write(count, cells.right+5, y, humanize.Int(h.rows[i].failed))
		}
	}
	name.upwards = true
	for i, label := range h.recordLabels {
		x := cells.left + vg.Length(i*h.columnsPerLabel()*h.cellWidth) + vg.Length(h.cellWidth)/2
		p.rule(faintInk, box{x, cells.bottom, x, cells.bottom + 3})
		p.write(name, x, cells.bottom+6, label)
	}
}

// paint draws the cells as an image: as shapes, a million of them would stall an SVG viewer.
func (h *HeatMap) paint(key colourKey) image.Image {
	width, height := h.cellWidth*pixelsPerPoint, h.cellHeight()*pixelsPerPoint
	picture := image.NewRGBA(image.Rect(0, 0, h.columns()*width, len(h.rows)*h.rowPitch*pixelsPerPoint))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	gap := 0
	if h.cellWidth >= nameLine {
		gap = pixelsPerPoint
	}
	for i, row := range h.rows {
		for j, loss := range row.losses {
			x, y, stripe := j/h.stripes*width, i*h.rowPitch*pixelsPerPoint, j%h.stripes
			area := image.Rect(x, y+stripe*height/h.stripes, x+width-gap, y+(stripe+1)*height/h.stripes)
			draw.Draw(picture, area, key.levelOf(loss).paint, image.Point{}, draw.Src)
		}
	}
	return picture
}
