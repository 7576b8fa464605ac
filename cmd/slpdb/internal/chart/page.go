package chart

import (
	"image/color"
	"math"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A shade is a colour as 0xRRGGBB.
type shade uint32

func (s shade) RGBA() (r, g, b, a uint32) {
	return color.RGBA{uint8(s >> 16), uint8(s >> 8), uint8(s), 0xff}.RGBA()
}

// Blue and vermilion stay apart under every common colour blindness.
const (
	ink        shade = 0x222222
	faintInk   shade = 0x666666
	gridShade  shade = 0xe4e4e4
	scoreShade shade = 0x3b75af
	hitShade   shade = 0xd55e00
)

// Font sizes.
const (
	titleSize vg.Length = 13
	textSize  vg.Length = 10
	nameSize  vg.Length = 7.5
)

type typeface struct {
	font    font.Font
	handler text.Plain
}

func loadTypeface() (*typeface, error) {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		return nil, err
	}
	f := font.Font{Typeface: "Liberation", Variant: "Sans"}
	return &typeface{f, text.Plain{Fonts: font.NewCache(font.Collection{{Font: f, Face: face}})}}, nil
}

func (t *typeface) style(size vg.Length) text.Style {
	return text.Style{Font: font.From(t.font, size), Handler: t.handler, YAlign: text.YCenter}
}

// widest returns the width of the widest label, in whole points.
func (t *typeface) widest(size vg.Length, labels ...string) (width vg.Length) {
	for _, label := range labels {
		width = max(width, t.style(size).Width(printable(label)))
	}
	return vg.Length(math.Ceil(width.Points()))
}

// printable escapes what XML forbids or no font shows.
func printable(label string) string {
	var b strings.Builder
	for _, r := range strings.ToValidUTF8(label, "\ufffd") {
		if strconv.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// Shorten cuts the middle from a name that is too long for a label.
func Shorten(name string) string {
	const head, tail = 28, 19
	if runes := []rune(name); len(runes) > head+1+tail {
		return string(runes[:head]) + "…" + string(runes[len(runes)-tail:])
	}
	return name
}

// A box is a rectangle on a page.
type box struct{ left, top, right, bottom vg.Length }

// across and up return the place at a fraction of the box, from its left and from its bottom.
func (b box) across(f float64) vg.Length { return b.left + vg.Length(f)*(b.right-b.left) }
func (b box) up(f float64) vg.Length     { return b.bottom - vg.Length(f)*(b.bottom-b.top) }

// A page is a canvas measured from its top left corner.
type page struct {
	*typeface
	canvas draw.Canvas
	height vg.Length
}

func (p *page) point(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: p.height - y} }

func (p *page) rectangle(b box) vg.Rectangle {
	return vg.Rectangle{Min: p.point(b.left, b.bottom), Max: p.point(b.right, b.top)}
}

func (p *page) fill(c color.Color, boxes ...box) {
	var path vg.Path
	for _, b := range boxes {
		path = append(path, p.rectangle(b).Path()...)
	}
	if len(path) > 0 {
		p.canvas.SetColor(c)
		p.canvas.Fill(path)
	}
}

// rule draws a thin line from a box's first corner to its second.
func (p *page) rule(c color.Color, b box, dashes ...vg.Length) {
	style := draw.LineStyle{Color: c, Width: 0.6, Dashes: dashes}
	p.canvas.StrokeLines(style, []vg.Point{p.point(b.left, b.top), p.point(b.right, b.bottom)})
}

// A pen says how to write a label.
type pen struct {
	size    vg.Length
	shade   shade
	align   text.XAlignment
	upwards bool
}

// write puts a label with the middle of its height at a point.
func (p *page) write(with pen, x, y vg.Length, label string) {
	style := p.style(with.size)
	style.Color, style.XAlign = with.shade, with.align
	// The canvas centres the whole line, which leaves digits and capitals low.
	if lift := with.size / 9; with.upwards {
		style.Rotation, x = math.Pi/2, x-lift
	} else {
		y -= lift
	}
	p.canvas.FillText(style, p.point(x, y), printable(label))
}

// heading fills the headingHeight above a frame.
func (p *page) heading(left, top vg.Length, title, subtitle string) {
	p.write(pen{size: titleSize, shade: ink}, left, top+7, title)
	p.write(pen{size: textSize, shade: faintInk}, left, top+23, subtitle)
}
