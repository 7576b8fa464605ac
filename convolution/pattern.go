package convolution

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

// ErrOverflow reports a pattern whose scores might not fit an int64, or might equal [NoScore].
var ErrOverflow = errors.New("scores might overflow 64 bits")

// NoScore is the score of a window that a [Table] does not cover. No such
// window is ever a hit.
const NoScore = math.MinInt64

// A Scoring says how a pattern P scores the window S[i], S[i+1], ...
type Scoring int

const (
	// Dot is the convolution: the sum of P[j]·S[i+j].
	Dot Scoring = iota
	// Hamming counts the positions that do not match.
	Hamming
	// L2 is the sum of (P[j] - S[i+j])².
	L2
	// Table is the sum of Rows[j][k], where Alphabet[k] is S[i+j].
	Table
)

// A Pattern is what slides over the text. It must not change during a call.
type Pattern struct {
	Scoring Scoring
	// Symbols is the pattern, for every scoring but Table.
	Symbols []int64
	// TextScale, if above 1, multiplies the text for L2, which lets a pattern in
	// fixed point have more decimals than the text.
	TextScale int64

	// Matches lists, for Hamming, the text symbols that a pattern symbol matches.
	// One that is not a key matches itself.
	Matches map[int64][]int64
	// Wildcards in the pattern and TextWildcards in the text match anything, for Hamming.
	Wildcards, TextWildcards []int64

	// Alphabet names the columns of Rows, for Table. A window with any other
	// symbol has [NoScore].
	Alphabet []int64
	// Rows has a row per position.
	Rows [][]int64

	// Aliases lists text symbols that are read as another one, as U is as T in DNA.
	Aliases map[int64]int64
}

// Len returns m, the length of the pattern's windows.
func (p *Pattern) Len() int {
	if p.Scoring == Table {
		return len(p.Rows)
	}
	return len(p.Symbols)
}

// suffix returns the pattern of the last n positions.
func (p *Pattern) suffix(n int) *Pattern {
	short := *p
	if p.Scoring == Table {
		short.Rows = p.Rows[len(p.Rows)-n:]
	} else {
		short.Symbols = p.Symbols[len(p.Symbols)-n:]
	}
	return &short
}

func (p *Pattern) validate() error {
	switch {
	case p == nil:
		return errors.New("there is no pattern")
	case p.Scoring < Dot || p.Scoring > Table:
		return fmt.Errorf("unknown scoring %d", p.Scoring)
	case p.Len() == 0:
		return errors.New("the pattern is empty")
	case p.Len() > MaxWindow:
		return fmt.Errorf("the pattern has %d symbols, and the limit is %d", p.Len(), MaxWindow)
	case p.Scoring != Table:
		return nil
	case len(p.Alphabet) == 0 || len(slices.Compact(slices.Sorted(slices.Values(p.Alphabet)))) != len(p.Alphabet):
		return errors.New("a table's alphabet must list one or more distinct symbols")
	}
	for j, row := range p.Rows {
		if len(row) != len(p.Alphabet) {
			return fmt.Errorf("row %d of the table has %d scores for %d symbols", j+1, len(row), len(p.Alphabet))
		}
	}
	return nil
}

// aliased widens text to the symbols that the pattern sees in it.
func (p *Pattern) aliased(text symbols) symbols {
	seen := text
	for from, to := range p.Aliases {
		if text.has(from) {
			seen.low, seen.high = min(seen.low, to), max(seen.high, to)
		}
	}
	return seen
}

// bounds is an inclusive range of scores.
type bounds struct{ low, high int64 }

func (b bounds) has(score int64) bool { return b.low <= score && score <= b.high }

func (b bounds) clip(to bounds) bounds { return bounds{max(b.low, to.low), min(b.high, to.high)} }

// bounds validates the pattern and returns the least and greatest score that it can give.
func (p *Pattern) bounds(text symbols) (bounds, error) {
	if err := p.validate(); err != nil {
		return bounds{}, err
	}
	text = p.aliased(text)
	var low, high, a, b big.Int
	textLow, textHigh := big.NewInt(text.low), big.NewInt(text.high)
	switch p.Scoring {
	case Hamming:
		return bounds{0, int64(p.Len())}, nil
	case Dot:
		for _, weight := range p.Symbols {
			least, most := textLow, textHigh
			if weight < 0 {
				least, most = most, least
			}
			a.SetInt64(weight)
			low.Add(&low, b.Mul(&a, least))
			high.Add(&high, b.Mul(&a, most))
		}
	case L2:
		scale := big.NewInt(max(p.TextScale, 1))
		textLow.Mul(textLow, scale)
		textHigh.Mul(textHigh, scale)
		for _, value := range p.Symbols {
			a.Sub(a.SetInt64(value), textLow)
			if b.Sub(b.SetInt64(value), textHigh); b.CmpAbs(&a) > 0 {
				a.Set(&b)
			}
			high.Add(&high, b.Mul(&a, &a))
		}
	case Table:
		for _, row := range p.Rows {
			low.Add(&low, a.SetInt64(slices.Min(row)))
			high.Add(&high, a.SetInt64(slices.Max(row)))
		}
		// There must be room below for a window whose every symbol is penalised; see tableTally.
		a.Sub(&high, &low).Add(&a, b.SetInt64(1)).Mul(&a, b.SetInt64(int64(p.Len())+1))
		if !a.IsInt64() || !b.Sub(&low, &a).IsInt64() {
			return bounds{}, fmt.Errorf("%w: the table's scores, from %v to %v, leave no room to mark windows without a score; scale them down", ErrOverflow, &low, &high)
		}
	}
	if !low.IsInt64() || low.Int64() == NoScore || !high.IsInt64() {
		return bounds{}, fmt.Errorf("%w: over symbols from %d to %d they could range from %v to %v; use smaller values or fewer decimal places, in the pattern or the text",
			ErrOverflow, text.low, text.high, &low, &high)
	}
	return bounds{low.Int64(), high.Int64()}, nil
}

func distance(a, b int64) uint64 { return uint64(max(a, b) - min(a, b)) }
