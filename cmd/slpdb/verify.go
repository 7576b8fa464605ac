package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) verifyCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "verify INDEX",
		Short:   "Check an index for damage",
		Long:    "Check every checksum, and the invariants of the grammar, tries and stored scores.",
		Example: "  slpdb verify genomes.slpdb",
	}, func(ctx context.Context, args []string) error {
		if err := a.read(args[0], func(ix *index.Index) error { return ix.Verify(ctx) }); err != nil {
			return err
		}
		_, err := fmt.Fprintf(a.out, "%s: ok\n", printable(args[0]))
		return err
	})
}
