package motif

import (
	"slices"
	"strings"
	"unicode"

	"github.com/slpdb/slpdb/internal/textfile"
)

func isHeader(l line) bool { return l.text[0] == '>' }

// jaspar reads matrices of four rows, each with or without its letter and
// brackets. A file with a single matrix needs no ">ID" line.
func (p *parser) jaspar(lines []line) error {
	for len(lines) > 0 {
		start, id := lines[0], ""
		if isHeader(start) {
			id, lines = textfile.FirstWord(start.text[1:]), lines[1:]
		}
		end := slices.IndexFunc(lines, isHeader)
		if end < 0 {
			end = len(lines)
		}
		counts, err := p.jasparRows(start, lines[:end])
		if err != nil {
			return err
		}
		if err := p.add(start, id, counts); err != nil {
			return err
		}
		lines = lines[end:]
	}
	return nil
}

func (p *parser) jasparRows(start line, rows []line) (counts [][4]float64, err error) {
	var seen [4]bool
	for base, l := range rows {
		if base == 4 {
			return nil, p.errorf(l, "a fifth row, where a matrix has one each for A, C, G and T; if rows are positions, transpose it")
		}
		if strings.Contains(l.text, "[") && !strings.Contains(l.text, "]") {
			return nil, p.errorf(l, `the row is cut off before its "]"`)
		}
		words := strings.FieldsFunc(l.text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("[]|:", r) })
		if len(words) > 0 && baseOf(words[0]) >= 0 {
			base, words = baseOf(words[0]), words[1:]
		}
		values, err := p.counts(l, words)
		switch {
		case err != nil:
			return nil, err
		case seen[base]:
			return nil, p.errorf(l, "a second row for %c", "ACGT"[base])
		case counts == nil:
			counts = make([][4]float64, len(values))
		case len(values) != len(counts):
			return nil, p.errorf(l, "the row has %d counts where the first has %d", len(values), len(counts))
		}
		seen[base] = true
		for i, value := range values {
			counts[i][base] = value
		}
	}
	if len(rows) < 4 {
		return nil, p.errorf(start, "the matrix has %d of its 4 rows, for A, C, G and T", len(rows))
	}
	return counts, nil
}
