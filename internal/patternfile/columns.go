package patternfile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/textfile"
)

// The columns of a primer BED.
const (
	bedStart    = 1
	bedEnd      = 2
	bedName     = 3
	bedStrand   = 5
	bedSequence = 6
)

// maxCells is more than any layout looks at; the last cell holds the rest of a line.
const maxCells = 32

// split returns the cells of a line, trimmed. Quotes around a cell are a
// spreadsheet's if the first cell has them too, or if they hold a sequence.
func split(text, delimiter string) (cells []string) {
	if delimiter == " " {
		for word := range strings.FieldsSeq(text) {
			if cells = append(cells, word); len(cells) == maxCells {
				break
			}
		}
		return cells
	}
	cells = strings.SplitN(text, delimiter, maxCells)
	quoting := strings.HasPrefix(text, `"`)
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		if last := len(cell) - 1; last > 0 && cell[0] == '"' && cell[last] == '"' && (quoting || isSequence(cell[1:last])) {
			cell = strings.TrimSpace(strings.ReplaceAll(cell[1:last], `""`, `"`))
		}
		cells[i] = cell
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// bedCells returns the cells of a line that starts like BED, or nil. Without
// tabs it must have a strand too, so that words and numbers stay a pattern.
func bedCells(l line) []string {
	for _, delimiter := range []string{"\t", " ", ",", ";"} {
		cells := split(l.text, delimiter)
		stranded := len(cells) > bedStrand && (cells[bedStrand] == "+" || cells[bedStrand] == "-")
		if len(cells) > bedEnd && decimal.Valid(cells[bedStart]) && decimal.Valid(cells[bedEnd]) && (delimiter == "\t" || stranded) {
			return cells
		}
	}
	return nil
}

func isBED(l line) bool { return bedCells(l) != nil }

func readBED(name string, lines []line) (entries []Entry, err error) {
	for _, l := range lines {
		switch cells, word := bedCells(l), textfile.FirstWord(l.text); {
		case cells == nil && (word == "track" || word == "browser" || entries == nil && isBEDHeading(l)):
		case cells == nil:
			return nil, textfile.Errorf(name, l.number, "expected a BED row, with a start and an end in columns 2 and 3")
		case len(cells) <= bedSequence || !isSequence(strings.ToUpper(cells[bedSequence])):
			return nil, textfile.Errorf(name, l.number, "a primer BED needs the sequence in column 7; bedtools getfasta -s -name makes FASTA from one without")
		default:
			entries = append(entries, Entry{cmp.Or(cells[bedName], cells[bedSequence]), cells[bedSequence]})
		}
	}
	return entries, nil
}

// isBEDHeading tells a title or header from a faulty first row, which holds a primer.
func isBEDHeading(l line) bool { return !slices.ContainsFunc(split(l.text, " "), isPrimer) }

// isPrimer reports whether cell is too long a run of nucleotides to be a word.
func isPrimer(cell string) bool { return len(cell) >= 10 && isNucleotides(cell) }

// columns says where a table keeps its names and its patterns.
type columns struct{ name, pattern int }

// headerOf returns the columns that cells name, if they are a header.
func headerOf(cells []string) (c columns, ok bool) {
	if slices.ContainsFunc(cells, isPrimer) {
		return c, false
	}
	find := func(not int, words ...string) int {
		for _, word := range words {
			for i, cell := range cells {
				if i != not && slices.Contains(strings.FieldsFunc(strings.ToLower(cell), isNotLetter), word) {
					return i
				}
			}
		}
		return -1
	}
	c.pattern = find(-1, "sequence", "seq", "pattern", "primer", "oligo")
	c.name = find(c.pattern, "name", "id", "label", "primer", "oligo", "probe")
	// "id1" names a pattern, not a column.
	return c, c.pattern >= 0 && c.name >= 0 && !strings.ContainsFunc(cells[c.name], unicode.IsDigit)
}

func isNotLetter(r rune) bool { return !unicode.IsLetter(r) }

// findColumns returns a table's columns, and its lines below any titles and header.
func findColumns(lines []line, delimiter string) (columns, []line) {
	for i, l := range lines {
		cells := split(l.text, delimiter)
		if c, ok := headerOf(cells); ok {
			return c, lines[i+1:]
		}
		if len(cells) > 1 {
			if isPrimer(cells[0]) && !isSequence(cells[1]) {
				return columns{name: 1, pattern: 0}, lines
			}
			break
		}
	}
	return columns{name: 0, pattern: 1}, lines
}

// findDelimiter returns what parts names from patterns, or "" if there are no
// names. Anything but a tab may be part of a pattern, so it counts only if it
// parts a name from a primer on every line.
func findDelimiter(lines []line) string {
	if slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.text, "\t") }) {
		return "\t"
	}
	for _, delimiter := range []string{",", ";", " "} {
		c, rows := findColumns(lines, delimiter)
		if len(rows) > 0 && !slices.ContainsFunc(rows, func(l line) bool {
			cells := split(l.text, delimiter)
			return len(cells) > 0 && (len(cells) <= max(c.name, c.pattern) || isNucleotides(cells[c.name]) && delimiter == " " || !isPrimer(cells[c.pattern]))
		}) {
			return delimiter
		}
	}
	return ""
}

// readPairs reads a name and a pattern from each row. Other cells are remarks,
// unless they could be patterns or parts of one.
func readPairs(name string, lines []line, delimiter string) (entries []Entry, err error) {
	c, rows := findColumns(lines, delimiter)
	for _, l := range rows {
		cells := split(l.text, delimiter)
		if len(cells) == 0 {
			continue
		}
		var entry Entry
		sound := true
		for i, cell := range cells {
			switch i {
			case c.name:
				entry.Name = cell
			case c.pattern:
				entry.Text = cell
			default:
				sound = sound && !isPrimer(cell)
			}
		}
		if !sound || entry.Text == "" || len(cells) > 2 && !isSequence(entry.Text) {
			return nil, textfile.Errorf(name, l.number, "expected a name, a tab and one pattern, found %s", textfile.Quote(l.text))
		}
		entries = append(entries, Entry{cmp.Or(entry.Name, entry.Text), entry.Text})
	}
	return entries, nil
}
