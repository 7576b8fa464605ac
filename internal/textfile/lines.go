package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// MaxLine bounds the bytes in a line of [Lines].
const MaxLine = 1 << 26

// EndOfFile is the Ctrl-Z that DOS tools leave after the last line.
const EndOfFile = 0x1a

// Lines reads the lines of a text, which end in LF, CRLF or CR.
type Lines struct {
	name    string
	scanner *bufio.Scanner
	line    []byte
	number  int
}

// NewLines reads r through [Decode]. Errors call the text by name.
func NewLines(name string, r io.Reader) *Lines {
	scanner := bufio.NewScanner(NewlineReader(Decode(r)))
	scanner.Buffer(make([]byte, 16<<10), MaxLine+1)
	searched := 0 // so that a long line is searched once, however it trickles in
	scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		from := searched
		searched = 0
		if i := bytes.IndexByte(data[from:], '\n'); i >= 0 {
			return from + i + 1, data[:from+i], nil
		}
		if !atEOF {
			searched = len(data)
			return 0, nil, nil
		}
		// A line that a read error cut short must not pass for a whole one.
		if last := bytes.TrimSuffix(data, []byte{EndOfFile}); len(last) > 0 && scanner.Err() == nil {
			return len(data), last, nil
		}
		return 0, nil, nil
	})
	return &Lines{name: name, scanner: scanner}
}

// Next moves to the next line, and reports whether there is one.
func (l *Lines) Next() bool {
	if !l.scanner.Scan() {
		l.line = nil
		return false
	}
	l.number++
	// Joining files leaves their marks at the starts of lines.
	l.line = bytes.TrimPrefix(l.scanner.Bytes(), []byte(Mark))
	return true
}

// Bytes returns the line without its ending. It is valid until the next call of Next.
func (l *Lines) Bytes() []byte { return l.line }

// Text returns the line without its ending, as [UTF8] reads it.
func (l *Lines) Text() string { return UTF8(l.line) }

// Number returns the number of the line, from 1.
func (l *Lines) Number() int { return l.number }

// Err returns what stopped Next, or nil at the end of the text.
func (l *Lines) Err() error {
	switch err := l.scanner.Err(); {
	case err == nil:
		return nil
	case errors.Is(err, bufio.ErrTooLong):
		return Errorf(l.name, l.number+1, "the line is longer than the limit of %d MiB", MaxLine>>20)
	default:
		return fmt.Errorf("%s: %w", l.name, err)
	}
}

// Errorf returns an error of the form "name:line: cause" for the current line.
func (l *Lines) Errorf(format string, args ...any) error {
	return Errorf(l.name, max(l.number, 1), format, args...)
}

// Errorf returns an error of the form "name:line: cause".
func Errorf(name string, line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", name, line, fmt.Errorf(format, args...))
}

// Quote returns the start of a user's text, quoted for a one-line message.
func Quote(text string) string {
	const shown = 40
	count := 0
	for i := range text {
		if count++; count > shown {
			return strconv.Quote(text[:i]) + "..."
		}
	}
	return strconv.Quote(text)
}

// FirstWord returns the first word of text, or "" if it is blank.
func FirstWord(text string) string {
	for word := range strings.FieldsSeq(text) {
		return word
	}
	return ""
}
