package patternfile

import (
	"cmp"
	"slices"
	"strings"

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
const maxCells = 9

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
	isCount := func(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }
	for _, delimiter := range []string{"\t", " ", ",", ";"} {
		cells := split(l.text, delimiter)
		stranded := len(cells) > bedStrand && (cells[bedStrand] == "+" || cells[bedStrand] == "-")
		if len(cells) > bedEnd && isCount(cells[bedStart]) && isCount(cells[bedEnd]) && (delimiter == "\t" || stranded) {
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

// isHeader reports whether cells name the two columns.
func isHeader(cells []string) bool {
	if len(cells) != 2 {
		return false
	}
	has := func(cell string, words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(cell), word) })
	}
	return has(cells[0], "name", "id", "primer", "oligo", "probe", "label") && !strings.ContainsAny(cells[0], "0123456789") &&
		has(cells[1], "seq", "pattern", "primer", "oligo") && !isLongSequence(cells[1])
}

// isLongSequence tells a peptide that happens to hold SEQ from a column's name.
func isLongSequence(cell string) bool {
	return isSequence(cell) && !slices.Contains([]string{"SEQ", "SEQUENCE", "PATTERN", "PRIMER", "OLIGO"}, cell)
}

// findDelimiter returns what parts names from patterns, or "" if there are no
// names. Anything but a tab may be part of a pattern, so it counts only if it
// parts a name from a primer on every line.
func findDelimiter(lines []line) string {
	if slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.text, "\t") }) {
		return "\t"
	}
	for _, delimiter := range []string{",", ";", " "} {
		rows := afterHeader(lines, delimiter)
		if len(rows) > 0 && !slices.ContainsFunc(rows, func(l line) bool {
			cells := split(l.text, delimiter)
			return len(cells) > 0 && (len(cells) != 2 || isPrimer(cells[0]) || !isPrimer(cells[1]))
		}) {
			return delimiter
		}
	}
	return ""
}

// afterHeader returns the lines below the header and any titles above it.
func afterHeader(lines []line, delimiter string) []line {
	for i, l := range lines {
		cells := split(l.text, delimiter)
		if isHeader(cells) {
			return lines[i+1:]
		}
		if len(cells) > 1 {
			break
		}
	}
	return lines
}

func readPairs(name string, lines []line, delimiter string) (entries []Entry, err error) {
	for _, l := range afterHeader(lines, delimiter) {
		switch cells := split(l.text, delimiter); len(cells) {
		case 0:
		case 2:
			entries = append(entries, Entry{cmp.Or(cells[0], cells[1]), cells[1]})
		default:
			return nil, textfile.Errorf(name, l.number, "expected a name, a tab and a pattern, found %s", textfile.Quote(l.text))
		}
	}
	return entries, nil
}
