package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add INDEX",
		Short: "Compute and store the scores of patterns",
		Long: `Compute the score of every window for each pattern, and store them, all or none.
scores and plot need a stored pattern; search and count also take one on the spot.`,
		Example: `  slpdb add genomes.slpdb -p GACCCCAAAATCAGCGAAAT --name N1F
  slpdb add load.slpdb --values 5,2,-4 --score l2 --name dip`,
	}
	given := a.addPatternFlags(cmd)
	force := cmd.Flags().Bool("force", false, "replace stored patterns of the same names")
	return a.command(cmd, func(ctx context.Context, args []string) error {
		if len(given.sources) == 0 {
			return usagef("no pattern is given; use -p, -f, --values, --values-file or --motifs")
		}
		patterns, err := given.patterns()
		if err != nil {
			return err
		}
		return a.write(args[0], a.options(), func(ix *index.Index) error {
			a.warnOfOddLetters(ix, patterns)
			if *force {
				return ix.Replace(ctx, patterns...)
			}
			return ix.Add(ctx, patterns...)
		})
	})
}
