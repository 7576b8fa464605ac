package main

import (
	"context"
	"iter"
	"slices"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// valuesPerPiece is how many scores or numbers are read at a time.
const valuesPerPiece = 1 << 14

func (a *app) scoresCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scores INDEX NAME [REGION...]",
		Short: "Print a stored pattern's score at each position",
		Long: `Print C[i], the score of the window that starts at position i, counted from 1.

` + regionHelp,
		Example: `  slpdb scores genomes.slpdb N1F MN908947.3:28280-28300
  slpdb scores genomes.slpdb N1F - < regions.txt
  slpdb scores load.slpdb dip --format npy > dip.npy`,
		ValidArgsFunction: completeOperands(patternNames, recordNames),
	}
	strand := index.Plus
	choiceFlag(cmd, &strand, "strand", "the `STRAND` of DNA", index.Plus, index.Minus)
	f := addFormatFlag(cmd, formatTSV, formatJSON, formatBedGraph, formatNPY)
	return a.command(cmd, func(ctx context.Context, args []string) error {
		if *f == formatNPY && stdoutIsTerminal() {
			return usagef("npy is binary; send it to a file with > scores.npy")
		}
		return a.read(args[0], func(ix *index.Index) error {
			track, err := ix.Track(ctx, args[1], strand)
			if err != nil {
				return err
			}
			pattern := track.Pattern()
			regions, err := a.regions(ix, pattern.Length, args[2:])
			if err != nil {
				return err
			}
			switch *f {
			case formatBedGraph:
				return writeScores(track, regions, newBedGraph(a.out, &pattern))
			case formatNPY:
				if slices.Contains(args[2:], "-") {
					regions = remembered(regions)
				}
				w, err := newNPY(a.out, &pattern, regions)
				if err != nil {
					return err
				}
				return writeScores(track, regions, w)
			}
			return writeScores(track, regions, scoreTable{newTable(a.out, *f, "record", "position", "score"), &pattern})
		})
	})
}

// A scoreWriter is a format of scores.
type scoreWriter interface {
	write(rec *record, from int64, scores []int64) error
	close() error
}

func writeScores(track *index.Track, regions iter.Seq2[region, error], w scoreWriter) error {
	buffer := make([]int64, valuesPerPiece)
	for r, err := range regions {
		if err == nil {
			err = inPieces(r, buffer, track.Read, func(scores []int64, from int64) error { return w.write(r.record, from, scores) })
		}
		if err != nil {
			return err
		}
	}
	return w.close()
}

// A scoreTable has a row for each window.
type scoreTable struct {
	*table
	pattern *index.PatternInfo
}

func (t scoreTable) write(rec *record, from int64, scores []int64) error {
	for i, score := range scores {
		t.text(rec.Name)
		t.integer(from + int64(i) + 1)
		t.score(t.pattern, score)
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return nil
}
