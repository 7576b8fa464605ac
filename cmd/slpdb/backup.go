package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) backupCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:     "backup INDEX COPY",
		Short:   "Take a consistent copy of an index",
		Long:    "Write a checked, compact copy to a new file. Other readers go on meanwhile.",
		Example: "  slpdb backup genomes.slpdb monday.slpdb",
	}, func(ctx context.Context, args []string) error {
		return a.read(args[0], func(ix *index.Index) error {
			if err := a.beginWriting(); err != nil {
				return err
			}
			err := ix.Backup(ctx, args[1])
			if errors.Is(err, index.ErrExist) {
				return fmt.Errorf("%s already exists; a backup replaces nothing, so delete it or choose another name", args[1])
			}
			return err
		})
	})
}
