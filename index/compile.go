package index

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/dna"
	"github.com/slpdb/slpdb/slp"
)

// compiled is a Pattern in the terms of one collection.
type compiled struct {
	given      Pattern
	collection *catalog
	info       PatternInfo
	plus       convolution.Pattern

	// For a motif's p-values.
	logOdds    [][4]float64
	background [4]float64
}

// compileAll compiles named patterns. A strand, if given, overrides theirs.
func compileAll(patterns []Pattern, collection *catalog, g *slp.Grammar, strand Strand) ([]*compiled, error) {
	all := make([]*compiled, len(patterns))
	for i, p := range patterns {
		c := &compiled{given: p, collection: collection}
		err := c.compile(cmp.Or(strand, p.Strand))
		for _, strand := range c.info.Strand.each() {
			if err == nil {
				err = c.on(strand).Check(g)
			}
		}
		if err != nil {
			if !errors.Is(err, ErrOverflow) {
				err = errorf(ErrInvalid, "%w", err)
			}
			return nil, fmt.Errorf("pattern %.60q: %w", p.Name, err)
		}
		all[i] = c
	}
	return all, nil
}

func (c *compiled) compile(strand Strand) (err error) {
	p := &c.given
	switch forms := count(p.Text != "", len(p.Values) > 0, p.Motif != nil, p.Table != nil); {
	case forms == 0:
		return errors.New("it is empty")
	case forms > 1:
		return errors.New("it has more than one of Text, Values, Motif and Table")
	case p.Motif != nil:
		err = c.compileMotif()
	case p.Table != nil:
		err = c.compileTable()
	case p.Text != "":
		err = c.compileText()
	default:
		err = c.compileValues()
	}
	c.info.Name, c.info.Length = p.Name, c.plus.Len()
	switch {
	case err != nil:
		return err
	case p.Score != "" && p.Score != c.info.Score:
		return fmt.Errorf("it is scored by %s, not %s", c.info.Score, p.Score)
	case c.info.Score != Hamming && (p.Wildcard != "" || p.TextWildcard != "" || p.Degenerate):
		return fmt.Errorf("wildcards and IUPAC codes go with hamming, not %s", c.info.Score)
	case p.Degenerate && (c.collection.Kind != DNA || p.Text == ""):
		return fmt.Errorf("IUPAC codes need a text pattern and DNA, and the index holds %s", c.collection.Kind)
	}
	if c.collection.Kind == DNA && slices.Contains(c.collection.Letters, 'U') {
		c.plus.Aliases = map[int64]int64{'U': 'T'}
	}
	return cmp.Or(c.compileTextWildcard(), c.compileStrand(strand))
}

func count(conditions ...bool) (held int) {
	for _, condition := range conditions {
		if condition {
			held++
		}
	}
	return held
}

func (c *compiled) compileStrand(strand Strand) error {
	hasMinus := c.collection.Kind == DNA && len(c.given.Values) == 0
	switch c.info.Strand = cmp.Or(strand, Both); {
	case c.info.Strand != Plus && c.info.Strand != Minus && c.info.Strand != Both:
		return fmt.Errorf("strand %q is not plus, minus or both", strand)
	case strand == Minus && !hasMinus:
		return errors.New("only text and motif patterns on DNA have a minus strand")
	case !hasMinus:
		c.info.Strand = Plus
	}
	return nil
}

// on returns the pattern for one strand. For Minus it runs backwards and reads
// each letter of the text as its complement.
func (c *compiled) on(strand Strand) *convolution.Pattern {
	if strand != Minus {
		return &c.plus
	}
	minus := c.plus
	minus.Symbols, minus.Rows = slices.Clone(minus.Symbols), slices.Clone(minus.Rows)
	slices.Reverse(minus.Symbols)
	slices.Reverse(minus.Rows)
	minus.Aliases, minus.TextWildcards = map[int64]int64{}, nil
	for _, letter := range c.collection.Letters {
		minus.Aliases[int64(letter)] = int64(dna.Complement(letter))
	}
	for _, letter := range c.plus.TextWildcards {
		minus.TextWildcards = append(minus.TextWildcards, int64(dna.Complement(byte(letter))))
	}
	return &minus
}
