// Package motif reads position count matrices and turns them into log-odds
// scores and thresholds, as MOODS does (Korhonen et al., 2009).
package motif

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/textfile"
)

const (
	// MaxLength bounds the positions of a matrix.
	MaxLength = 1 << 12
	// MaxSize bounds the bytes in a file, once unpacked.
	MaxSize = 1 << 28
	// MaxLines bounds its lines.
	MaxLines = 1 << 23

	maxLineSize = 1 << 20
	maxCount    = 1e15
)

// A Matrix holds, for each position, how often A, C, G and T were seen there.
type Matrix struct {
	ID     string
	Counts [][4]float64
}

// line is a line that is neither blank nor a comment, trimmed.
type line struct {
	number int
	text   string
}

// cut returns the line's first word and the rest.
func (l line) cut() (keyword, rest string) {
	keyword = textfile.FirstWord(l.text)
	return keyword, strings.TrimSpace(l.text[len(keyword):])
}

// A parser gathers the matrices of one file.
type parser struct {
	name     string
	matrices []Matrix
}

// Read reads the matrices in a JASPAR, bare .pfm, MEME or TRANSFAC file, which
// may be compressed. A matrix without an ID is named by the file's stem.
func Read(name string, r io.Reader) ([]Matrix, error) {
	lines, err := readLines(name, r)
	if err != nil {
		return nil, err
	}
	p := &parser{name: name}
	switch {
	case slices.ContainsFunc(lines, startsMEME):
		err = p.meme(lines)
	case slices.ContainsFunc(lines, startsTRANSFAC):
		err = p.transfac(lines)
	default:
		err = p.jaspar(lines)
	}
	if err != nil {
		return nil, err
	}
	if len(p.matrices) == 0 {
		return nil, fmt.Errorf("%s: holds no matrices", name)
	}
	return p.matrices, nil
}

func readLines(name string, r io.Reader) (all []line, err error) {
	r, _ = decompress.Open(name, r)
	lines := textfile.NewLines(name, r)
	for size := 0; lines.Next(); {
		length := len(lines.Bytes())
		if size += length; size > MaxSize || lines.Number() > MaxLines || length > maxLineSize {
			return nil, lines.Errorf("the file is past the limit of %d MiB, %d lines or %d MiB a line for motifs", MaxSize>>20, MaxLines, maxLineSize>>20)
		}
		if text := strings.TrimSpace(lines.Text()); text != "" && text[0] != '#' && text[0] != ';' {
			all = append(all, line{lines.Number(), text})
		}
	}
	return all, lines.Err()
}

func (p *parser) errorf(l line, format string, args ...any) error {
	return textfile.Errorf(p.name, l.number, format, args...)
}

// add keeps the matrix that starts at a line.
func (p *parser) add(start line, id string, counts [][4]float64) error {
	if id == "" {
		base := decompress.TrimExtension(filepath.Base(p.name))
		if id = textfile.UTF8([]byte(strings.TrimSuffix(base, filepath.Ext(base)))); id == "" {
			id = "motif"
		}
	}
	switch {
	case len(counts) == 0:
		return p.errorf(start, "matrix %s has no counts", textfile.Quote(id))
	case len(counts) > MaxLength:
		return p.errorf(start, "matrix %s has more positions than the limit of %d", textfile.Quote(id), MaxLength)
	}
	p.matrices = append(p.matrices, Matrix{id, counts})
	return nil
}

// counts reads words of a line as numbers that are not negative.
func (p *parser) counts(l line, words []string) ([]float64, error) {
	counts := make([]float64, len(words))
	for i, word := range words {
		count, err := strconv.ParseFloat(word, 64)
		switch {
		case !decimal.Valid(word):
			return nil, p.errorf(l, "expected a count, found %s; the formats read are JASPAR, .pfm, MEME and TRANSFAC", textfile.Quote(word))
		case err != nil || count < 0 || count > maxCount:
			return nil, p.errorf(l, "%s is not a count from 0 to %g; give counts or probabilities, not weights", textfile.Quote(word), maxCount)
		}
		counts[i] = count
	}
	return counts, nil
}

// position reads words as the four counts of one position.
func (p *parser) position(l line, words []string) ([4]float64, error) {
	if len(words) != 4 {
		return [4]float64{}, p.errorf(l, "expected 4 values, for A, C, G and T, found %d", len(words))
	}
	counts, err := p.counts(l, words)
	if err != nil {
		return [4]float64{}, err
	}
	return [4]float64(counts), nil
}

// baseOf returns the index of a base's letter, or -1.
func baseOf(word string) int {
	if len(word) != 1 {
		return -1
	}
	return min(strings.Index("ACGTU", strings.ToUpper(word)), 3)
}

// baseOrder reads words as the four bases, in any order.
func baseOrder(words []string) (order [4]int, ok bool) {
	if len(words) != 4 {
		return order, false
	}
	for i, word := range words {
		if order[i] = baseOf(word); order[i] < 0 || slices.Contains(order[:i], order[i]) {
			return order, false
		}
	}
	return order, true
}
