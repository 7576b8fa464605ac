package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// patternFlags give patterns on the command line.
type patternFlags struct {
	sources []func() ([]index.Pattern, error) // in the order of their flags

	name                   string
	score                  index.Score
	strand                 index.Strand
	wildcard, textWildcard string
	degenerate             bool
	pseudocount            float64
	background             [4]float64
}

// addPatternFlags adds PATTERNS and --strand to a command.
func (a *app) addPatternFlags(cmd *cobra.Command) *patternFlags {
	f, flags := &patternFlags{}, cmd.Flags()
	flags.SortFlags = false
	flags.VarP(flagValue{set: f.addText}, "pattern", "p", "a pattern's `TEXT` (repeatable)")
	flags.VarP(f.fromFile(a, index.ReadPatterns), "pattern-file", "f", "a `FILE` of patterns: FASTA, name<TAB>text, one a line, or primer BED")
	flags.Var(flagValue{set: f.addValues}, "values", "a pattern of `NUMBERS`, as in 5,2,-4")
	flags.Var(f.fromFile(a, readValues), "values-file", "a `FILE` with one pattern of numbers")
	flags.Var(f.fromFile(a, index.ReadMotifs), "motifs", "a `FILE` of matrices: JASPAR, .pfm, MEME or TRANSFAC")
	flags.Var(nonEmpty(&f.name), "name", "the `NAME` of a single pattern")
	choiceFlag(cmd, &f.score, "score", "the `SCORE` (default: hamming for text, dot for numbers)", index.Dot, index.Hamming, index.L2)
	choiceFlag(cmd, &f.strand, "strand", "the `STRAND` of DNA (default: both)", index.Plus, index.Minus, index.Both)
	flags.BoolVarP(&f.degenerate, "degenerate", "d", false, "read IUPAC codes")
	flags.Var(nonEmpty(&f.wildcard), "wildcard", "let `C` in the pattern match anything")
	flags.Var(nonEmpty(&f.textWildcard), "text-wildcard", "let `C` in the text match anything")
	flags.Var(positiveFloat(&f.pseudocount, 1e9), "pseudocount", "add `X` to each column of a motif (default 0.01)")
	flags.Var(flagValue{set: f.setBackground}, "background", "the frequencies `A,C,G,T` for motifs (default: uniform)")
	return f
}

func (f *patternFlags) add(p index.Pattern) {
	f.sources = append(f.sources, func() ([]index.Pattern, error) { return []index.Pattern{p}, nil })
}

func (f *patternFlags) addText(text string) error {
	if text == "" {
		return errors.New("the pattern is empty")
	}
	f.add(index.Pattern{Text: text})
	return nil
}

func (f *patternFlags) addValues(list string) error {
	var p index.Pattern
	for _, item := range splitList(list) {
		value, err := index.ParseDecimal(item)
		if err != nil {
			return err
		}
		p.Values = append(p.Values, value)
	}
	f.add(p)
	return nil
}

func readValues(name string, r io.Reader) ([]index.Pattern, error) {
	values, err := index.ReadValues(name, r)
	return []index.Pattern{{Values: values}}, err
}

func (f *patternFlags) fromFile(a *app, read func(name string, r io.Reader) ([]index.Pattern, error)) flagValue {
	return flagValue{set: func(path string) error {
		if path == "" {
			return errors.New("the file's name is empty")
		}
		f.sources = append(f.sources, func() ([]index.Pattern, error) {
			if path != "-" && isFolder(path) {
				return nil, fmt.Errorf("%s is a folder; name a file in it", path)
			}
			open := func() (*os.File, error) { return os.Open(path) }
			if path == "-" {
				open, path = a.takeStdin, stdinName
			}
			file, err := open()
			if err != nil {
				return nil, err
			}
			defer file.Close()
			return read(path, file)
		})
		return nil
	}}
}

func (f *patternFlags) setBackground(list string) error {
	refusal := errors.New("use four numbers above 0 that add up to 1, as in 0.3,0.2,0.2,0.3")
	items, sum := splitList(list), 0.0
	if len(items) != len(f.background) {
		return refusal
	}
	for i, item := range items {
		if positiveFloat(&f.background[i], 1).Set(item) != nil {
			return refusal
		}
		sum += f.background[i]
	}
	// Frequencies are often quoted to two places.
	if math.Abs(sum-1) > 0.011 {
		return refusal
	}
	return nil
}

// patterns reads the patterns, and gives each the options that fit its kind.
func (f *patternFlags) patterns() (all []index.Pattern, _ error) {
	for _, source := range f.sources {
		patterns, err := source()
		if err != nil {
			return nil, err
		}
		all = append(all, patterns...)
	}
	motifs := 0
	for i := range all {
		p := &all[i]
		if p.Strand = f.strand; p.Motif != nil {
			p.Motif.Pseudocount, p.Motif.Background = f.pseudocount, f.background
			motifs++
		} else {
			p.Score, p.Wildcard, p.TextWildcard, p.Degenerate = f.score, f.wildcard, f.textWildcard, f.degenerate
		}
	}
	if f.name != "" {
		if len(all) != 1 {
			return nil, usagef("--name is for a single pattern, and %d are given", len(all))
		}
		all[0].Name = f.name
	}
	return all, f.refuseIdleOptions(len(all)-motifs, motifs)
}

// refuseIdleOptions keeps a user from believing that an option changed a stored pattern.
func (f *patternFlags) refuseIdleOptions(plain, motifs int) error {
	const kept = "a stored pattern keeps the options that it was added with"
	switch {
	case plain == 0 && (f.score != "" || f.wildcard != "" || f.textWildcard != "" || f.degenerate):
		return usagef("--score, -d and the wildcards go with -p, -f or --values (%s)", kept)
	case motifs == 0 && (f.pseudocount != 0 || f.background != [4]float64{}):
		return usagef("--pseudocount and --background go with --motifs (%s)", kept)
	}
	return nil
}
