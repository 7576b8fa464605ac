package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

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
			ix, err := index.Merge(ctx, args[0], options, shards...)
			return ix, nameShard(err, args[1:])
		})
	})
}

// nameShard puts a shard's path in place of its number, by which the library's errors start.
func nameShard(err error, paths []string) error {
	for i := 0; err != nil && i < len(paths); i++ {
		if _, rest, found := strings.Cut(err.Error(), fmt.Sprintf("shard %d ", i+1)); found {
			flags := strings.NewReplacer("give its format, or put", "keep", "choose the alphabet", "choose with --alphabet", "the same", "the same --decimals")
			return errors.New(paths[i] + " " + flags.Replace(rest))
		}
	}
	return err
}
