package index

import (
	"cmp"
	"io"

	"github.com/slpdb/slpdb/internal/motif"
	"github.com/slpdb/slpdb/internal/patternfile"
)

// A Score says how a pattern P scores the window S[i], S[i+1], ...
type Score string

// The scores.
const (
	// Dot is the convolution, the sum of P[j]·S[i+j]. Letters count as their
	// upper-case byte values. Higher is better.
	Dot Score = "dot"
	// Hamming is the number of mismatches. Lower is better.
	Hamming Score = "hamming"
	// L2 is the sum of (P[j] - S[i+j])². Lower is better.
	L2 Score = "l2"
	// LogOdds is a [Motif]'s score, to 7 decimal places. Higher is better.
	LogOdds Score = "log-odds"
	// TableSum is a [Table]'s score. Higher is better.
	TableSum Score = "table"
)

// A Strand says which way DNA is read. On Minus, a pattern scores the reverse
// complement of each window; positions are those of the plus strand all the same.
type Strand string

// The strands. Only DNA has Minus, and not for patterns of Values.
const (
	Plus  Strand = "plus"
	Minus Strand = "minus"
	Both  Strand = "both"
)

func (s Strand) each() []Strand {
	if s == Both {
		return []Strand{Plus, Minus}
	}
	return []Strand{s}
}

// A Pattern is what slides over the records. Exactly one of Text, Values, Motif
// and Table is set.
type Pattern struct {
	// Name defaults to the Text, or to "values", "motif" or "table". One that is
	// repeated within a call becomes NAME#2.
	Name string

	// Text is matched against sequences without regard to case or spaces, and against bytes as it is.
	Text   string
	Values []Decimal
	Motif  *Motif
	Table  *Table

	// Score defaults to Hamming for Text and to Dot for Values.
	Score Score
	// Strand defaults to Both where there are two.
	Strand Strand

	// Wildcard in the pattern and TextWildcard in the text match anything, for
	// Hamming. Each is one byte or, among numbers, a number.
	Wildcard, TextWildcard string
	// Degenerate reads IUPAC codes, for Hamming on DNA: a position matches when the
	// pattern's letter allows every base that the text's can stand for.
	Degenerate bool
}

// A Motif is a position count matrix for DNA. Each position scores
// ln(((count + pseudocount·bg) / (total + pseudocount)) / bg), as in MOODS. A window
// with a letter other than A, C, G, T or U has no score.
type Motif struct {
	Counts      [][4]float64 // by position: A, C, G, T
	Pseudocount float64      // 0 means 0.01
	Background  [4]float64   // adds up to 1; zeros mean uniform
}

// A Table gives each symbol a score at each position. A window with a symbol
// outside the alphabet has no score.
type Table struct {
	// Alphabet names the columns: bytes, upper-case letters, or numbers in units
	// of the index's last decimal place.
	Alphabet []int64
	Rows     [][]int64 // by position, then column
	Decimals int       // the scores are in units of 10^-Decimals
}

// Integers returns whole numbers as the Values of a [Pattern].
func Integers(values ...int64) []Decimal {
	decimals := make([]Decimal, len(values))
	for i, value := range values {
		decimals[i].Units = value
	}
	return decimals
}

// ReadPatterns reads text patterns from FASTA, a primer BED, lines of a name, a
// tab and a pattern, or lines that each hold a pattern. Name is the file's, for errors.
func ReadPatterns(name string, r io.Reader) ([]Pattern, error) {
	entries, err := patternfile.Read(name, r)
	var patterns []Pattern
	for _, entry := range entries {
		patterns = append(patterns, Pattern{Name: entry.Name, Text: entry.Text})
	}
	return patterns, err
}

// ReadMotifs reads the matrices of a JASPAR, .pfm, MEME or TRANSFAC file, each
// named by its ID. Name is the file's.
func ReadMotifs(name string, r io.Reader) ([]Pattern, error) {
	matrices, err := motif.Read(name, r)
	var patterns []Pattern
	for _, matrix := range matrices {
		patterns = append(patterns, Pattern{Name: matrix.ID, Motif: &Motif{Counts: matrix.Counts}})
	}
	return patterns, err
}

// ReadValues reads the Values of a pattern: numbers parted by commas or white
// space, or the only numeric column of a table. Name is the file's, for errors.
func ReadValues(name string, r io.Reader) ([]Decimal, error) {
	numbers, err := patternfile.ReadValues(name, r)
	var values []Decimal
	for _, number := range numbers {
		values = append(values, Decimal(number))
	}
	return values, err
}

// named returns the patterns with their names filled in, and apart from each other and from those taken.
func named(patterns []Pattern, taken []string, options Options) []Pattern {
	var names namer
	for _, name := range taken {
		names.unique(name)
	}
	names.report(Options{}, "")
	all := make([]Pattern, len(patterns))
	for i, p := range patterns {
		byKind := "values"
		if p.Motif != nil {
			byKind = "motif"
		} else if p.Table != nil {
			byKind = "table"
		} else if len(p.Values) == 0 {
			byKind = p.Text
		}
		p.Name = names.unique(cmp.Or(p.Name, byKind))
		all[i] = p
	}
	names.report(options, "pattern")
	return all
}
