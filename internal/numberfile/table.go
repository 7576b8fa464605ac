package numberfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/slpdb/slpdb/internal/textfile"
)

// The layout is guessed from this many rows, or bytes if they come first.
const (
	sampleRows = 1000
	sampleSize = 1 << 20
)

// ErrSeveralColumns reports a table in which the column to read must be named.
var ErrSeveralColumns = errors.New("several columns hold numbers")

// A Table reads some columns of a CSV, TSV or like file.
type Table struct {
	rows     rowReader
	header   []string // nil if there is none
	columns  []column
	unknown  []int // columns that were empty throughout the sample, if none was asked for
	least    int   // cells that a row must have
	most     int   // and may fill
	indexed  bool  // the first column holds numbers or dates
	titles   int   // lines skipped above the header
	comments int   // and among the data
}

type column struct {
	index    int
	notation notation
}

// OpenTable finds the layout of the table in r and picks its columns, each by
// name or by number from 1. With no selectors it picks the only numeric one.
func OpenTable(name string, r io.Reader, selectors []string) (*Table, error) {
	lines := textfile.NewLines(name, r)
	var sample []string
	for rows, size := 0, 0; rows < sampleRows && (size < sampleSize || rows < 3 && len(sample) < sampleSize) && lines.Next(); {
		text := lines.Text()
		sample, size = append(sample, text), size+len(text)+1
		if text != "" && text[0] != '#' {
			rows++
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	l := guessLayout(sample, slices.ContainsFunc(selectors, func(selector string) bool {
		number, _ := strconv.Atoi(selector)
		return number > 1
	}))
	if l == nil {
		return nil, noNumbers(name, sample)
	}
	t := &Table{rows: rowReader{name: name, delimiter: l.delimiter, sample: sample, rest: lines}, most: l.width}
	t.indexed = l.numeric[0] == 0 || slices.Contains(l.stamps, 0)
	t.least = l.numeric[len(l.numeric)-1] + 1
	t.rows.line = l.rows[len(l.rows)-1].line
	if l.body < len(l.rows) {
		t.rows.line = l.rows[l.body].line - 1
	}
	t.titles = len(l.data(0)) - len(l.data(l.body))
	first := l.rows[min(l.body, len(l.rows)-1)].line
	if l.header >= 0 {
		header := l.rows[l.header]
		t.header, t.most, first = header.cells, max(l.width, len(header.cells)), header.line
		if !header.comment {
			t.titles--
		}
	}
	if err := t.pick(l, selectors); err != nil {
		return nil, textfile.Errorf(name, first, "%w", err)
	}
	return t, nil
}

// noNumbers explains a sample that has no numeric column.
func noNumbers(name string, sample []string) error {
	for _, delimiter := range []byte{',', '\t'} {
		reader, r := rowReader{name: name, delimiter: delimiter, sample: sample}, row{}
		for more := true; more; {
			var err error
			if more, err = reader.next(&r); err != nil {
				return err
			}
		}
	}
	return fmt.Errorf("%s: found no column of numbers; to index the file as text, pass --input-format bytes", name)
}

func (t *Table) pick(l *layout, selectors []string) error {
	data := l.data(l.body)
	var picked []int
	if len(selectors) == 0 {
		if len(l.numeric) > 1 {
			return fmt.Errorf("%w (%s); choose with --column, once for each", ErrSeveralColumns, t.describeAll(l.numeric))
		}
		picked = l.numeric
		for i := range l.width {
			if i != picked[0] && !slices.ContainsFunc(data, func(r row) bool { return !isMissing(r.cell(i)) }) {
				t.unknown = append(t.unknown, i)
			}
		}
	}
	for _, selector := range selectors {
		i, err := t.find(selector)
		if err != nil {
			return fmt.Errorf("%w; the columns of numbers are %s", err, t.describeAll(l.numeric))
		}
		picked = append(picked, i)
	}
	for _, i := range picked {
		// Where semicolons part the cells, a comma is a decimal mark by convention.
		comma := slices.ContainsFunc(data, func(r row) bool {
			possibly, surely := hasDecimalComma(r.cell(i))
			return surely || possibly && l.delimiter == ';'
		})
		t.columns = append(t.columns, column{i, notation{comma: comma}})
	}
	return nil
}

// find returns the column that a selector stands for. A name wins over a number.
func (t *Table) find(selector string) (int, error) {
	selector = trim(selector)
	exactly := func(name string) bool { return name == selector }
	anyCase := func(name string) bool { return strings.EqualFold(name, selector) }
	for _, matches := range []func(string) bool{exactly, anyCase} {
		if i := slices.IndexFunc(t.header, matches); i >= 0 {
			if slices.ContainsFunc(t.header[i+1:], matches) {
				return 0, fmt.Errorf("several columns are named %s, so give --column a number", textfile.Quote(selector))
			}
			return i, nil
		}
	}
	if number, err := strconv.Atoi(selector); err == nil && number >= 1 && number <= t.most {
		return number - 1, nil
	}
	return 0, fmt.Errorf("there is no column %s", textfile.Quote(selector))
}

func (t *Table) nameOf(i int) string {
	if i < len(t.header) {
		return t.header[i]
	}
	return ""
}

func (t *Table) describe(i int) string {
	if name := t.nameOf(i); name != "" {
		return fmt.Sprintf("%d %s", i+1, textfile.Quote(name))
	}
	return strconv.Itoa(i + 1)
}

func (t *Table) describeAll(columns []int) string {
	const shown = 12
	var names []string
	for _, i := range columns[:min(len(columns), shown)] {
		names = append(names, t.describe(i))
	}
	if len(columns) > shown {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// Names returns the header of each column picked, or "" where there is none.
func (t *Table) Names() (names []string) {
	for _, c := range t.columns {
		names = append(names, t.nameOf(c.index))
	}
	return names
}

// Notices says which lines Read has skipped, other than blank ones.
func (t *Table) Notices() (notices []string) {
	if t.titles > 0 {
		notices = append(notices, fmt.Sprintf("title lines skipped above the table: %d", t.titles))
	}
	if t.comments > 0 {
		notices = append(notices, fmt.Sprintf("comment lines skipped among the rows: %d", t.comments))
	}
	return notices
}

// Read passes the numbers of the columns picked to yield, row by row.
func (t *Table) Read(yield Yield) error {
	var r row
	for {
		switch ok, err := t.rows.next(&r); {
		case !ok:
			return err
		case r.comment:
			t.comments++
		case !r.blank():
			if err := t.readRow(&r, yield); err != nil {
				return err
			}
		}
	}
}

func (t *Table) readRow(r *row, yield Yield) error {
	if len(r.cells) < t.least || r.filled() > t.most {
		return textfile.Errorf(t.rows.name, r.line, `the row has %d cells where the table has %d; correct it, or start the line with "#" to skip it`, len(r.cells), t.most)
	}
	if t.indexed && isTotal(r.cells[0]) {
		return textfile.Errorf(t.rows.name, r.line, `%s looks like a summary, not data; remove the row, or start it with "#"`, textfile.Quote(r.cells[0]))
	}
	for _, i := range t.unknown {
		if i >= len(r.cells) {
			break
		}
		if looksNumeric(r.cells[i]) {
			return textfile.Errorf(t.rows.name, r.line, "column %s holds numbers too; choose with --column", t.describe(i))
		}
	}
	for i := range t.columns {
		c := &t.columns[i]
		n, err := c.notation.parse(r.cell(c.index))
		if err != nil {
			return textfile.Errorf(t.rows.name, r.line, "column %s: %w", t.describe(c.index), err)
		}
		if err := yield(i, r.line, n); err != nil {
			return err
		}
	}
	return nil
}
