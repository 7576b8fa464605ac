package numberfile

import (
	"slices"
	"strings"
	"unicode"
)

// A layout is a reading of a table's sample under one delimiter.
type layout struct {
	delimiter byte
	rows      []row
	width     int   // the usual number of cells
	numeric   []int // the columns that mostly hold numbers
	stamps    []int // the others that mostly start with a digit, such as dates
	header    int   // its index in rows, or -1
	body      int   // the index of the first row after any titles and header
	score     int   // how many rows the reading explains
}

// guessLayout returns the best reading of sample that has a numeric column, or nil.
// If wide, the table is known to have several columns.
func guessLayout(sample []string, wide bool) (best *layout) {
	delimiters := []byte{'\t', ';', ',', '|', spaces, noDelimiter}
	if declared, ok := declaredDelimiter(sample); ok {
		delimiters = []byte{declared}
	}
	for _, delimiter := range delimiters {
		l := newLayout(sample, delimiter)
		if len(l.numeric) == 0 || l.width == 1 && delimiter != delimiters[len(delimiters)-1] {
			continue
		}
		// "1,5" is one cell or two, so a single column gives way to any sign of more.
		givesWay := l.width == 1 && best != nil && (wide || best.header >= 0 && best.rows[best.header].filled() > 1 && best.delimiter == ',')
		if best == nil || l.score > best.score && !givesWay {
			best = l
		}
	}
	return best
}

// declaredDelimiter reads the first line that Excel takes, such as "sep=;".
func declaredDelimiter(sample []string) (byte, bool) {
	if len(sample) == 0 {
		return 0, false
	}
	mark, found := strings.CutPrefix(strings.Trim(sample[0], `" `), "sep=")
	if !found || len(mark) != 1 {
		return 0, false
	}
	return mark[0], true
}

func newLayout(sample []string, delimiter byte) *layout {
	l := &layout{delimiter: delimiter, header: -1}
	reader := rowReader{delimiter: delimiter, sample: sample}
	if _, declared := declaredDelimiter(sample); declared {
		reader.line = 1
	}
	for {
		var r row
		if ok, _ := reader.next(&r); !ok {
			break // a fault is met again when the table is read
		}
		l.rows = append(l.rows, r)
	}
	data := l.data(0)
	first := slices.IndexFunc(data, func(r row) bool { return slices.ContainsFunc(r.cells, looksNumeric) })
	if first < 0 {
		return l
	}
	data = data[first:]
	l.width = commonest(data, func(r *row) int { return len(r.cells) })
	l.classify(data)
	l.findHeader(commonest(data, (*row).filled))
	for _, r := range l.data(l.body) {
		if len(r.cells) == l.width && slices.ContainsFunc(l.numeric, func(i int) bool { return looksNumeric(r.cells[i]) }) {
			l.score++
		}
	}
	// A line that stands apart may be a title, and says nothing about the cells.
	if l.header >= 0 && l.body < len(l.rows) && (l.width > 1 || l.rows[l.body].filled() > 0) {
		l.score++
	}
	return l
}

// data returns the rows from index start on that are neither blank nor comments.
func (l *layout) data(start int) []row {
	return slices.DeleteFunc(slices.Clone(l.rows[start:]), func(r row) bool { return r.comment || r.blank() })
}

// commonest returns the most frequent size of rows; of equals, the first to get there.
func commonest(rows []row, size func(*row) int) (best int) {
	counts := map[int]int{}
	for i := range rows {
		n := size(&rows[i])
		if counts[n]++; counts[n] > counts[best] {
			best = n
		}
	}
	return best
}

// classify finds the numeric columns and the stamps.
func (l *layout) classify(data []row) {
	type tally struct{ numbers, stamps, all int }
	tallies := make([]tally, l.width)
	for _, r := range data {
		for i, cell := range r.cells[:min(len(r.cells), l.width)] {
			if isMissing(cell) {
				continue
			}
			t := &tallies[i]
			t.all++
			if looksNumeric(cell) {
				t.numbers++
			} else if isDigit(cell[0]) {
				t.stamps++
			}
		}
	}
	for i, t := range tallies {
		if t.numbers > 0 && 2*t.numbers >= t.all {
			l.numeric = append(l.numeric, i)
		} else if 2*t.stamps > t.all {
			l.stamps = append(l.stamps, i)
		}
	}
}

// findHeader picks the header among the rows above the data; filled is the
// usual number of filled cells. The first row that could be one is taken, so
// that a faulty row below it is refused, not skipped. Only a blank line, or
// having a single column, shows that row to have been a title.
func (l *layout) findHeader(filled int) {
	replaceable, remark := true, -1
	for i := range l.rows {
		switch r := &l.rows[i]; {
		case r.blank(), r.filled() == 0 && i+1 < len(l.rows) && !l.isData(&l.rows[i+1]):
			replaceable = true
		case r.comment:
			if filled > 1 && l.delimiter != spaces && r.filled() == l.width && !l.isData(r) {
				remark = i
			}
		case l.isData(r) && !l.headsIndex(i):
			if l.body = i; l.header >= 0 {
				l.body = l.header + 1
			} else {
				l.header = remark // as NumPy writes it
			}
			return
		case replaceable && l.couldBeHeader(r, filled):
			l.header, replaceable = i, filled == 1
		}
	}
	l.body = l.header + 1
}

// isData reports whether a row holds values rather than labels.
func (l *layout) isData(r *row) bool {
	labels, values := false, false
	for _, i := range l.stamps {
		cell := r.cell(i)
		if cell != "" && isDigit(cell[0]) && len(r.cells) >= l.width {
			return true
		}
		labels = labels || cell != ""
	}
	for _, i := range l.numeric {
		if cell := r.cell(i); looksNumeric(cell) || isMissing(cell) && cell != "" || l.width == 1 && isWordless(cell) {
			values = true
		} else if cell != "" {
			labels = true
		}
	}
	return values && !labels
}

// isWordless reports whether a lone cell is more likely a faulty value than a name.
func isWordless(cell string) bool {
	return cell == "" || strings.ContainsFunc(cell, unicode.IsDigit) && !strings.ContainsFunc(cell, unicode.IsLetter)
}

// headsIndex reports whether row i is the header ",0,1" that pandas gives unnamed columns.
func (l *layout) headsIndex(i int) bool {
	return i == 0 && len(l.rows) > 1 && l.rows[0].cell(0) == "" && l.rows[0].cell(1) == "0" && l.rows[1].cell(0) != ""
}

func (l *layout) couldBeHeader(r *row, filled int) bool {
	if r.filled() < filled || r.filled() > l.width && l.delimiter == spaces {
		return false
	}
	return slices.ContainsFunc(l.numeric, func(i int) bool { return r.cell(i) != "" })
}
