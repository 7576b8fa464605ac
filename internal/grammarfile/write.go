package grammarfile

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/slpdb/slpdb/slp"
)

// Any first lines of a grammar are a grammar too, so only these two comments
// show that an exported file is whole.
const (
	exportStart = "# slpdb grammar"
	exportEnd   = "# end of grammar"
)

const (
	// maxParts bounds the right sides that join records, to keep lines short.
	maxParts = 1000
	// pollEvery is the number of lines between looks at the context.
	pollEvery = 1 << 12
)

// Write prints g in the slp format, with terminals as numbers or as quoted
// bytes. Several records become one text, and a comment gives the name and rule
// of each. Like any reader of a stored grammar, it must run under column.Catch.
func Write(ctx context.Context, w io.Writer, g *slp.Grammar, numeric bool, names func(record int) string) error {
	if low, high := g.SymbolRange(); !numeric && (low < 0 || high > 255) {
		return fmt.Errorf("symbols from %d to %d are not bytes", low, high)
	}
	p := &printer{ctx: ctx, w: bufio.NewWriterSize(w, 64<<10)}
	p.print([]byte(exportStart))
	for _, rule := range g.Rules() {
		if p.err != nil {
			return p.err
		}
		if symbol, ok := rule.Terminal(); ok {
			p.terminal(symbol, numeric)
		} else {
			p.concat(rule.Left, rule.Right)
		}
	}
	if g.Len() == 0 && numeric {
		p.terminal(0, numeric) // unused, but it tells the kind of text
	}
	// The last rule of a lone record is its root, since it uses all the others.
	if g.NumRecords() != 1 || g.Len() == 0 {
		p.joinRecords(g, names)
	}
	p.print([]byte(exportEnd))
	if p.err != nil {
		return p.err
	}
	return p.w.Flush()
}

// A printer prints rules under the names X1, X2, ..., until the first failure.
type printer struct {
	ctx   context.Context
	w     *bufio.Writer
	next  slp.ID
	lines int
	line  []byte
	err   error
}

func (p *printer) joinRecords(g *slp.Grammar, names func(record int) string) {
	roots := make([]slp.ID, g.NumRecords())
	for i := 0; i < len(roots) && p.err == nil; i++ {
		if roots[i], _ = g.Record(i); roots[i] == slp.Empty {
			roots[i] = p.concat()
		}
		line := append(appendName(append(p.line[:0], "# "...), roots[i]), " is record "...)
		p.print(strconv.AppendQuote(line, names(i)))
	}
	for len(roots) > maxParts {
		var groups []slp.ID
		for group := range slices.Chunk(roots, maxParts) {
			groups = append(groups, p.concat(group...))
		}
		roots = groups
	}
	p.concat(roots...)
}

func (p *printer) terminal(symbol int64, numeric bool) {
	line := append(p.startRule(), ' ')
	if numeric {
		p.print(strconv.AppendInt(line, symbol, 10))
	} else {
		p.print(appendQuoted(line, byte(symbol)))
	}
}

func (p *printer) concat(parts ...slp.ID) slp.ID {
	line := p.startRule()
	for _, part := range parts {
		line = appendName(append(line, ' '), part)
	}
	if len(parts) == 0 {
		line = append(line, " ''"...)
	}
	p.print(line)
	return p.next - 1
}

func (p *printer) startRule() []byte {
	p.next++
	return append(appendName(p.line[:0], p.next-1), " ->"...)
}

func (p *printer) print(line []byte) {
	p.line = append(line, '\n')
	if p.err == nil && p.lines%pollEvery == 0 {
		p.err = p.ctx.Err()
	}
	if p.lines++; p.err == nil {
		_, p.err = p.w.Write(p.line)
	}
}

func appendName(dst []byte, id slp.ID) []byte {
	return strconv.AppendInt(append(dst, 'X'), int64(id)+1, 10)
}
