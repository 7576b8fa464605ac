package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/decimal"
)

func (a *app) searchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "search INDEX [NAME...]",
		Short: "List the occurrences of patterns",
		Long: `List the windows whose scores are within the bounds, for stored patterns by NAME and
for patterns given by flags, which are not stored. With neither, for every stored pattern.
Positions are 1-based and inclusive, on the plus strand; BED's are 0-based and half-open.`,
		Example: `  slpdb search genomes.slpdb -p GACCCCAAAATCAGCGAAAT -m 2
  slpdb search genomes.slpdb --motifs jaspar.txt --pvalue 1e-5 --format bed
  slpdb search load.slpdb --values-file beat.txt --score l2 --top 10`,
		ValidArgsFunction: completeOperands(patternNames),
	}
	given, bounds := a.addPatternFlags(cmd), addThresholdFlags(cmd)
	var limit, top int64
	cmd.Flags().Var(positive(&limit), "limit", "stop after `K` hits in all")
	cmd.Flags().Var(positive(&top), "top", "list each pattern's best `K` windows, the best first")
	f := addFormatFlag(cmd, formatTSV, formatJSON, formatBED)
	return a.command(cmd, func(ctx context.Context, args []string) error {
		q, err := bounds.query(args[1:], given)
		if err != nil {
			return err
		}
		q.Limit, q.Top, q.Matched = limit, top, *f != formatBED
		return a.read(args[0], func(ix *index.Index) error {
			a.warnOfOddLetters(ix, q.Patterns)
			info, err := ix.Info()
			if err != nil {
				return err
			}
			w := newHitWriter(a.out, *f, info.Decimals)
			for hit, err := range ix.Search(ctx, q) {
				if err == nil {
					err = w.write(&hit)
				}
				if err != nil {
					return err
				}
			}
			return w.close()
		})
	})
}

type hitWriter struct {
	*table
	bed      bool
	decimals int // of the index's numbers

	values  []int64 // the last window of numbers
	written string  // and its text
	scratch []byte
}

func newHitWriter(out *output, f format, decimals int) *hitWriter {
	if f == formatBED {
		return &hitWriter{table: newTable(out, f, "chrom", "start", "end", "name", "score", "strand"), bed: true}
	}
	return &hitWriter{table: newTable(out, f, "record", "pattern", "strand", "start", "end", "score", "matched"), decimals: decimals}
}

func (w *hitWriter) write(hit *index.Hit) error {
	w.text(hit.RecordName)
	if w.bed {
		w.integer(hit.Start)
		w.integer(hit.End)
		w.text(hit.Pattern.Name)
		w.score(hit.Pattern, hit.Score.Units)
		w.text(strandSign(hit.Strand))
	} else {
		w.text(hit.Pattern.Name)
		w.text(strandSign(hit.Strand))
		w.integer(hit.Start + 1)
		w.integer(hit.End)
		w.score(hit.Pattern, hit.Score.Units)
		w.text(w.matched(hit))
	}
	return w.endRow()
}

func (w *hitWriter) matched(hit *index.Hit) string {
	if hit.Values == nil {
		return hit.Text
	}
	if !slices.Equal(hit.Values, w.values) {
		w.scratch = w.scratch[:0]
		for _, value := range hit.Values {
			w.scratch = append(decimal.Append(w.scratch, value, w.decimals), ',')
		}
		w.values, w.written = hit.Values, string(w.scratch[:len(w.scratch)-1])
	}
	return w.written
}

func strandSign(strand index.Strand) string {
	if strand == index.Minus {
		return "-"
	}
	return "+"
}
