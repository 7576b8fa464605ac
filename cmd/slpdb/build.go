package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

func (a *app) buildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "build INDEX INPUT...",
		Short: "Create an index",
		Long: `Create an index from sequences, bytes, tables of numbers or grammars. Inputs may be
compressed, and - is standard input. The index appears whole or not at all.`,
		Example: `  slpdb build genomes.slpdb genomes.fa.gz
  slpdb build load.slpdb load.csv --column watts --decimals 2 --window 200`,
	}
	files, options := addInputFlags(cmd), addShapeFlags(cmd, strconv.Itoa(index.DefaultWindow))
	cmd.Flags().BoolVar(&options.Replace, "force", false, "replace INDEX if it exists")
	return a.command(cmd, func(ctx context.Context, args []string) error {
		for _, path := range args[1:] {
			if sameFile(args[0], path) {
				return usagef("%s is both the index and an input; name a new file first", path)
			}
		}
		inputs, err := a.inputs(ctx, files, args[1:])
		if err != nil {
			return err
		}
		if files.decimals != nil {
			options.Decimals = *files.decimals
		}
		return a.create("built", args[0], *options, func(options index.BuildOptions) (*index.Index, error) {
			return index.Build(ctx, args[0], options, inputs...)
		})
	})
}

// create makes a new index, and sums it up.
func (a *app) create(verb, path string, options index.BuildOptions, create func(index.BuildOptions) (*index.Index, error)) error {
	if isFolder(path) {
		return fmt.Errorf("%s is a folder; name the new index first, as in %s", path, filepath.Join(path, "index.slpdb"))
	}
	if err := a.beginWriting(); err != nil {
		return err
	}
	s := &summary{app: a}
	options.Options = s.options()
	ix, err := create(options)
	if errors.Is(err, index.ErrExist) && errors.Is(probe(path), index.ErrNotIndex) {
		return fmt.Errorf("%s exists and is not an index; name the new index first, or pass --force to overwrite this file", path)
	}
	if errors.Is(err, index.ErrExist) {
		return fmt.Errorf("%w; pass --force to replace it", err)
	}
	if err != nil {
		return err
	}
	return cmp.Or(s.print(verb+" "+path, ix), ix.Close())
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

func isFolder(path string) bool {
	file, err := os.Stat(path)
	return err == nil && file.IsDir()
}
