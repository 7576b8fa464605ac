package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/slpdb/slpdb/fixtures"
	"github.com/slpdb/slpdb/index"
)

// runInProcess runs a command line, and drops its messages.
func runInProcess(stdout io.Writer, args ...string) error {
	a := newApp()
	a.out.w, a.console.w = stdout, io.Discard
	return a.execute(context.Background(), args)
}

func mustRun(t testing.TB, args ...string) string {
	t.Helper()
	var stdout strings.Builder
	if err := runInProcess(&stdout, args...); err != nil {
		t.Fatalf("slpdb %q: %v", args, err)
	}
	return stdout.String()
}

func writeFile(t testing.TB, dir, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func buildIndex(t testing.TB, name string, content []byte, flags ...string) string {
	t.Helper()
	input := writeFile(t, t.TempDir(), name, content)
	mustRun(t, append([]string{"build", input + ".slpdb", input}, flags...)...)
	return input + ".slpdb"
}

func TestEveryCommandIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range newApp().rootCommand().Commands() {
		help := mustRun(t, cmd.Name(), "--help")
		if _, example, _ := strings.Cut(help, "Examples:"); !strings.Contains(example, "slpdb "+cmd.Name()) {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
		if !bytes.Contains(manual, []byte("`"+cmd.Name())) {
			t.Errorf("the manual lacks %s", cmd.Name())
		}
	}
}

// The record is longer than the pieces in which text and scores are read.
func TestFormatsAgreeAcrossPieces(t *testing.T) {
	text := bytes.Repeat(fixtures.Random(1, 997, "AAAAAAACg"), bytesPerPiece/997+2)
	fasta := fixtures.FASTA([][]byte{text})
	path := buildIndex(t, "g.fa", fasta)
	if mustRun(t, "extract", path) != string(fasta) {
		t.Error("extract differs from the input")
	}
	mustRun(t, "add", path, "-p", "A")
	tsv := []byte("record\tposition\tscore\n")
	var bedGraph, npy []byte
	score, start := func(i int) int { return min(1, int(text[i]-'A')) }, 0
	for i := range text {
		tsv, npy = fmt.Appendf(tsv, "g1\t%d\t%d\n", i+1, score(i)), binary.LittleEndian.AppendUint64(npy, uint64(score(i)))
		if i+1 == len(text) || score(i+1) != score(i) {
			bedGraph, start = fmt.Appendf(bedGraph, "g1\t%d\t%d\t%d\n", start, i+1, score(i)), i+1
		}
	}
	for f, want := range map[string][]byte{"tsv": tsv, "bedgraph": bedGraph, "npy": npy} {
		got := mustRun(t, "scores", path, "A", "--format", f)
		if f == "npy" {
			_, got, _ = strings.Cut(got, "\n")
		}
		if got != string(want) {
			t.Errorf("%s differs from brute force", f)
		}
	}
}

func TestDamageNamesFileAndRemedy(t *testing.T) {
	path := buildIndex(t, "g.fa", fixtures.FASTA(fixtures.Genomes(1, 3, 2000)))
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string][]byte{"cut": whole[:len(whole)/2], "changed": bytes.ReplaceAll(whole, []byte("g1g2g3"), []byte("g1g2g4"))} {
		damaged := writeFile(t, t.TempDir(), name, content)
		for _, command := range []string{"verify", "extract"} {
			err := runInProcess(io.Discard, command, damaged)
			if exitCode(err) != exitFailure || strings.Count(err.Error(), damaged) != 1 || !strings.Contains(err.Error(), "restore a backup") {
				t.Errorf("%s of a %s file: %v", command, name, err)
			}
		}
	}
}

func TestScoresInPrint(t *testing.T) {
	motif, dot := &index.PatternInfo{Score: index.LogOdds, Decimals: 7}, &index.PatternInfo{Score: index.Dot, Decimals: 6}
	for _, c := range []struct {
		pattern *index.PatternInfo
		units   int64
		want    string
		float   float64
	}{
		{motif, 12345499, "1.2345", 1.2345499},
		{motif, 12345500, "1.2346", 1.23455},
		{motif, -12345500, "-1.2346", -1.23455},
		{motif, -499, "0.0000", -0.0000499},
		{motif, index.NoScore, "NA", math.NaN()},
		{&index.PatternInfo{Score: index.TableSum}, index.NoScore, "NA", math.NaN()},
		{dot, 1, "0.000001", 1e-6},
		{dot, math.MinInt64, "-9223372036854.775808", -9223372036854.775808},
	} {
		row := newTable(&output{}, formatBED, "score")
		row.score(c.pattern, c.units)
		float := (&npy{pattern: c.pattern}).float(c.units)
		if got := string(row.out.buf); got != c.want || math.Float64bits(float) != math.Float64bits(c.float) {
			t.Errorf("%d: got %s and %v, want %s and %v", c.units, got, float, c.want, c.float)
		}
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{
		"1000": 1000, "2G": 2 << 30, "1.5g": 3 << 29, "512MB": 512 << 20, "2GiB": 2 << 30, "1 T": 1 << 40,
		"": 0, "G": 0, "0": 0, "-1G": 0, "2X": 0, "NaN": 0, "1e30": 0,
	} {
		var got int64
		if err := size(&got).Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestProgressBar(t *testing.T) {
	var screen strings.Builder
	now := time.Now()
	c := &console{w: &screen, columns: 80, nextDraw: now.Add(progressDelay)}
	expect := func(what, want string) {
		t.Helper()
		if got := screen.String(); got != want {
			t.Errorf("%s: got %q, want %q", what, got, want)
		}
		screen.Reset()
	}
	c.draw(now, "reading", 1, 2)
	expect("too early", "")
	c.draw(now.Add(time.Second), "reading", 1, 2)
	expect("half", "\rreading [===============               ]  50%")
	c.println("note")
	expect("a message", "\r"+strings.Repeat(" ", 45)+"\rslpdb: note\n")
	c.draw(now.Add(2*time.Second), "reading", 1234, 0)
	expect("no total", "\rreading 1,234")
	newOutput(&screen, c.endProgress).Write([]byte(strings.Repeat("x", flushSize)))
	c.draw(now.Add(3*time.Second), "reading", 2, 2)
	expect("results", "\r"+strings.Repeat(" ", 13)+"\r"+strings.Repeat("x", flushSize))
}

func BenchmarkOutput(b *testing.B) {
	path := buildIndex(b, "g.fa", fixtures.FASTA(fixtures.Genomes(1, 100, 10_000)))
	mustRun(b, "add", path, "-p", "ACG")
	for _, line := range []string{"search -m=1", "search -m=1 --format=json", "scores ACG", "scores ACG --format=npy", "extract"} {
		command, rest, _ := strings.Cut(line, " ")
		args := append([]string{command, path}, strings.Fields(rest)...)
		b.Run(line, func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(mustRun(b, args...))))
			for b.Loop() {
				if err := runInProcess(io.Discard, args...); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
