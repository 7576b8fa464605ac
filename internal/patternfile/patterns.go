// Package patternfile reads files of patterns, and patterns of numbers.
package patternfile

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/textfile"
)

const (
	// MaxSize bounds the bytes in a pattern file, once unpacked.
	MaxSize = 1 << 28
	// MaxLines bounds its lines.
	MaxLines = 1 << 23
)

// An Entry is a pattern with its name. Neither is empty.
type Entry struct{ Name, Text string }

// line is a line that is not blank, without the white space at its end.
type line struct {
	number int
	text   string
}

func (l line) isComment() bool { return l.text[0] == '#' || l.text[0] == ';' }

// Read reads the patterns in FASTA, a primer BED, lines of name<TAB>pattern, or
// lines that each hold a pattern named by itself. The file may be compressed.
// FASTA drops all white space; the others keep that inside a pattern.
func Read(name string, r io.Reader) ([]Entry, error) {
	all, err := readLines(name, r)
	if err != nil {
		return nil, err
	}
	lines := slices.DeleteFunc(slices.Clone(all), line.isComment)
	var entries []Entry
	switch {
	case len(lines) == 0:
	case strings.HasPrefix(strings.TrimSpace(lines[0].text), ">"):
		entries, err = readFASTA(name, lines)
	case slices.ContainsFunc(lines, isBED):
		entries, err = readBED(name, lines)
	default:
		if delimiter := findDelimiter(lines); delimiter != "" {
			entries, err = readPairs(name, lines, delimiter)
		} else {
			entries = readPlain(all, lines)
		}
	}
	if err == nil && len(entries) == 0 {
		err = fmt.Errorf("%s: holds no patterns", name)
	}
	return entries, err
}

func readLines(name string, r io.Reader) (all []line, err error) {
	r, _ = decompress.Open(name, r)
	lines := textfile.NewLines(name, r)
	for size := 0; lines.Next(); {
		if size += len(lines.Bytes()); size > MaxSize || lines.Number() > MaxLines {
			return nil, lines.Errorf("the file is past the limit of %d MiB or %d lines for patterns", MaxSize>>20, MaxLines)
		}
		text := lines.Text()
		if strings.Contains(text, "\x00") {
			return nil, lines.Errorf("this is not text; save the patterns as FASTA or tab-separated text")
		}
		if text = strings.TrimRightFunc(text, unicode.IsSpace); text != "" {
			all = append(all, line{lines.Number(), text})
		}
	}
	return all, lines.Err()
}

func readFASTA(name string, lines []line) (entries []Entry, err error) {
	for len(lines) > 0 {
		header := lines[0]
		entry := Entry{Name: textfile.FirstWord(strings.TrimSpace(header.text)[1:])}
		var text strings.Builder
		for lines = lines[1:]; len(lines) > 0 && !strings.HasPrefix(strings.TrimSpace(lines[0].text), ">"); lines = lines[1:] {
			if strings.Contains(lines[0].text, ">") {
				return nil, textfile.Errorf(name, lines[0].number, `">" in the middle of a pattern; start a new line before it`)
			}
			for word := range strings.FieldsSeq(lines[0].text) {
				text.WriteString(word)
			}
		}
		if entry.Text = text.String(); entry.Text == "" {
			return nil, textfile.Errorf(name, header.number, "pattern %s is empty", textfile.Quote(entry.Name))
		}
		entry.Name = cmp.Or(entry.Name, entry.Text)
		entries = append(entries, entry)
	}
	return entries, nil
}

// readPlain takes each line as a pattern. Lines that start like comments are
// comments among sequences, but among other text they are patterns too.
func readPlain(all, uncommented []line) (entries []Entry) {
	if !slices.ContainsFunc(uncommented, func(l line) bool { return !isSequence(strings.TrimSpace(l.text)) }) {
		all = uncommented
	}
	for _, l := range all {
		text := strings.TrimSpace(l.text)
		entries = append(entries, Entry{text, text})
	}
	return entries
}

// isSequence reports whether text is nucleotides in any case, or upper-case amino acids.
func isSequence(text string) bool {
	return isNucleotides(text) || text != "" && strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ*-") == ""
}

func isNucleotides(text string) bool {
	return text != "" && strings.Trim(text, "ACGTURYSWKMBDHVNacgturyswkmbdhvn") == ""
}
