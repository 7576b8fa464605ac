package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/chart"
	"github.com/slpdb/slpdb/index"
)

const byPosition grouping = "position"

func (a *app) plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot INDEX [NAME...] [REGION] -o FILE",
		Short: "Draw scores as PNG or SVG",
		Long: `Draw one of three pictures:

  --by position  the scores of stored patterns along a REGION, with the hits marked;
                 the default for one NAME, or with a REGION
  --by score     a histogram of all windows, with the hits marked
  --by record    a heat map of each pattern's best score in each record; the default
                 for several patterns, those of -p, -f, --values or --motifs, or none,
                 which means all stored

A REGION is RECORD or RECORD:I-J, 1-based and inclusive; an index of one record also
takes I-J. Without one, a track shows all records end to end.`,
		Example: `  slpdb plot genomes.slpdb N1F MN908947.3:28000-28600 -m 2 -o track.png
  slpdb plot genomes.slpdb N1F --by score -o histogram.svg
  slpdb plot genomes.slpdb -f primers.bed -o primers.png`,
		ValidArgsFunction: completeOperands(patternNames, func(ix *index.Index, info index.Info, offer func(string) bool) {
			patternNames(ix, info, offer)
			recordNames(ix, info, offer)
		}),
	}
	var path string
	var by grouping
	cmd.Flags().VarP(nonEmpty(&path), "output", "o", "write to `FILE`, which ends in .png or .svg")
	choiceFlag(cmd, &by, "by", "the `PICTURE`", byPosition, byScore, byRecord)
	given, bounds := a.addPatternFlags(cmd), addThresholdFlags(cmd)
	cmd.Flag("strand").Usage = "the `STRAND` of DNA (default: plus, but both in a heat map): plus, minus, both"
	return a.command(cmd, func(ctx context.Context, args []string) error {
		if path == "" {
			return usagef("-o FILE is missing")
		}
		format, err := chart.FormatOf(path)
		if err != nil {
			return usageError{err}
		}
		if sameFile(path, args[0]) {
			return usagef("%s is the index itself; choose another -o", path)
		}
		q, err := bounds.query(args[1:], given)
		if err != nil {
			return err
		}
		var figure chart.Figure
		err = a.read(args[0], func(ix *index.Index) error {
			a.warnOfOddLetters(ix, q.Patterns)
			info, err := ix.Info()
			if err == nil {
				p := &plotter{app: a, ix: ix, info: info, source: chart.Shorten(filepath.Base(args[0])), query: q}
				figure, err = p.figure(ctx, by)
			}
			return err
		})
		if err != nil {
			return err
		}
		var image bytes.Buffer
		if err := cmp.Or(chart.Write(&image, format, figure), a.beginWriting()); err != nil {
			return err
		}
		return replaceFile(path, image.Bytes())
	})
}

// A plotter turns a query into a figure.
type plotter struct {
	*app
	ix     *index.Index
	info   index.Info
	source string // the index's name in titles
	query  index.Query
}

func (p *plotter) figure(ctx context.Context, by grouping) (chart.Figure, error) {
	var region []string
	if last := len(p.query.Names) - 1; last >= 0 && p.isRegion(last, by) {
		p.query.Names, region = p.query.Names[:last], p.query.Names[last:]
		if by != "" && by != byPosition {
			return nil, usagef("--by %s draws all records, so it takes no region such as %q", by, region[0])
		}
	}
	if by == "" && (region != nil || len(p.query.Names) == 1 && p.query.Patterns == nil) {
		by = byPosition
	}
	if len(p.query.Names) == 0 && p.query.Patterns == nil {
		for _, stored := range p.info.Patterns {
			p.query.Names = append(p.query.Names, stored.Name)
		}
	}
	switch {
	case p.patternCount() == 0:
		return nil, usagef("no pattern is given, and none is stored; give one with -p, -f, --values or --motifs")
	case by == byPosition:
		return p.tracks(ctx, region)
	case by == byScore:
		return p.histograms(ctx)
	}
	return p.heatMap(ctx)
}

func (p *plotter) patternCount() int { return len(p.query.Names) + len(p.query.Patterns) }

// isRegion tells whether the last operand is a region rather than a stored pattern.
func (p *plotter) isRegion(last int, by grouping) bool {
	operand, afterPattern := p.query.Names[last], last > 0 || p.query.Patterns != nil
	if p.stored(operand) != nil {
		_, err := p.ix.FindRecord(operand)
		return err == nil && afterPattern && (by == "" || by == byPosition)
	}
	// If it is neither, the error should be about the likelier mistake.
	_, err := p.regions(p.ix, 1, []string{operand})
	return !errors.Is(err, index.ErrNotFound) || last == 1 && (by == "" || by == byPosition)
}

func (p *plotter) stored(name string) *index.PatternInfo {
	if i := slices.IndexFunc(p.info.Patterns, func(s index.PatternInfo) bool { return s.Name == name }); i >= 0 {
		return &p.info.Patterns[i]
	}
	return nil
}

// replaceFile gives a file its new content whole, or leaves it as it was.
func replaceFile(path string, content []byte) error {
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".slpdb-plot-%x", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		_, err = file.Write(content)
		if err = cmp.Or(err, file.Sync(), file.Close()); err == nil {
			err = os.Rename(draft, target)
		}
	}
	if err != nil {
		_ = os.Remove(draft) // it may never have been made
		return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
	}
	return nil
}
