// Package chart draws score tracks, histograms and heat maps as PNG or SVG.
//
// It uses the canvases of gonum/plot but not its root package, which parses a
// dozen fonts whenever the program starts, whatever the command.
package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Format is a type of image file.
type Format string

// The formats.
const (
	PNG Format = ".png"
	SVG Format = ".svg"
)

// FormatOf returns the format that a file's extension asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(filepath.Ext(path)))
	if format != PNG && format != SVG {
		return "", fmt.Errorf("%s: a plot's name must end in .png or .svg", path)
	}
	return format, nil
}

// A Figure is something to draw.
type Figure interface {
	size(t *typeface) (width, height vg.Length)
	draw(p *page)
}

const (
	pixelsPerPoint           = 2
	margin         vg.Length = 14
	headingHeight  vg.Length = 40
)

// Write draws a figure.
func Write(w io.Writer, format Format, figure Figure) error {
	t, err := loadTypeface()
	if err != nil {
		return err
	}
	width, height := figure.size(t)
	paint := func(c vg.CanvasSizer) {
		p := &page{t, draw.New(c), height}
		p.fill(color.White, box{0, 0, width, height})
		figure.draw(p)
	}
	if format == PNG {
		c := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pixelsPerPoint*int(vg.Inch)))
		paint(c)
		_, err = vgimg.PngCanvas{Canvas: c}.WriteTo(w)
		return err
	}
	c := vgsvg.New(width, height)
	paint(c)
	var svg bytes.Buffer
	if _, err := c.WriteTo(&svg); err != nil {
		return err
	}
	// The canvas labels its PNG images as JPEG, lets viewers blur them, and names no
	// second font. Names are escaped, so they hold none of these strings.
	_, err = strings.NewReplacer(
		`"data:image/jpg;`, `"data:image/png;`,
		`<image `, `<image image-rendering="optimizeSpeed" style="image-rendering:pixelated" `,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).WriteString(w, svg.String())
	return err
}
