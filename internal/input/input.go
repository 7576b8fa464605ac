// Package input turns a user's file into records: it unpacks the file, guesses
// its format and streams the content to a [Sink].
package input

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/internal/ctxio"
	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// Kind says what a record's symbols are.
type Kind int

const (
	Sequences Kind = iota // printable ASCII letters, in the case given
	Bytes                 // raw bytes
	Numbers               // integers, or decimals as fixed point
)

// MaxDecimals is the most decimal places that leave an int64 a whole digit.
const MaxDecimals = 18

// Options say how to read a file.
type Options struct {
	// Format is one of [Formats], or "" to guess.
	Format string
	// Columns picks a table's columns, by name or by number from 1.
	Columns []string
	// Decimals is the number of decimal places: values are multiplied by 10^Decimals.
	Decimals int
}

// A Sink takes records. Each is either Begin, any number of calls of Bytes or
// Numbers, and End; or one call of Grammar. The slices are reused after each
// call, and the sink may change them. After an error, End may not come.
type Sink interface {
	// Begin starts a record. Only sequences have a header: the line after its marker.
	Begin(kind Kind, name, header string) error
	Bytes(p []byte) error
	Numbers(p []int64) error
	End() error
	Grammar(kind Kind, name string, g *slp.Grammar) error
}

// ReadAs starts the notice that lists the formats of some summaries.
const ReadAs = "read the input as "

// A Summary says how a file was read.
type Summary struct {
	Format      string   // one of [Formats]
	Compression string   // "gzip", "zstd", "xz", "bzip2" or ""
	Notices     []string // for the user, one line each
}

// Formats returns the names of the formats.
func Formats() []string {
	return []string{"fasta", "fastq", "bytes", "numbers", "slp", "repair", "irepair", "bigrepair", "lzw", "lz78", "lz77"}
}

// Validate reports options that no file could be read with.
func (o Options) Validate() error {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return fmt.Errorf("unknown input format %q; use one of %s", o.Format, strings.Join(Formats(), ", "))
	}
	if o.Decimals < 0 || o.Decimals > MaxDecimals {
		return fmt.Errorf("--decimals must be from 0 to %d, not %d", MaxDecimals, o.Decimals)
	}
	return nil
}

// file is one call of Read.
type file struct {
	name    string
	options Options
	sink    Sink
	summary Summary
}

// Read passes the records in r to sink. The name is the file's path, or "-"
// for standard input; it is opened only to find the .C file of a RePair
// grammar. The sink's errors are returned as they are.
func Read(ctx context.Context, name string, r io.Reader, options Options, sink Sink) (Summary, error) {
	if err := options.Validate(); err != nil {
		return Summary{}, err
	}
	f := &file{name: name, options: options, sink: sink}
	r, f.summary.Compression = decompress.Open(name, ctxio.Reader(ctx, r))
	if f.summary.Compression != "" {
		ahead, stop := readAhead(ctx, r)
		defer stop()
		r = ctxio.Reader(ctx, ahead)
	}
	err := f.read(ctx, r)
	return f.summary, err
}

func (f *file) read(ctx context.Context, r io.Reader) error {
	head, r := textfile.Peek(r, sampleSize)
	if f.summary.Format = f.options.Format; f.summary.Format == "" {
		f.summary.Format = f.guess(head)
	}
	if len(f.options.Columns) > 0 && f.summary.Format != "numbers" {
		return fmt.Errorf("%s: --column is for tables of numbers, and this is read as %s", f.name, f.summary.Format)
	}
	switch f.summary.Format {
	case "fasta":
		return f.readSequences(r, len(head), (*sequenceReader).fasta)
	case "fastq":
		f.summary.Notices = append(f.summary.Notices, "FASTQ qualities are not stored")
		return f.readSequences(r, len(head), (*sequenceReader).fastq)
	case "bytes":
		return f.readBytes(r, len(head))
	case "numbers":
		return f.readNumbers(r, head)
	}
	return f.readGrammar(ctx, r)
}

// recordName names a record that the file gives no name.
func (f *file) recordName() string { return textfile.UTF8([]byte(f.name)) }

func (f *file) noticef(format string, args ...any) {
	f.summary.Notices = append(f.summary.Notices, f.name+": "+fmt.Sprintf(format, args...))
}

// bufferSize spares a file that fits in its sample the cost of a large buffer.
func bufferSize(sampled int) int {
	if sampled < sampleSize {
		return sampled + 64
	}
	return pieceSize
}

func (f *file) readBytes(r io.Reader, sampled int) error {
	if err := f.sink.Begin(Bytes, f.recordName(), ""); err != nil {
		return err
	}
	buffer := make([]byte, bufferSize(sampled))
	for {
		n, readErr := fill(r, buffer)
		if readErr != nil && readErr != io.EOF {
			return fmt.Errorf("%s: %w", f.name, readErr)
		}
		if n > 0 {
			if err := f.sink.Bytes(buffer[:n]); err != nil {
				return err
			}
		}
		if readErr == io.EOF {
			return f.sink.End()
		}
	}
}
