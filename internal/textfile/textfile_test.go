package textfile

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func readAll(r io.Reader) (all []string, err error) {
	lines := NewLines("t", r)
	for lines.Next() {
		all = append(all, lines.Text())
	}
	return all, lines.Err()
}

func TestEverySavedFormGivesTheSameLines(t *testing.T) {
	want := []string{">café €", "", "ACGT "}
	for name, form := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"marked UTF-8":      unicode.UTF8BOM,
		"Windows-1252":      charmap.Windows1252,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"unmarked UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"unmarked UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, newline := range []string{"\n", "\r\n", "\r"} {
			for _, end := range []string{"", newline, newline + "\x1a"} {
				saved, err := form.NewEncoder().String(strings.Join(want, newline) + end)
				if err != nil {
					t.Fatal(err)
				}
				if got, err := readAll(strings.NewReader(saved)); err != nil || !slices.Equal(got, want) {
					t.Errorf("%s, %q, ending %q: got %q, %v", name, newline, end, got, err)
				}
			}
		}
	}
}

func TestUTF8KeepsWhatIsValid(t *testing.T) {
	if got := UTF8([]byte("é\x80\x81\xe9")); got != "é€\u0081é" {
		t.Errorf("got %q", got)
	}
}

func TestReadErrorDropsThePartialLine(t *testing.T) {
	broken := errors.New("broken")
	got, err := readAll(io.MultiReader(strings.NewReader("12\n3"), iotest.ErrReader(broken)))
	if !slices.Equal(got, []string{"12"}) || !errors.Is(err, broken) || err.Error() != "t: broken" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLineLimit(t *testing.T) {
	_, err := readAll(strings.NewReader("a\n" + strings.Repeat("x", MaxLine+1)))
	if err == nil || err.Error() != "t:2: the line is longer than the limit of 64 MiB" {
		t.Errorf("got %v", err)
	}
}

func TestQuoteShortens(t *testing.T) {
	if got, want := Quote("\n"+strings.Repeat("é", 50)), `"\n`+strings.Repeat("é", 39)+`"...`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzLines(f *testing.F) {
	f.Add("a\r\r\nb\n\rc\r")
	f.Add("\xff\xfea\x00\r\x00")
	f.Fuzz(func(t *testing.T, text string) {
		want := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, _ := io.ReadAll(NewlineReader(r)); string(got) != want {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
		lines, err := readAll(strings.NewReader(text))
		if all := strings.Join(lines, ""); err != nil || strings.ContainsAny(all, "\r\n") || strings.ToValidUTF8(all, "") != all {
			t.Fatalf("got %q, %v", lines, err)
		}
	})
}
