// Package grammarfile reads and writes files that describe a text by a grammar
// or by Lempel-Ziv factors, without ever expanding the text. The formats are
// described in docs/grammars.md.
package grammarfile

import (
	"context"
	"fmt"
	"io"

	"github.com/slpdb/slpdb/internal/ctxio"
	"github.com/slpdb/slpdb/slp"
)

// Read returns the grammar, of one record, in a file of format slp, repair,
// irepair, bigrepair, lzw, lz78 or lz77, and whether its symbols are numbers
// and not bytes. Errors call the file by name. For the RePair formats r is the
// .R file, and sibling opens the .C file and gives its name.
func Read(ctx context.Context, format string, name string, r io.Reader, sibling func() (io.ReadCloser, string, error)) (g *slp.Grammar, numeric bool, err error) {
	var (
		rules slp.Assembler
		text  slp.ID
	)
	r = ctxio.Reader(ctx, r)
	switch format {
	case "slp":
		text, numeric, err = readText(name, r, &rules, readSLP)
	case "lz78":
		text, numeric, err = readText(name, r, &rules, readLZ78)
	case "lz77":
		text, numeric, err = readText(name, r, &rules, readLZ77)
	case "lzw":
		text, err = readLZW(name, r, &rules)
	case "repair", "irepair", "bigrepair":
		text, err = readRePair(ctx, format, name, r, sibling, &rules)
		numeric = format == "irepair"
	default:
		err = fmt.Errorf("%s: %q is not a grammar format", name, format)
	}
	if err != nil {
		return nil, false, err
	}
	rules.Record(text)
	if g, err = rules.Grammar(); err != nil {
		return nil, false, fmt.Errorf("%s: %w", name, err)
	}
	return g, numeric, nil
}

// errorAt returns an error about a place in a binary file.
func errorAt(name string, offset int64, format string, args ...any) error {
	return fmt.Errorf("%s: offset %d: %w", name, offset, fmt.Errorf(format, args...))
}
