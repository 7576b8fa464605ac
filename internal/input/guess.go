package input

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/textfile"
)

// sampleSize is how many bytes of content the guess sees.
const sampleSize = 64 << 10

// extension returns the extension behind that of any compression, in lower case.
func extension(name string) string {
	return strings.ToLower(filepath.Ext(decompress.TrimExtension(name)))
}

// formatOf returns the format that an extension stands for, or "".
func formatOf(extension string) string {
	switch extension {
	case ".fa", ".fasta", ".fna", ".faa", ".ffn", ".frn", ".fas", ".mfa", ".afa":
		return "fasta"
	case ".fq", ".fastq":
		return "fastq"
	case ".csv", ".tsv", ".ints":
		return "numbers"
	case ".slp":
		return "slp"
	}
	return ""
}

// Stem returns a file's name without its folder and the extensions of its
// compression and format. Any other dot stays, as in "GCF_000005845.2".
func Stem(name string) string {
	stem := filepath.Base(name)
	trim := func(shorter string) {
		if shorter != "" {
			stem = shorter
		}
	}
	trim(decompress.TrimExtension(stem))
	trim(strings.TrimSuffix(stem, ".Z"))
	suffix := strings.ToLower(filepath.Ext(stem))
	if formatOf(suffix) != "" || slices.Contains([]string{".txt", ".seq", ".fsa", ".r", ".lz77", ".lz78"}, suffix) {
		trim(strings.TrimSuffix(stem, filepath.Ext(stem)))
	}
	return textfile.UTF8([]byte(stem))
}

// guess returns the format of the file whose content starts with head.
func (f *file) guess(head []byte) string {
	const lzwMagic = "\x1f\x9d"
	if bytes.HasPrefix(head, []byte(lzwMagic)) {
		if f.name == "-" || extension(f.name) == ".z" {
			if formatOf(extension(strings.TrimSuffix(f.name, filepath.Ext(f.name)))) != "" {
				f.noticef("a .Z file is read as bytes; to read the records in it, unpack it first")
			}
			return "lzw"
		}
		f.noticef("read as bytes; if it is a Unix compress file, pass --input-format lzw")
	} else if filepath.Ext(f.name) == ".Z" && f.summary.Compression == "" {
		return "lzw" // and so refused, as damaged
	}
	named := formatOf(extension(f.name))
	if named == "numbers" || named == "slp" {
		return named
	}
	lines := contentLines(head)
	var marker byte
	if len(lines) > 0 {
		marker = lines[0][0]
	}
	switch {
	case marker == '>' && (named != "" || looksLikeFASTA(lines)):
		return "fasta"
	case marker == '@' && (named != "" || looksLikeFASTQ(lines, len(head) == sampleSize)):
		return "fastq"
	case named != "":
		return named
	case len(f.options.Columns) > 0 || f.options.Decimals > 0:
		return "numbers"
	case bytes.HasPrefix(head, []byte{'>'}):
		f.noticef("read as bytes, since it does not look like sequences; if it is FASTA, pass --input-format fasta")
	}
	return "bytes"
}

// contentLines returns the lines of a sample that are neither blank nor comments, trimmed.
func contentLines(head []byte) (lines [][]byte) {
	text, _ := io.ReadAll(textfile.Decode(bytes.NewReader(head))) // reading memory cannot fail
	for line := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = bytes.Trim(line, " \t\x1a"+textfile.Mark)
		if len(line) > 0 && !isComment(line[0]) {
			lines = append(lines, line)
		}
	}
	return lines
}

func isComment(first byte) bool { return first == ';' || first == '#' }

// looksLikeFASTA tells sequences from a text that starts with a quotation.
func looksLikeFASTA(lines [][]byte) bool {
	var sequence, prose int
	var quoted bool
	for _, line := range lines {
		switch {
		case line[0] == '>':
			quoted = len(line) == 1 || line[1] == ' ' || line[1] == '>'
		case looksLikeSequence(line, quoted && sequence == 0):
			sequence += len(line)
		default:
			prose += len(line)
		}
	}
	return sequence > 9*prose
}

// looksLikeFASTQ checks the first record, of which a partial sample may show only letters.
func looksLikeFASTQ(lines [][]byte, partial bool) bool {
	for _, line := range lines[1:] {
		if line[0] == '+' {
			return len(line) == 1 || bytes.HasPrefix(lines[0][1:], line[1:])
		}
		if !looksLikeSequence(line, false) {
			return false
		}
	}
	return partial && len(lines) > 1
}

// looksLikeSequence tells a line of nucleotides or amino acids from one of
// words. After a quotation, a short word is not taken for a peptide.
func looksLikeSequence(line []byte, afterQuote bool) bool {
	const block, shortWord = 10, 20
	var bases, letters, lower, digits, others int
	for _, c := range line {
		switch upper := c &^ 0x20; {
		case upper-'A' < 26:
			letters++
			lower += int(c >> 5 & 1)
			if upper == 'A' || upper == 'C' || upper == 'G' || upper == 'T' || upper == 'U' || upper == 'N' {
				bases++
			}
		case c-'0' < 10:
			digits++
		case strings.IndexByte("-_*.?~ \t", c) < 0:
			others++
		}
	}
	if bases > 9*(letters-bases+others) && bases >= digits {
		return true
	}
	words := bytes.Fields(line)
	if others+digits > 0 {
		return false
	}
	for _, word := range words[:len(words)-1] {
		if len(word) < block {
			return false
		}
	}
	capitalised := lower > 0 && lower == letters-1 && line[0] < 'a'
	return len(line) >= shortWord || !afterQuote && !capitalised
}
