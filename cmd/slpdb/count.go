package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// A grouping is a value of --by.
type grouping string

const (
	byPattern grouping = "pattern"
	byRecord  grouping = "record"
	byScore   grouping = "score"
)

func (a *app) countCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "count INDEX [NAME...]",
		Short: "Count the occurrences of patterns",
		Long: `Count what search would list, without listing it. --by record includes the records
without a hit. --by score gives a histogram, of all windows unless bounds are given.`,
		Example: `  slpdb count genomes.slpdb -f primers.bed -m 2
  slpdb count genomes.slpdb -p GACCCCAAAATCAGCGAAAT --by record
  slpdb count genomes.slpdb N1F --by score`,
		ValidArgsFunction: completeOperands(patternNames),
	}
	given, bounds := a.addPatternFlags(cmd), addThresholdFlags(cmd)
	by := byPattern
	choiceFlag(cmd, &by, "by", "count per `GROUP`", byPattern, byRecord, byScore)
	f := addFormatFlag(cmd, formatTSV, formatJSON)
	return a.command(cmd, func(ctx context.Context, args []string) error {
		q, err := bounds.query(args[1:], given)
		if err != nil {
			return err
		}
		return a.read(args[0], func(ix *index.Index) error {
			a.warnOfOddLetters(ix, q.Patterns)
			switch by {
			case byRecord:
				return writeRecordCounts(ctx, ix, q, newTable(a.out, *f, "pattern", "record", "count"))
			case byScore:
				return writeScoreCounts(ctx, ix, q, newTable(a.out, *f, "pattern", "score", "count"))
			}
			return writeCounts(ctx, ix, q, newTable(a.out, *f, "pattern", "count"))
		})
	})
}

func writeCounts(ctx context.Context, ix *index.Index, q index.Query, t *table) error {
	counts, err := ix.Count(ctx, q)
	if err != nil {
		return err
	}
	for _, c := range counts {
		t.text(c.Pattern.Name)
		t.integer(c.Count)
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return t.close()
}

func writeRecordCounts(ctx context.Context, ix *index.Index, q index.Query, t *table) error {
	var names []string
	for counts, err := range ix.CountByRecord(ctx, q) {
		if err != nil {
			return err
		}
		for i, count := range counts.Values {
			if i == len(names) {
				rec, err := ix.Record(i)
				if err != nil {
					return err
				}
				names = append(names, rec.Name)
			}
			t.text(counts.Pattern.Name)
			t.text(names[i])
			t.integer(count)
			if err := t.endRow(); err != nil {
				return err
			}
		}
	}
	return t.close()
}

func writeScoreCounts(ctx context.Context, ix *index.Index, q index.Query, t *table) error {
	for h, err := range ix.CountByScore(ctx, q) {
		if err != nil {
			return err
		}
		var count int64
		for i, bin := range h.Bins {
			if count += bin.Count; i+1 < len(h.Bins) && lookAlike(h.Pattern, bin.Score.Units, h.Bins[i+1].Score.Units) {
				continue
			}
			t.text(h.Pattern.Name)
			t.score(h.Pattern, bin.Score.Units)
			t.integer(count)
			if err := t.endRow(); err != nil {
				return err
			}
			count = 0
		}
	}
	return t.close()
}
