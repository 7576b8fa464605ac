package grammarfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
)

type lzwOptions struct {
	maxWidth   int
	clearEvery int  // codes between clear codes; 0 turns block mode off
	padsNine   bool // a full dictionary of 9 bits is followed by codes of 10
}

// compress writes a .Z file, a bit at a time.
func compress(text []byte, o lzwOptions) []byte {
	file, fixed := []byte{0x1f, 0x9d, byte(o.maxWidth)}, 256
	if o.clearEvery > 0 {
		file[2], fixed = file[2]|0x80, 257
	}
	width, bit, inGroup := 9, 0, 0
	put := func(code int) {
		for i := range width {
			if bit%8 == 0 {
				file = append(file, 0)
			}
			file[len(file)-1] |= byte(code>>i&1) << (bit % 8)
			bit++
		}
		inGroup++
	}
	setWidth := func(next int) {
		for inGroup%8 != 0 {
			put(0)
		}
		width = next
	}
	codes := map[string]int{}
	for count := 1; len(text) > 0; count++ {
		code, size := int(text[0]), 1
		for ; size < len(text) && codes[string(text[:size+1])] != 0; size++ {
			code = codes[string(text[:size+1])]
		}
		put(code)
		if size == len(text) {
			break
		}
		next := fixed + len(codes)
		if next == 1<<width && (width < o.maxWidth || o.padsNine) {
			setWidth(width + 1)
		}
		if next < 1<<o.maxWidth {
			codes[string(text[:size+1])] = next
		}
		if text = text[size:]; o.clearEvery > 0 && count%o.clearEvery == 0 {
			put(256)
			setWidth(9)
			clear(codes)
		}
	}
	return file
}

// testdata/squares.* are this text, compressed by ncompress 4.2.4.6.
func squares() (text []byte) {
	for i := range 2000 {
		text = fmt.Appendf(text, "%d\n", i*i)
	}
	for i := range 1200 {
		text = fmt.Appendf(text, "line %x of the second part\n", i)
	}
	return text
}

func TestLZWFromCompress(t *testing.T) {
	requireBytes(t, "lzw", readFile(t, "testdata/squares.b10.Z"), nil, squares())
	requireBytes(t, "lzw", readFile(t, "testdata/squares.b16.Z"), nil, squares())
	// The same program, at 9 bits, wrote a file that does not hold its input.
	requireError(t, "lzw", readFile(t, "testdata/overflowed.b9.Z"), nil, "-b 10 or more")
}

func TestLZWAtEveryWidth(t *testing.T) {
	text := slices.Concat(bytes.Repeat([]byte("a"), 9000), fixtures.Random(1, 150_000, "abcdefghijklmnopqrstuvwxyz0123456789\n\xff"))
	for width := 9; width <= 16; width++ {
		for _, clearEvery := range []int{0, 1001, 1<<width + 3} {
			part := text[:min(len(text), 9000+8<<width)]
			requireBytes(t, "lzw", compress(part, lzwOptions{width, clearEvery, false}), nil, part)
			if width == 9 {
				requireBytes(t, "lzw", compress(part, lzwOptions{width, clearEvery, true}), nil, part)
			}
		}
	}
}

// Every length puts the end of the file at another place near a change of width.
func TestLZWAtEveryLength(t *testing.T) {
	text := fixtures.Random(2, 900, "abcdefgh")
	for size := range text {
		for _, o := range []lzwOptions{{10, 0, false}, {10, 259, false}, {9, 0, false}, {9, 0, true}, {9, 999, false}, {9, 999, true}} {
			g, _, err := read("lzw", compress(text[:size], o), nil)
			if o.maxWidth == 9 && size < 650 && errors.Is(err, errNineBits) {
				continue // too few codes follow the full dictionary to tell their width
			}
			if err != nil || !bytes.Equal(textOf[byte](g), text[:size]) {
				t.Fatalf("%d bytes with %+v: wrong text, or error %v", size, o, err)
			}
		}
	}
}

func TestLZWCutOff(t *testing.T) {
	text := fixtures.Random(3, 3000, "abcdefgh")
	file := compress(text, lzwOptions{maxWidth: 12, clearEvery: 901})
	refused := 0
	for size := range file {
		if g, _, err := read("lzw", file[:size], nil); err != nil {
			refused++
		} else if !bytes.HasPrefix(text, textOf[byte](g)) {
			t.Fatalf("the first %d bytes give another text", size)
		}
	}
	// The other cuts leave the whole file of a shorter text.
	if refused < len(file)/2 {
		t.Errorf("only %d of %d cuts were refused", refused, len(file))
	}
}

func TestLZWErrors(t *testing.T) {
	for file, want := range map[string]string{
		"\x1f\x9d":                  "in: offset 0: the file is cut off within its header",
		"\x1f\x8b\x08":              "not a Unix compress",
		"\x1f\x9d\x91":              "not those of codes of 9 to 16 bits",
		"\x1f\x9d\x90a":             "in: offset 3: the file is cut off within a code",
		"\x1f\x9d\x90\x01\x01":      "code 257 is not defined yet",
		"\x1f\x9d\x90a\x04\x02":     "in: offset 5: code 258 is not defined yet",
		"\x1f\x9d\x90a\x00\x02\x00": "cut off after a clear code",
	} {
		requireError(t, "lzw", []byte(file), nil, want)
	}
}

func FuzzLZW(f *testing.F) {
	for _, o := range []lzwOptions{{9, 0, true}, {9, 300, false}, {16, 7, false}} {
		f.Add(compress(squares()[:700], o))
	}
	f.Fuzz(func(t *testing.T, file []byte) { requireSoundOrRefused(t, "lzw", file, nil) })
}
