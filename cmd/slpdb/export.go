package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export INDEX",
		Short: "Print the grammar",
		Long: `Print the grammar as .slp text, which build reads. The records are joined into one
text; sequences are in upper case, and numbers in units of the last decimal place.`,
		Example: "  slpdb export genomes.slpdb --format slp > genomes.slp",
	}
	addFormatFlag(cmd, formatSLP)
	return a.command(cmd, func(ctx context.Context, args []string) error {
		return a.read(args[0], func(ix *index.Index) error { return ix.Export(ctx, a.out) })
	})
}
