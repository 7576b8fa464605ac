package grammarfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/slpdb/slpdb/slp"
)

// read reads a file called in. For the RePair formats, second is the file in.C.
func read(format string, first, second []byte) (*slp.Grammar, bool, error) {
	return Read(context.Background(), format, "in", bytes.NewReader(first), siblingOf(bytes.NewReader(second)))
}

func siblingOf(r io.Reader) func() (io.ReadCloser, string, error) {
	return func() (io.ReadCloser, string, error) { return io.NopCloser(r), "in.C", nil }
}

func mustRead(t testing.TB, format string, first, second []byte) (*slp.Grammar, bool) {
	t.Helper()
	g, numeric, err := read(format, first, second)
	if err != nil {
		t.Fatal(err)
	}
	if err := g.Check(); err != nil || g.NumRecords() != 1 {
		t.Fatalf("%d records, error %v", g.NumRecords(), err)
	}
	return g, numeric
}

func textOf[T slp.Symbol](g *slp.Grammar) []T {
	return slp.NewExpander[T](g).Append(nil, 0, 0, g.Len())
}

func requireBytes(t *testing.T, format string, first, second, want []byte) {
	t.Helper()
	g, numeric := mustRead(t, format, first, second)
	if got := textOf[byte](g); numeric || !bytes.Equal(got, want) {
		t.Fatalf("got %d bytes, %.60q (numeric: %v), want %d, %.60q", len(got), got, numeric, len(want), want)
	}
}

func requireError(t *testing.T, format string, first, second []byte, want string) {
	t.Helper()
	if _, _, err := read(format, first, second); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.60q: got %v, want %q", first, err, want)
	}
}

// requireSoundOrRefused is what every fuzz target asks of its input.
func requireSoundOrRefused(t *testing.T, format string, first, second []byte) {
	g, numeric, err := read(format, first, second)
	if err != nil {
		if message := err.Error(); !strings.HasPrefix(message, "in") || strings.ContainsAny(message, "\r\n") {
			t.Fatalf("the error %q is not one line that starts with the file", message)
		}
		return
	}
	if err := g.Check(); err != nil {
		t.Fatal(err)
	}
	requireRoundTrip(t, g, numeric)
}

func samples() map[string][2][]byte {
	return map[string][2][]byte{
		"slp":       {[]byte("X1 -> 'a'\nX2 -> X1 X1")},
		"lz78":      {[]byte("0 'a'\n1")},
		"lz77":      {[]byte("'a'\n1 1")},
		"lzw":       {compress([]byte("aa"), lzwOptions{maxWidth: 16})},
		"repair":    {append(words(1), 'a'), words(0, 0)},
		"irepair":   {words(9, 8, 8), words(9)},
		"bigrepair": {words(256, 'a', 'a'), words(256)},
	}
}

func TestReadPassesOnFailures(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for format, files := range samples() {
		if g, _ := mustRead(t, format, files[0], files[1]); g.Len() != 2 {
			t.Errorf("%s: the sample has %d symbols", format, g.Len())
		}
		if _, _, err := Read(cancelled, format, "in", bytes.NewReader(files[0]), nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v when cancelled", format, err)
		}
		// A cut-off gzip file ends like this, and must not pass for a short text.
		for which, file := range files {
			for size := range len(file) {
				readers := [2]io.Reader{bytes.NewReader(files[0]), bytes.NewReader(files[1])}
				readers[which] = io.MultiReader(bytes.NewReader(file[:size+1]), iotest.ErrReader(io.ErrUnexpectedEOF))
				if _, _, err := Read(t.Context(), format, "in", readers[0], siblingOf(readers[1])); err == nil {
					t.Errorf("%s: a failure after %d bytes of file %d went unnoticed", format, size+1, which)
				}
			}
		}
	}
	requireError(t, "fasta", nil, nil, `in: "fasta" is not a grammar format`)
}
