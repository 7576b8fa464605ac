package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) compactCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "compact INDEX",
		Short:   "Give an index's free pages back",
		Long:    "Rewrite the index without the pages that append and remove freed. It needs room for a copy.",
		Example: "  slpdb compact genomes.slpdb",
	}, func(ctx context.Context, args []string) error {
		return a.write(args[0], a.options(), func(ix *index.Index) error { return ix.Compact(ctx) })
	})
}
