package input

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"

	"github.com/slpdb/slpdb/slp"
)

// transcript is a sink that writes each record as <name|header|content>.
type transcript struct {
	strings.Builder
}

func (t *transcript) Begin(_ Kind, name, header string) error {
	fmt.Fprintf(t, "<%s|%s|", name, header)
	return nil
}

func (t *transcript) Bytes(p []byte) error {
	t.Write(p)
	clear(p) // as a sink may
	return nil
}

func (t *transcript) Numbers(p []int64) error {
	for _, value := range p {
		fmt.Fprintf(t, "%d ", value)
	}
	clear(p)
	return nil
}

func (t *transcript) End() error { return t.WriteByte('>') }

func (t *transcript) Grammar(_ Kind, name string, g *slp.Grammar) error {
	fmt.Fprintf(t, "<%s|%d symbols>", name, g.Len())
	return nil
}

func read(name, content string, options Options) (string, Summary, error) {
	var sink transcript
	summary, err := Read(context.Background(), name, strings.NewReader(content), options, &sink)
	return sink.String(), summary, err
}

// check compares a file's records with want, or else finds want at the start of its error.
func check(t *testing.T, name, content string, options Options, want string) {
	t.Helper()
	got, _, err := read(name, content, options)
	if err != nil && (want == "" || !strings.HasPrefix(err.Error(), want)) || err == nil && got != want {
		t.Errorf("%s %.80q: got %.200q, %v; want %.200q", name, content, got, err, want)
	}
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	io.WriteString(w, content)
	w.Close()
	return packed.String()
}

const lzwSample = "\x1f\x9d\x90\x61\xc4\x00" // "ab"

func TestGuess(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"x.FASTA.GZ", gzipped(">a\n"), "fasta"},
		{"x.fa", "@r\nAC\n+\nII\n", "fastq"},
		{"x.Fq", "", "fastq"},
		{"-", gzipped("\n; remark\n> a b\nACGT acgt\n"), "fasta"},
		{"-", ">p\nMKLLFPEEQ*\n", "fasta"},
		{"-", "> p\nMKLLFPEEQW MKLLFPEEQW MK\n", "fasta"},
		{"-", ">gap\n----\n>e\n", "fasta"},
		{"-", "\xff\xfe>\x00a\x00\n\x00A\x00", "fasta"},
		{"-", "@r x\nAC\nGT\n+r x\nIIII\n", "fastq"},
		{"-", "@long\n" + strings.Repeat("A", sampleSize) + "\n+\n" + strings.Repeat("I", sampleSize), "fastq"},
		{"x.md", "> To be or not\n> to be\n\nThat is the question\n", "bytes"},
		{"x.md", "> only a quotation\n", "bytes"},
		{"mail", "> Lunch?\nok\n", "bytes"},
		{"mail", ">Lunch?\nSure\n", "bytes"},
		{"mail", ">From here\nSee you at 10, then.\n", "bytes"},
		{"x.bat", "@echo off\ndir\n", "bytes"},
		{"x.diff", "@@ -1 +1 @@\n-a\n+b\n", "bytes"},
		{"x.txt", "1 2 3\n", "bytes"},
		{"x.bin", lzwSample, "bytes"},
		{"x.CSV.gz", gzipped("v\n1\n"), "numbers"},
		{"x.slp", "X -> 'a'\n", "slp"},
		{"x.txt.Z", lzwSample, "lzw"},
		{"-", lzwSample, "lzw"},
	} {
		if _, summary, err := read(c.name, c.content, Options{}); summary.Format != c.want || err != nil {
			t.Errorf("%s %.40q: read as %s, %v; want %s", c.name, c.content, summary.Format, err, c.want)
		}
	}
}

func TestStem(t *testing.T) {
	for name, want := range map[string]string{
		"a/b/x.fa": "x", "x.v2.FASTQ.GZ": "x.v2", "GCF_0058.2": "GCF_0058.2", "x.txt.Z": "x", ".fa": ".fa", "x.gz": "x", "-": "-",
	} {
		if got := Stem(name); got != want {
			t.Errorf("Stem(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestBytesStayUntouched(t *testing.T) {
	raw := strings.Repeat("\xef\xbb\xbf>a\r\n\x00\xff \x1a", pieceSize/4)
	check(t, "x", raw, Options{}, "<x||"+raw+">")
	check(t, "x.fa", gzipped(raw), Options{Format: "bytes"}, "<x.fa||"+raw+">")
	check(t, "x", "", Options{}, "<x||>")
}

func TestOptionsAreChecked(t *testing.T) {
	check(t, "x", "", Options{Format: "fast"}, `unknown input format "fast"`)
	check(t, "x", "", Options{Decimals: 19}, "--decimals must be from 0 to 18")
	check(t, "x.fa", ">a\n", Options{Columns: []string{"1"}}, "x.fa: --column is for tables")
}

func TestCutOffStreams(t *testing.T) {
	for name, unit := range map[string]string{"x": "text", "x.fa": ">a\nAC\n", "x.fq": "@r\nAC\n+\nII\n", "x.ints": "12 ", "x.csv": "a,12\n"} {
		for _, repeats := range []int{10, 100000} {
			packed := gzipped(strings.Repeat(unit, repeats))
			check(t, name, packed[:len(packed)-12], Options{}, name+": the gzip stream is cut off")
		}
	}
}

func TestRePairFindsItsSibling(t *testing.T) {
	folder := t.TempDir()
	rules := gzipped("\x02\x00\x00\x00" + "\x00\x00\x00\x00\x01\x00\x00\x00")
	name := filepath.Join(folder, "x.R.gz")
	check(t, name, rules, Options{Format: "irepair"}, name+": cannot open its .C file")
	if err := os.WriteFile(filepath.Join(folder, "x.C"), []byte("\x02\x00\x00\x00\x02\x00\x00\x00"), 0o600); err != nil {
		t.Fatal(err)
	}
	check(t, name, rules, Options{Format: "irepair"}, "<"+name+"|4 symbols>")
}

// stopping is a sink that calls stop at each piece of bytes.
type stopping struct {
	transcript
	stop func() error
}

func (s *stopping) Bytes([]byte) error { return s.stop() }

func TestStopping(t *testing.T) {
	plain := ">a\n" + strings.Repeat("A", 20*pieceSize)
	full := errors.New("full")
	for _, content := range []string{plain, gzipped(plain)} {
		if _, err := Read(t.Context(), "x", strings.NewReader(content), Options{}, &stopping{stop: func() error { return full }}); err != full {
			t.Errorf("got %v, want the sink's error", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		pieces := 0
		sink := &stopping{stop: func() error { pieces++; cancel(); return nil }}
		if _, err := Read(ctx, "x", strings.NewReader(content), Options{}, sink); !errors.Is(err, context.Canceled) || pieces > 2 {
			t.Errorf("got %v after %d pieces", err, pieces)
		}
	}
}

func FuzzGuess(f *testing.F) {
	f.Add("> a\nACGT\n")
	f.Add("@r\nAC\n+\nII\n")
	f.Fuzz(func(t *testing.T, content string) {
		got, summary, err := read("x", content, Options{})
		if summary.Format == "bytes" && summary.Compression == "" && (err != nil || got != "<x||"+content+">") {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}
