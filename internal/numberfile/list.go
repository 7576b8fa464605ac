// Package numberfile reads lists and tables of numbers, exactly.
package numberfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/textfile"
)

// MaxValueSize bounds the bytes that a number in a list is written with.
const MaxValueSize = 1 << 10

// Yield takes a number with its column among those read, from 0, and its line.
// An error stops the reading, and is returned as it is.
type Yield func(column, line int, n decimal.Number) error

// List reads numbers that are parted by white space or commas, on lines of any
// length. A comment runs from '#', or from ';' at a line's start, to its end.
func List(name string, r io.Reader, yield Yield) error {
	l := &list{name: name, yield: yield, line: 1}
	source := bufio.NewReaderSize(textfile.NewlineReader(textfile.Decode(r)), 32<<10)
	for {
		text, readErr := source.ReadSlice('\n')
		if err := l.scan(text); err != nil {
			return err
		}
		switch readErr {
		case nil, bufio.ErrBufferFull:
		case io.EOF:
			l.word = bytes.TrimSuffix(l.word, []byte{textfile.EndOfFile})
			return l.endWord()
		default:
			return fmt.Errorf("%s: %w", name, readErr)
		}
	}
}

type list struct {
	name  string
	yield Yield
	line  int
	word  []byte

	inComment  bool
	inLine     bool // the line has had a value
	afterValue bool // so a comma may come
}

func (l *list) scan(text []byte) error {
	for _, c := range text {
		switch {
		case l.inComment && c != '\n':
		case c == ';' && !l.inLine:
			l.inComment = true
		case c == ',' || c == ' ' || c >= '\t' && c <= '\r':
			if err := l.separate(c); err != nil {
				return err
			}
		case len(l.word) == MaxValueSize && l.word[0] == '#': // the rest of a long comment
		case len(l.word) == MaxValueSize:
			return textfile.Errorf(l.name, l.line, "%s is longer than the limit of %d bytes for a number", textfile.Quote(string(l.word)), MaxValueSize)
		default:
			l.word, l.inLine = append(l.word, c), true
		}
	}
	return nil
}

func (l *list) separate(c byte) error {
	if err := l.endWord(); err != nil {
		return err
	}
	switch c {
	case ',':
		if l.inComment {
			break
		}
		if !l.afterValue {
			return textfile.Errorf(l.name, l.line, "a value is missing before a comma; fill it in or remove the comma")
		}
		l.afterValue = false
	case '\n':
		l.line++
		l.inComment, l.inLine = false, false
	}
	return nil
}

func (l *list) endWord() error {
	if len(l.word) == 0 {
		return nil
	}
	word := string(l.word)
	l.word = l.word[:0]
	n, err := decimal.Parse(word)
	if errors.Is(err, decimal.ErrSyntax) {
		word = trim(strings.TrimPrefix(textfile.UTF8([]byte(word)), textfile.Mark))
		// A spreadsheet's #N/A is a missing value, not a comment.
		if l.inComment = strings.HasPrefix(word, "#") && !isExcelError(word); l.inComment || word == "" {
			return nil
		}
		if len(word) > 2 && word[0] == '"' && word[len(word)-1] == '"' {
			word = word[1 : len(word)-1]
		}
		n, err = decimal.Parse(word)
	}
	if err == nil {
		l.afterValue = true
		return l.yield(0, l.line, n)
	}
	if errors.Is(err, decimal.ErrRange) {
		return textfile.Errorf(l.name, l.line, "%w", err)
	}
	return textfile.Errorf(l.name, l.line, "%w; a list holds only numbers, parted by white space or commas", err)
}

// IsTable reports whether a file should be read as a table rather than as a
// list, from its name and the start of its content. A single line of numbers
// is a list; so are lines that do not form columns, unless named as a table.
func IsTable(name string, head []byte) bool {
	extension := strings.ToLower(filepath.Ext(name))
	if extension == ".ints" {
		return false
	}
	var widths []int // of the lines that hold numbers
	var total, last int
	err := List(name, bytes.NewReader(head), func(_, line int, _ decimal.Number) error {
		if line != last {
			widths, last = append(widths, 0), line
		}
		widths[len(widths)-1]++
		total++
		return nil
	})
	// The sample may end inside a number, so a late fault counts for nothing.
	const enough = 1000
	if err != nil && total < enough {
		return true
	}
	if extension == ".csv" || extension == ".tsv" {
		return len(widths) != 1
	}
	return len(widths) > 1 && widths[0] > 1 && widths[0] == widths[1]
}
