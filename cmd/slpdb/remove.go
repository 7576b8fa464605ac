package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) removeCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:               "remove INDEX NAME...",
		Short:             "Drop stored patterns",
		Long:              "Drop stored patterns, all or none. Later writes reuse the space; compact gives it back.",
		Example:           "  slpdb remove genomes.slpdb N1F N1R",
		ValidArgsFunction: completeOperands(patternNames),
	}, func(ctx context.Context, args []string) error {
		return a.write(args[0], a.options(), func(ix *index.Index) error { return ix.Remove(ctx, args[1:]...) })
	})
}
