package index

import (
	"io"

	"github.com/slpdb/slpdb/slp"
)

// An Input is a source of records. With Name alone it is a file, which may be
// compressed; at most one of Reader, Values and Grammar takes the file's place.
type Input struct {
	// Name is a file's path. It names a record that has no name of its own, helps
	// to guess the format, and stands in errors.
	Name string
	// Reader gives the file's content. Cancelling cannot interrupt a Read that is under way.
	Reader io.Reader
	// Values is one record of numbers, in units of the index's last decimal place.
	Values []int64
	// Grammar gives its records, without being expanded, as GrammarKind: Bytes or Numbers.
	Grammar     *slp.Grammar
	GrammarKind Kind

	// Format is fasta, fastq, bytes, numbers, slp, repair, irepair, bigrepair,
	// lzw, lz78 or lz77. If empty, it is guessed from the name and the content.
	Format string
	// Columns picks the columns of a table of numbers, by name or by number from 1.
	Columns []string
	// FilePrefix names each record STEM#NAME, after the file.
	FilePrefix bool
}
