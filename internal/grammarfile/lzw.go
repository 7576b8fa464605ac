package grammarfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/slpdb/slpdb/slp"
)

// The layout of a Unix compress file.
const (
	lzwMagic      = "\x1f\x9d"
	lzwHeaderSize = 3
	lzwWidthMask  = 0x1f // of the header's last byte: the greatest width of a code
	lzwBlockMode  = 0x80 // of that byte: lzwClear is in use
	lzwMinWidth   = 9
	lzwMaxWidth   = 16
	lzwClear      = 256 // the code that empties the dictionary
	lzwGroup      = 8   // codes are written this many at a time
)

var errNineBits = errors.New("versions of compress disagree on what this 9-bit file holds; compress the original with -b 10 or more")

// A phrase is an entry of the dictionary: an earlier phrase and one more byte.
type phrase struct {
	prefix      slp.ID
	rule        slp.ID // Empty until the phrase is used, as most never are
	first, last byte
}

// readLZW reads a Unix compress file, in at most two rules a code.
func readLZW(name string, r io.Reader, rules *slp.Assembler) (slp.ID, error) {
	codes := &codeReader{r: bufio.NewReaderSize(r, 64<<10), width: lzwMinWidth}
	text, err := codes.readPhrases(rules)
	if err != nil {
		return slp.Empty, errorAt(name, codes.offset(), "%w", err)
	}
	return rules.Concat(text...), nil
}

// A codeReader unpacks codes, lowest bit first.
type codeReader struct {
	r     *bufio.Reader
	width int

	group      [lzwMaxWidth + 2]byte // with room to load three bytes at any code
	start      int64                 // the group's offset in the file
	used, size int                   // of the group, in bits
}

func (c *codeReader) offset() int64 { return c.start + int64(c.used/8) }

func (c *codeReader) readHeader() (maxWidth int, blockMode bool, err error) {
	var header [lzwHeaderSize]byte
	_, err = io.ReadFull(c.r, header[:])
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return 0, false, errors.New("the file is cut off within its header")
	}
	if err != nil {
		return 0, false, err
	}
	flags := header[len(lzwMagic)]
	maxWidth = int(flags & lzwWidthMask)
	switch {
	case string(header[:len(lzwMagic)]) != lzwMagic:
		return 0, false, errors.New("not a Unix compress (.Z) file, which starts with the bytes 1f 9d")
	case maxWidth < lzwMinWidth || maxWidth > lzwMaxWidth || flags&^(lzwWidthMask|lzwBlockMode) != 0:
		return 0, false, fmt.Errorf("the header's flags, %#02x, are not those of codes of 9 to 16 bits", flags)
	}
	c.start = lzwHeaderSize
	return maxWidth, flags&lzwBlockMode != 0, nil
}

// readPhrases returns the rule of each code in the file.
func (c *codeReader) readPhrases(rules *slp.Assembler) ([]slp.ID, error) {
	maxWidth, blockMode, err := c.readHeader()
	if err != nil {
		return nil, err
	}
	fixed := lzwClear
	if blockMode {
		fixed++
	}
	dictionary := make([]phrase, fixed, 1<<maxWidth)
	for b := range dictionary[:lzwClear] {
		dictionary[b] = phrase{prefix: slp.Empty, rule: slp.Empty, first: byte(b), last: byte(b)}
	}
	var (
		text     []slp.ID
		previous *phrase // nil at the start and after lzwClear
		widest   int     // of the codes to come, or 0 while it is not known
	)
	if maxWidth > lzwMinWidth {
		widest = maxWidth
	}
	for rules.Err() == nil {
		full := len(dictionary) == 1<<c.width
		if full && widest == 0 {
			if widest, err = c.widestOfNine(); err != nil {
				return nil, err
			}
		}
		if full && c.width < widest {
			c.setWidth(c.width + 1)
		}
		code, err := c.next()
		switch {
		case err == io.EOF && previous == nil && len(text) > 0:
			return nil, errors.New("the file is cut off after a clear code")
		case err == io.EOF:
			return text, nil
		case err != nil:
			return nil, err
		case code == 0 && full && widest == lzwMinWidth:
			// ncompress 4.2 adds a 513th phrase, and writes its code as 0 with a stray bit.
			return nil, errNineBits
		case code == lzwClear && blockMode:
			dictionary, previous = dictionary[:fixed], nil
			c.setWidth(lzwMinWidth)
			continue
		}
		grows := previous != nil && len(dictionary) < cap(dictionary)
		if grows {
			dictionary = append(dictionary, phrase{prefix: previous.rule, rule: slp.Empty, first: previous.first})
		}
		if code >= len(dictionary) {
			return nil, fmt.Errorf("code %d is not defined yet; the file is damaged", code)
		}
		current := &dictionary[code]
		if grows {
			dictionary[len(dictionary)-1].last = current.first
		}
		if current.rule == slp.Empty {
			current.rule = rules.Concat(current.prefix, rules.Terminal(int64(current.last)))
		}
		text, previous = append(text, current.rule), current
	}
	return nil, rules.Err()
}

// widestOfNine tells how a 9-bit file goes on once its dictionary is full: some
// programs keep to 9 bits, while others pad the same codes to 10.
func (c *codeReader) widestOfNine() (int, error) {
	const padded, enough = lzwMinWidth + 1, 32
	ahead, err := c.r.Peek(enough * padded / 8)
	if err != nil && err != io.EOF {
		return 0, err
	}
	count := len(ahead) * 8 / padded
	for bit := padded - 1; bit < count*padded; bit += padded {
		if ahead[bit/8]>>(bit%8)&1 != 0 {
			return lzwMinWidth, nil
		}
	}
	switch {
	case count <= 1: // both ways give the same
		return lzwMinWidth, nil
	case count < enough:
		return 0, errNineBits
	}
	return padded, nil
}

// setWidth changes the width of codes. What is left of the group is padding.
func (c *codeReader) setWidth(width int) { c.width, c.used = width, c.size }

// next returns the next code, or io.EOF.
func (c *codeReader) next() (int, error) {
	if c.used == c.size {
		if err := c.fill(); err != nil {
			return 0, err
		}
	}
	at := c.group[c.used/8:]
	code := (int(at[0]) | int(at[1])<<8 | int(at[2])<<16) >> (c.used % 8) & (1<<c.width - 1)
	if left := c.size - c.used; left < c.width {
		// A whole file ends by filling up its last byte with zeros.
		if left >= 8 || code != 0 {
			return 0, errors.New("the file is cut off within a code")
		}
		return 0, io.EOF
	}
	c.used += c.width
	return code, nil
}

func (c *codeReader) fill() error {
	// Unlike io.ReadFull, Peek keeps a short file apart from a failed decompressor.
	group, err := c.r.Peek(c.width * lzwGroup / 8)
	c.start, c.used, c.size = c.start+int64(c.size/8), 0, 8*len(group)
	if err != nil && err != io.EOF {
		return err
	}
	clear(c.group[copy(c.group[:], group):])
	_, err = c.r.Discard(len(group))
	return err
}
