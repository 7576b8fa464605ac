package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/input"
)

// inputFlags say how build and append read their files.
type inputFlags struct {
	format     string
	columns    []string
	filePrefix bool
	decimals   *int // nil unless given
}

func addInputFlags(cmd *cobra.Command) *inputFlags {
	f, flags := &inputFlags{}, cmd.Flags()
	flags.SortFlags = false
	choiceFlag(cmd, &f.format, "input-format", "read as `FORMAT`, not as guessed", input.Formats()...)
	flags.StringArrayVar(&f.columns, "column", nil, "read a table's `COLUMN`, by name or by number from 1 (repeatable)")
	flags.Var(integer(0, input.MaxDecimals, func(n int64) { f.decimals = new(int(n)) }), "decimals", "keep numbers exactly, with `D` decimal places")
	flags.BoolVar(&f.filePrefix, "file-prefix", false, "name each record FILESTEM#NAME")
	return f
}

func (a *app) inputs(ctx context.Context, f *inputFlags, paths []string) (inputs []index.Input, _ error) {
	for _, path := range paths {
		in := index.Input{Name: path, Format: f.format, Columns: f.columns, FilePrefix: f.filePrefix}
		if path == "-" {
			stdin, err := a.takeStdin()
			if err != nil {
				return nil, err
			}
			in.Name, in.Reader = stdinName, interruptible(ctx, func() (*os.File, error) { return stdin, nil })
		} else if file, err := os.Stat(path); err == nil && file.IsDir() {
			return nil, fmt.Errorf("%s is a folder; name the files in it, as in %s", path, filepath.Join(path, "*"))
		} else if err == nil && !file.Mode().IsRegular() {
			in.Reader = interruptible(ctx, func() (*os.File, error) { return os.Open(path) })
		} else if f.format == "" && probe(path) == nil {
			return nil, fmt.Errorf("%s is an index, not an input; the index comes first, and 'slpdb merge' joins indexes", path)
		}
		inputs = append(inputs, in)
	}
	return inputs, nil
}

// interruptible reads a pipe, on which open and read may stall for ever, until ctx is done.
func interruptible(ctx context.Context, open func() (*os.File, error)) io.Reader {
	r, w := io.Pipe()
	context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })
	go func() {
		file, err := open()
		if err == nil {
			defer file.Close()
			_, err = io.Copy(w, file)
		}
		w.CloseWithError(err)
	}()
	return r
}

// addShapeFlags adds the flags that are fixed when an index is made.
func addShapeFlags(cmd *cobra.Command, defaultWindow string) *index.BuildOptions {
	options := &index.BuildOptions{}
	cmd.Flags().Var(integer(1, convolution.MaxWindow, func(n int64) { options.Windows = append(options.Windows, int(n)) }),
		"window", fmt.Sprintf("store the trie for patterns of up to `M` symbols (repeatable; default: %s)", defaultWindow))
	choiceFlag(cmd, &options.Alphabet, "alphabet", "take sequences as `KIND`, not as guessed", index.DNA, index.Protein)
	return options
}

// A summary is the line that ends build, append and merge.
type summary struct {
	app    *app
	readAs string
}

// options keeps the notice of how the input was read for the summary, and prints the others.
func (s *summary) options() index.Options {
	options := s.app.options()
	options.Notify = func(message string) {
		if formats, found := strings.CutPrefix(message, input.ReadAs); found {
			s.readAs = " from " + formats
		} else {
			s.app.console.println(message)
		}
	}
	return options
}

func (s *summary) print(action string, ix *index.Index) error {
	info, err := ix.Info()
	if err != nil {
		return err
	}
	usage, err := ix.Usage()
	if err != nil {
		return err
	}
	s.app.console.println(fmt.Sprintf("%s%s: %s, %s, %s, %s on disk",
		action, s.readAs, humanize.Count(info.Records, "record"), content(info), humanize.Count(info.Rules, "rule"), humanize.Bytes(usage.File)))
	return nil
}
