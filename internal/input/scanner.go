package input

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"unicode"
	"unicode/utf8"

	"github.com/slpdb/slpdb/internal/textfile"
)

// MaxHeader bounds the bytes in the header of a sequence.
const MaxHeader = 1 << 24

// A scanner reads the lines of a sequence file, which may be of any length.
type scanner struct {
	name   string
	r      io.Reader
	err    error  // what ended r
	buffer []byte // read from r
	next   int    // the first byte of buffer that is not yet used
	marker int    // where the next '>' or the end of buffer is, unless below next
	line   int
}

func newScanner(name string, r io.Reader, size int) scanner {
	return scanner{name: name, r: textfile.NewlineReader(textfile.Decode(r)), buffer: make([]byte, 0, size), line: 1}
}

// ensure reads until n unused bytes are at hand, and reports whether they are.
func (s *scanner) ensure(n int) bool {
	for len(s.buffer)-s.next < n {
		if s.err != nil {
			return false
		}
		kept := copy(s.buffer, s.buffer[s.next:])
		var read int
		read, s.err = s.r.Read(s.buffer[kept:cap(s.buffer)])
		s.buffer, s.next, s.marker = s.buffer[:kept+read], 0, -1
	}
	return true
}

// failure returns the error that ended the input early, if one did.
func (s *scanner) failure() error {
	if s.err == nil || s.err == io.EOF {
		return nil
	}
	return fmt.Errorf("%s: %w", s.name, s.err)
}

// errorf reports a fault at a line, unless a failed read is what caused it.
func (s *scanner) errorf(line int, format string, args ...any) error {
	if err := s.failure(); err != nil {
		return err
	}
	return textfile.Errorf(s.name, line, format, args...)
}

// peek passes white space and blank lines, and returns the next byte, if there is one.
func (s *scanner) peek() (c byte, ok bool) {
	for s.ensure(1) {
		if c = s.buffer[s.next]; isLetter(c) || !s.skipSpace() {
			return c, true
		}
	}
	return 0, false
}

// skipSpace passes the next character if it is white space or invisible.
func (s *scanner) skipSpace() bool {
	s.ensure(utf8.UTFMax)
	rest := s.buffer[s.next:]
	r, size := utf8.DecodeRune(rest)
	switch {
	case r == '\n':
		s.line++
	case unicode.IsSpace(r), r == '\uFEFF', r == '\u200B':
	case rest[0] == 0xa0: // the no-break space of legacy code pages
	case r == textfile.EndOfFile && len(rest) == 1:
	default:
		return false
	}
	s.next += size
	return true
}

// text appends the rest of the line to dst, and moves to the next line.
func (s *scanner) text(dst []byte) ([]byte, error) {
	for s.ensure(1) {
		part, _, ended := bytes.Cut(s.buffer[s.next:], []byte{'\n'})
		if len(dst)+len(part) > MaxHeader {
			return nil, s.errorf(s.line, "the header or comment is longer than the limit of %d MiB", MaxHeader>>20)
		}
		dst = append(dst, part...)
		if s.next += len(part); ended {
			s.next++
			s.line++
			return dst, nil
		}
	}
	return dst, s.failure()
}

// A batch gathers letters into large pieces.
type batch struct {
	buffer []byte
	used   int
	total  int64 // letters added, flushed or not
	take   func([]byte) error
}

func (b *batch) flush() error {
	piece := b.buffer[:b.used]
	if b.used = 0; len(piece) == 0 {
		return nil
	}
	return b.take(piece)
}

// letters adds the rest of the line to b, without white space, and moves to the
// next line. In a sequence a '>' is a fault, since it is a header run into the letters.
func (s *scanner) letters(b *batch, sequence bool) error {
	for s.ensure(1) {
		end := len(s.buffer)
		if sequence {
			end = s.findMarker()
		}
		n := copyLetters(b.buffer[b.used:], s.buffer[s.next:end])
		b.used += n
		b.total += int64(n)
		s.next += n
		switch {
		case b.used == len(b.buffer):
			if err := b.flush(); err != nil {
				return err
			}
		case s.next == len(s.buffer):
		case s.buffer[s.next] == '\n':
			s.next++
			s.line++
			return nil
		case s.next == end:
			return s.errorf(s.line, `">" in the middle of a sequence; if files were joined here, start a new line before it`)
		case !s.skipSpace():
			_, size := utf8.DecodeRune(s.buffer[s.next:])
			return s.errorf(s.line, "%+q is not a printable ASCII letter; remove it, or pass --input-format bytes", s.buffer[s.next:s.next+size])
		}
	}
	return s.failure()
}

// plainLines adds to b the lines ahead that are all letters and lie whole in
// the buffer. It is a shortcut past peek and letters for wrapped sequences.
func (s *scanner) plainLines(b *batch) {
	src, dst := s.buffer[s.next:s.findMarker()], b.buffer[b.used:]
	var read, written int
	for read < len(src) && !isComment(src[read]) {
		n := copyLetters(dst[written:], src[read:])
		if read+n == len(src) || src[read+n] != '\n' {
			break
		}
		read, written = read+n+1, written+n
	}
	s.next += read
	s.line += read - written
	b.used += written
	b.total += int64(written)
}

func (s *scanner) findMarker() int {
	if s.marker < s.next {
		s.marker = len(s.buffer)
		if i := bytes.IndexByte(s.buffer[s.next:], '>'); i >= 0 {
			s.marker = s.next + i
		}
	}
	return s.marker
}

func isLetter(c byte) bool { return c > ' ' && c <= '~' }

const (
	ones     = 0x0101010101010101
	highBits = 0x80 * ones
)

// nonLetters sets the high bit of the first byte of word that is no letter, and of none before it.
func nonLetters(word uint64) uint64 { return (word - '!'*ones) | (word + ones) }

// copyLetters copies the letters that start src, as far as they fit, and
// returns their number. It may write to the rest of dst.
func copyLetters(dst, src []byte) (n int) {
	size := min(len(dst), len(src))
	le := binary.LittleEndian
	for ; n <= size-64; n += 64 {
		block := (*[64]byte)(src[n:])
		*(*[64]byte)(dst[n:]) = *block
		front := nonLetters(le.Uint64(block[0:])) | nonLetters(le.Uint64(block[8:])) |
			nonLetters(le.Uint64(block[16:])) | nonLetters(le.Uint64(block[24:]))
		back := nonLetters(le.Uint64(block[32:])) | nonLetters(le.Uint64(block[40:])) |
			nonLetters(le.Uint64(block[48:])) | nonLetters(le.Uint64(block[56:]))
		if (front|back)&highBits == 0 {
			continue
		}
		i := 0
		if front&highBits == 0 {
			i = 32
		}
		for ; ; i += 8 {
			if found := nonLetters(le.Uint64(block[i&56:])) & highBits; found != 0 {
				return n + i + bits.TrailingZeros64(found)/8
			}
		}
	}
	for ; n < size && isLetter(src[n]); n++ {
		dst[n] = src[n]
	}
	return n
}
