package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) mergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge INDEX SHARD...",
		Short: "Join indexes into a new one",
		Long: `Create INDEX with the records and stored patterns of the shards, in order, without
expanding them. It answers as one build of their inputs would.`,
		Example: "  slpdb merge all.slpdb 2021.slpdb 2022.slpdb 2023.slpdb",
	}
	options := addShapeFlags(cmd, "the shards'")
	cmd.Flags().BoolVar(&options.Replace, "force", false, "replace INDEX if it exists")
	return a.command(cmd, func(ctx context.Context, args []string) error {
		var shards []*index.Index
		for _, path := range args[1:] {
			if sameFile(args[0], path) {
				return usagef("%s is both the new index and a shard; merge into another file", path)
			}
			shard, err := index.Open(path, a.readOptions())
			if err != nil {
				return err
			}
			defer shard.Close()
			shards = append(shards, shard)
		}
		return a.create("merged", args[0], *options, func(options index.BuildOptions) (*index.Index, error) {
			return index.Merge(ctx, args[0], options, shards...)
		})
	})
}
