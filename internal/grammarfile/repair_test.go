package grammarfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"slices"
	"testing"
)

func words(values ...uint32) (file []byte) {
	for _, value := range values {
		file = binary.LittleEndian.AppendUint32(file, value)
	}
	return file
}

// banana returns the files of the format repair for the text banana.
func banana() (pairs, text []byte) {
	return slices.Concat(words(3), []byte("ban"), words(1, 2, 3, 3)), words(0, 4, 1)
}

func TestRePairFormats(t *testing.T) {
	pairs, text := banana()
	requireBytes(t, "repair", pairs, text, []byte("banana"))
	requireBytes(t, "repair", words(0), nil, nil)
	requireBytes(t, "bigrepair", words(256, 'a', 'n', 256, 256), words(0xff, 257, 'a'), []byte("\xffanana"))
	g, numeric := mustRead(t, "irepair", words(1<<31-2, 0, 70000), words(1<<31-2, 5, 1<<31-2))
	if got := textOf[int64](g); !numeric || !slices.Equal(got, []int64{0, 70000, 5, 0, 70000}) {
		t.Errorf("got %v (numeric: %v)", got, numeric)
	}
}

func TestRePairErrors(t *testing.T) {
	pairs, text := banana()
	huge := words(1)
	for symbol := range uint32(62) {
		huge = append(huge, words(symbol, symbol)...)
	}
	for _, c := range []struct {
		format      string
		pairs, text []byte
		want        string
	}{
		{"repair", nil, text, "in: offset 0: the file is cut off within the alphabet's size"},
		{"repair", pairs[:6], text, "in: offset 4: the file is cut off within the alphabet"},
		{"repair", pairs[:19], text, "in: offset 15: the file is cut off within a rule"},
		{"repair", pairs[:15], text, "in.C: offset 4: symbol 4 stands for rule 1, which is not defined before it; is in cut off"},
		{"repair", pairs, text[:10], "in.C: offset 8: the file is cut off within a symbol"},
		{"repair", pairs, text[:4], "in.C: offset 4: the text ends without using rule 1 of in"},
		{"repair", words(257), nil, "an alphabet of 257 symbols does not fit the format repair"},
		{"repair", words(4, 0), nil, "the alphabet has the byte 0 twice"},
		{"bigrepair", pairs, text, "an alphabet of 3 symbols does not fit the format bigrepair"},
		{"irepair", words(1 << 31), nil, "an alphabet of -2147483648 symbols"},
		{"irepair", words(2, 0, 1, 3, 0), nil, "in: offset 12: rule 1: symbol 3 stands for rule 1"},
		{"irepair", huge, words(62), "rule 61: too large"},
		{"irepair", huge[:len(huge)-8], words(61, 61), "in.C: offset 8: too large"},
	} {
		requireError(t, c.format, c.pairs, c.text, c.want)
	}
	missing := func() (io.ReadCloser, string, error) { return nil, "in.C", fs.ErrNotExist }
	if _, _, err := Read(t.Context(), "repair", "in", bytes.NewReader(pairs), missing); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v without a .C file", err)
	}
}

func FuzzRePair(f *testing.F) {
	pairs, text := banana()
	f.Add(pairs, text)
	f.Add(words(256, 'a', 'n', 256, 256), words(257, 'a'))
	f.Fuzz(func(t *testing.T, pairs, text []byte) {
		for _, format := range []string{"repair", "irepair", "bigrepair"} {
			requireSoundOrRefused(t, format, pairs, text)
		}
	})
}
