package main

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/decimal"
)

// A format is a value of --format.
type format string

const (
	formatTSV      format = "tsv"
	formatJSON     format = "json"
	formatBED      format = "bed"
	formatBedGraph format = "bedgraph"
	formatNPY      format = "npy"
	formatText     format = "text"
	formatSLP      format = "slp"
)

// A table writes rows, a cell at a time: as JSON lines, or parted by tabs, under
// a header if it is TSV. It writes nothing before the first row, so that a query
// that is refused leaves standard output empty.
type table struct {
	out     *output
	header  string // until it is written
	columns []tableColumn
	next    int
	ending  string
	missing string
	quote   func(dst []byte, text string) []byte
}

type tableColumn struct {
	prefix string
	// Names repeat from row to row, so the last is kept as it was written.
	last    string
	escaped []byte
}

func newTable(out *output, f format, names ...string) *table {
	t := &table{out: out, columns: make([]tableColumn, len(names)), ending: "\n", missing: "NA", quote: appendField}
	first, between := "", "\t"
	switch f {
	case formatTSV:
		t.header = strings.Join(names, "\t") + "\n"
	case formatJSON:
		first, between, t.ending, t.missing, t.quote = "{", ",", "}\n", "null", appendJSONString
	}
	for i, name := range names {
		c := &t.columns[i]
		if c.prefix = between; i == 0 {
			c.prefix = first
		}
		if f == formatJSON {
			c.prefix += `"` + name + `":`
		}
	}
	return t
}

func (t *table) cell() *tableColumn {
	if t.header != "" {
		t.writeHeader()
	}
	c := &t.columns[t.next]
	t.next++
	if len(c.prefix) == 1 {
		t.out.buf = append(t.out.buf, c.prefix[0])
	} else {
		t.out.buf = append(t.out.buf, c.prefix...)
	}
	return c
}

func (t *table) writeHeader() { t.out.buf, t.header = append(t.out.buf, t.header...), "" }

func (t *table) text(text string) {
	c := t.cell()
	if text != c.last || c.escaped == nil {
		c.last, c.escaped = text, t.quote(c.escaped[:0], text)
	}
	t.out.buf = append(t.out.buf, c.escaped...)
}

func (t *table) integer(n int64) {
	t.cell()
	t.out.buf = strconv.AppendInt(t.out.buf, n, 10)
}

// score writes a score of a pattern, given in units of its last decimal place.
func (t *table) score(p *index.PatternInfo, units int64) {
	t.cell()
	if isMissing(p, units) {
		t.out.buf = append(t.out.buf, t.missing...)
		return
	}
	units, places := shown(p, units)
	t.out.buf = decimal.Append(t.out.buf, units, places)
}

func (t *table) endRow() error {
	t.out.buf, t.next = append(t.out.buf, t.ending...), 0
	return t.out.spill()
}

// close gives a table without rows its header.
func (t *table) close() error {
	t.writeHeader()
	return t.out.spill()
}

// addFormatFlag adds --format, with the first choice as its default.
func addFormatFlag(cmd *cobra.Command, choices ...format) *format {
	chosen := choices[0]
	choiceFlag(cmd, &chosen, "format", "print as `FORMAT`", choices...)
	return &chosen
}
