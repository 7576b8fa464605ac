package main

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawMethods plots the methods' nodes and times, side by side, against the pattern's length.
func drawMethods(path string, lengths []float64, methods []method) error {
	nodes, err := panel("Nodes (millions)", 1e-6, lengths, methods, func(m method) []float64 { return m.nodes })
	if err != nil {
		return err
	}
	times, err := panel("Time to score them (ms)", 1e3, lengths, methods, func(m method) []float64 { return m.seconds })
	if err != nil {
		return err
	}
	times.Legend = plot.NewLegend()
	nodes.Legend.Padding = vg.Millimeter
	canvas, err := draw.NewFormattedCanvas(26*vg.Centimeter, 10*vg.Centimeter, strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return err
	}
	margin := 3 * vg.Millimeter
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 3 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: margin}
	areas := plot.Align([][]*plot.Plot{{nodes, times}}, tiles, draw.New(canvas))
	nodes.Draw(areas[0][0])
	times.Draw(areas[0][1])
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = canvas.WriteTo(file)
	return errors.Join(err, file.Close())
}

func panel(label string, unit float64, lengths []float64, methods []method, values func(method) []float64) (*plot.Plot, error) {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "Pattern length m", label
	p.X.Scale, p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogScale{}, plot.LogTicks{Prec: -1}
	var ticks plot.ConstantTicks
	for _, m := range lengths {
		ticks = append(ticks, plot.Tick{Value: m, Label: strconv.Itoa(int(m))})
	}
	p.X.Tick.Marker = ticks
	for i, m := range methods {
		points := make(plotter.XYs, len(lengths))
		for k, value := range values(m) {
			points[k] = plotter.XY{X: lengths[k], Y: value * unit}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		line.Color, marks.Color, marks.Shape = plotutil.DarkColors[i], plotutil.DarkColors[i], plotutil.Shape(i)
		p.Add(line, marks)
		p.Legend.Add(m.name, line, marks)
	}
	p.Y.Min, p.Y.Max = p.Y.Min/1.5, p.Y.Max*1.5
	return p, nil
}
