package index

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/dna"
	"github.com/slpdb/slpdb/internal/motif"
	"github.com/slpdb/slpdb/internal/remedy"
)

// logOddsPlaces is the finest fixed point that keeps a usual motif's scores in 4 bytes.
const logOddsPlaces = 7

func (c *compiled) setScore(byDefault Score) error {
	switch c.info.Score = cmp.Or(c.given.Score, byDefault); c.info.Score {
	case Dot:
		c.plus.Scoring = convolution.Dot
	case Hamming:
		c.plus.Scoring = convolution.Hamming
	case L2:
		c.plus.Scoring = convolution.L2
	default:
		return fmt.Errorf("score %q is not dot, hamming or l2", c.info.Score)
	}
	return nil
}

// symbol returns what the collection would hold for a byte.
func (c *compiled) symbol(b byte) int64 {
	if c.collection.Kind.isSequence() && 'a' <= b && b <= 'z' {
		b -= 'a' - 'A'
	}
	if c.collection.Kind == DNA {
		b = dna.Plain(b)
	}
	return int64(b)
}

func (c *compiled) oneSymbol(wildcard string) ([]int64, error) {
	if len(wildcard) != 1 {
		return nil, fmt.Errorf("wildcard %q is not one byte", wildcard)
	}
	return []int64{c.symbol(wildcard[0])}, nil
}

func (c *compiled) compileText() (err error) {
	p := &c.given
	if c.collection.Kind == Numbers {
		return fmt.Errorf("the index holds numbers; %w", remedy.GiveValues)
	}
	for i, b := range []byte(p.Text) {
		switch letter := p.Text[i : i+1]; {
		case !c.collection.Kind.isSequence() || b > ' ' && b <= '~' || letter == p.Wildcard:
			c.plus.Symbols = append(c.plus.Symbols, c.symbol(b))
		case b != ' ': // suppliers print primers in groups of three
			return fmt.Errorf("byte %d is %q, which no sequence holds", i+1, letter)
		}
	}
	if p.Degenerate {
		c.plus.Matches = map[int64][]int64{}
		for _, code := range dna.Covered('N') {
			for _, covered := range dna.Covered(code) {
				c.plus.Matches[int64(code)] = append(c.plus.Matches[int64(code)], int64(covered))
			}
		}
	}
	if p.Wildcard != "" {
		c.plus.Wildcards, err = c.oneSymbol(p.Wildcard)
	}
	return cmp.Or(err, c.setScore(Hamming))
}

// compileValues brings the values to one number of places: for Dot their own, and
// else at least the text's.
func (c *compiled) compileValues() error {
	if err := c.setScore(Dot); err != nil {
		return err
	}
	textPlaces, places := int(c.collection.Decimals), 0
	for _, value := range c.given.Values {
		if !validPlaces(value.Places) {
			return fmt.Errorf("a value has %d decimal places", value.Places)
		}
		places = max(places, value.Places)
	}
	if c.info.Score != Dot {
		places = max(places, textPlaces)
	}
	for _, value := range c.given.Values {
		units, err := decimal.Number(value).Scale(places)
		if err != nil {
			return fmt.Errorf("%w: %v", ErrOverflow, err)
		}
		c.plus.Symbols = append(c.plus.Symbols, units)
	}
	if c.info.Score == Dot {
		c.info.Decimals = places + textPlaces
		return nil
	}
	finer, err := decimal.Number{Units: 1}.Scale(places - textPlaces)
	if err != nil {
		return fmt.Errorf("%w: the values have %d more decimal places than the index", ErrOverflow, places-textPlaces)
	}
	if c.info.Score == L2 {
		c.info.Decimals, c.plus.TextScale = 2*places, finer
		return nil
	}
	if finer > 1 {
		c.plus.Matches = map[int64][]int64{}
		for _, units := range c.plus.Symbols {
			if c.plus.Matches[units] = nil; units%finer == 0 {
				c.plus.Matches[units] = []int64{units / finer}
			}
		}
	}
	if c.given.Wildcard != "" {
		c.plus.Wildcards, err = oneNumber(c.given.Wildcard, places)
	}
	return err
}

// oneNumber reads a wildcard among numbers of so many places. With more, it is none of them.
func oneNumber(wildcard string, places int) ([]int64, error) {
	number, err := decimal.Parse(wildcard)
	if err != nil {
		return nil, fmt.Errorf("wildcard %w", err)
	}
	if units, err := number.Scale(places); err == nil {
		return []int64{units}, nil
	}
	return nil, nil
}

func (c *compiled) compileTextWildcard() (err error) {
	switch wildcard := c.given.TextWildcard; {
	case wildcard == "":
	case c.collection.Kind == Numbers:
		c.plus.TextWildcards, err = oneNumber(wildcard, int(c.collection.Decimals))
	default:
		c.plus.TextWildcards, err = c.oneSymbol(wildcard)
	}
	return err
}

func (c *compiled) compileMotif() (err error) {
	if c.collection.Kind != DNA {
		return fmt.Errorf("a motif needs DNA, and the index holds %s", c.collection.Kind)
	}
	m := c.given.Motif
	c.background = cmp.Or(m.Background, [4]float64{0.25, 0.25, 0.25, 0.25})
	if c.logOdds, err = motif.LogOdds(m.Counts, cmp.Or(m.Pseudocount, 0.01), c.background); err != nil {
		return err
	}
	c.info.Score, c.info.Decimals = LogOdds, logOddsPlaces
	c.plus = convolution.Pattern{Scoring: convolution.Table, Alphabet: []int64{'A', 'C', 'G', 'T'}}
	for _, position := range c.logOdds {
		var row []int64
		for _, score := range position {
			row = append(row, logOddsUnits(score))
		}
		c.plus.Rows = append(c.plus.Rows, row)
	}
	return nil
}

func logOddsUnits(score float64) int64 { return int64(math.Round(score * math.Pow10(logOddsPlaces))) }

func (c *compiled) compileTable() error {
	t := c.given.Table
	if !validPlaces(t.Decimals) {
		return fmt.Errorf("the table has %d decimal places", t.Decimals)
	}
	c.info.Score, c.info.Decimals = TableSum, t.Decimals
	c.plus = convolution.Pattern{Scoring: convolution.Table, Alphabet: slices.Clone(t.Alphabet), Rows: t.Rows}
	for i, symbol := range t.Alphabet {
		if symbol == int64(byte(symbol)) {
			c.plus.Alphabet[i] = c.symbol(byte(symbol))
		}
	}
	return nil
}
