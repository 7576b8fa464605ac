package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/remedy"
)

func (a *app) appendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "append INDEX INPUT...",
		Short: "Add records to an index",
		Long: `Add records, all or none, without the earlier input. Stored patterns then cover
them too. --decimals, --window and --alphabet may be repeated from build, but not changed.`,
		Example: "  slpdb append genomes.slpdb today.fa.gz",
	}
	files, shape := addInputFlags(cmd), addShapeFlags(cmd, "the index's")
	return a.command(cmd, func(ctx context.Context, args []string) error {
		inputs, err := a.inputs(ctx, files, args[1:])
		if err != nil {
			return err
		}
		s := &summary{app: a}
		return a.write(args[0], s.options(), func(ix *index.Index) error {
			info, err := ix.Info()
			if err != nil {
				return err
			}
			if err := requireShape(info, files.decimals, shape); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if err := ix.Append(ctx, inputs...); errors.Is(err, remedy.KeepDecimals) {
				return errors.New(reword(err, remedy.KeepDecimals, "append cannot add decimal places, so build the index again with --decimals"))
			} else if err != nil {
				return err
			}
			return s.print("appended to "+args[0], ix)
		})
	})
}

// requireShape refuses flags that ask for what only a new index can have.
func requireShape(info index.Info, decimals *int, shape *index.BuildOptions) error {
	switch {
	case decimals != nil && *decimals > info.Decimals:
		return fmt.Errorf("it has %s; for --decimals %d, build it again", humanize.Count(info.Decimals, "decimal place"), *decimals)
	case decimals != nil && *decimals < info.Decimals:
		return fmt.Errorf("it has %s, not %d; leave out --decimals", humanize.Count(info.Decimals, "decimal place"), *decimals)
	case shape.Alphabet != "" && shape.Alphabet != info.Kind:
		return fmt.Errorf("it holds %s; for --alphabet %s, build it again", info.Kind, shape.Alphabet)
	}
	for _, window := range shape.Windows {
		if !slices.ContainsFunc(info.Tries, func(t index.TrieInfo) bool { return t.Window >= window }) {
			return fmt.Errorf("it has no trie for --window %d; 'slpdb merge NEW INDEX --window %[1]d' makes a copy that has", window)
		}
	}
	return nil
}
