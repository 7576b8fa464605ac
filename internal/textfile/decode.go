// Package textfile reads text as editors and spreadsheets save it: with a
// byte-order mark, in UTF-16 or a legacy code page, and with any line ending.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Mark is the byte-order mark in UTF-8.
const Mark = "\uFEFF"

// sampleSize is how many bytes decide the encoding.
const sampleSize = 512

// Decode returns r's text without a byte-order mark, converted to UTF-8 if it
// is UTF-16 or UTF-32. Any other bytes pass through as they are. It reads the
// start of r at once; an error there is met again by the first Read.
func Decode(r io.Reader) io.Reader {
	head, r := Peek(r, sampleSize)
	wide, markSize := detect(head)
	if markSize > 0 {
		io.CopyN(io.Discard, r, int64(markSize)) // cannot fail: the mark lies in head
	}
	if wide == nil {
		return r
	}
	return wide.NewDecoder().Reader(bufio.NewReaderSize(r, 64<<10))
}

// detect returns the wide encoding that head is in, if any, and the size of its mark.
func detect(head []byte) (wide encoding.Encoding, markSize int) {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch start := string(head[:min(len(head), 4)]); {
	case strings.HasPrefix(start, Mark):
		return nil, len(Mark)
	case start == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case strings.HasPrefix(start, "\xff\xfe"):
		return little, 2
	case strings.HasPrefix(start, "\xfe\xff"):
		return big, 2
	}
	// Unmarked UTF-16 shows by the zero halves of its ASCII characters.
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch quarter := len(head) / 4; {
	case zeros[1] > quarter && zeros[0] <= zeros[1]/8:
		return little, 0
	case zeros[0] > quarter && zeros[1] <= zeros[0]/8:
		return big, 0
	}
	return nil, 0
}

// Peek returns the first n bytes of r, or fewer if it ends or fails before,
// and a reader of all of r, the failure included.
func Peek(r io.Reader, n int) (head []byte, all io.Reader) {
	var buffer bytes.Buffer
	if _, err := io.CopyN(&buffer, r, int64(n)); err != nil {
		r = failed{err}
	}
	return buffer.Bytes(), io.MultiReader(bytes.NewReader(buffer.Bytes()), r)
}

// failed is a reader that has met err, which may be io.EOF.
type failed struct{ err error }

func (f failed) Read([]byte) (int, error) { return 0, f.err }

// UTF8 returns text with each byte that is not valid UTF-8 read as
// Windows-1252, the usual legacy code page.
func UTF8(text []byte) string {
	if utf8.Valid(text) {
		return string(text)
	}
	converted := make([]byte, 0, 2*len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
				r = rune(text[0]) // unassigned bytes stay distinct
			}
		}
		converted, text = utf8.AppendRune(converted, r), text[size:]
	}
	return string(converted)
}
