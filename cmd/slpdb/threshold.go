package main

import (
	"math/big"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
)

// thresholdFlags bound the scores of hits.
type thresholdFlags struct {
	min, max *index.Decimal
	pValue   float64
}

// addThresholdFlags adds THRESHOLD to a command.
func addThresholdFlags(cmd *cobra.Command) *thresholdFlags {
	f, flags := &thresholdFlags{}, cmd.Flags()
	flags.VarP(exactNumber(&f.max), "max", "m", "keep scores of at most `X`: for hamming, mismatches (default: 0 for hamming and l2)")
	flags.Var(exactNumber(&f.min), "min", "keep scores of at least `X`")
	flags.Var(positiveFloat(&f.pValue, 1), "pvalue", "keep a motif's scores that chance reaches with probability `P` at most (default 1e-4)")
	return f
}

// query returns a query, within the bounds, for stored names and the patterns of the flags.
func (f *thresholdFlags) query(names []string, given *patternFlags) (index.Query, error) {
	if f.min != nil && f.max != nil && exceeds(*f.min, *f.max) {
		return index.Query{}, usagef("--min %v is above --max %v", f.min, f.max)
	}
	patterns, err := given.patterns()
	return index.Query{Names: names, Patterns: patterns, Strand: given.strand, Min: f.min, Max: f.max, PValue: f.pValue}, err
}

func exceeds(a, b index.Decimal) bool {
	x, _ := new(big.Rat).SetString(a.String())
	y, _ := new(big.Rat).SetString(b.String())
	return x.Cmp(y) > 0
}
