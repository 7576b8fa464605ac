package input

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestFASTA(t *testing.T) {
	for content, want := range map[string]string{
		">a first one \nACgt\nN-_*\n>empty\n>b\tx\nA":      "<a|a first one|ACgtN-_*><empty|empty|><b|b\tx|A>",
		"\ufeff; remark\r\r# too\r >a\rA C\t\r;x\rG\r\x1a": "<a|a|ACG>",
		">a\nAC\n\ufeff>b\nG\u00a0T\xa0\n":                 "<a|a|AC><b|b|GT>",
		">caf\xe9\nA\n>\nC\n> spaced name\nG":              "<café|café|A><unnamed||C><spaced| spaced name|G>",
		"":                                                 "",
		"\r\nACGT\n":                                       `x.fa:2: expected a header that starts with ">", found "ACGT"`,
		">a\r\nAC\r\nGT>b\r\nAC":                           `x.fa:3: ">" in the middle of a sequence`,
		">a\n\nAC\x00T":                                    `x.fa:3: "\x00" is not a printable ASCII letter`,
		">a\nACé":                                          `x.fa:2: "\u00e9" is not a printable ASCII letter`,
		">a\nAC\n>" + strings.Repeat("x", MaxHeader) + "\n": "x.fa:3: the header or comment is longer than the limit",
	} {
		check(t, "x.fa", content, Options{}, want)
	}
}

func TestFASTQ(t *testing.T) {
	for content, want := range map[string]string{
		"@a x\nAC\ngt\n+a x\n@I\n+>\n@e\n\n+\n\n@b\nN\n+\n#": "<a|a x|ACgt><e|e|><b|b|N>",
		"@a\r\nA C\r\n+\r\nI I\r\n\r\n":                      "<a|a|AC>",
		"@a\nACG\n":                                          `x.fq:1: record "a" is cut off before its qualities`,
		"@a\nACG\n+\nII":                                     `x.fq:1: record "a" is cut off: 3 letters but 2 qualities`,
		"@a\nACG\n+\nII\n@b\nA\n+\nI":                        `x.fq:1: record "a" has 3 letters but 2 qualities`,
		"@a\nACG\n+\nIIII\n":                                 `x.fq:1: record "a" has 3 letters but 4 qualities`,
		"@a\nACG\n@b\nA\n+\nI":                               `x.fq:3: record "a" has no "+" line`,
		"@a\nA\n+\nI\n+\nI\n":                                `x.fq:5: expected a header that starts with "@"`,
		"@a\nA\n+\n\x7f\n":                                   `x.fq:4: "\x7f" is not a printable`,
	} {
		check(t, "x.fq", content, Options{}, want)
	}
}

func TestNotices(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"x.fq", "@a\nA\n+\nI\n", "FASTQ qualities are not stored"},
		{"x.fa", "\n", "x.fa: holds no sequences"},
		{"x.fa", ">\xe9\n>\xe8\n", "x.fa: headers that are not UTF-8, the first on line 1, are read as Windows-1252"},
		{"x.csv", "Title\nt,v\na,1\n", "x.csv: title lines skipped above the table: 1"},
	} {
		if _, summary, err := read(c.name, c.content, Options{}); err != nil || !slices.Equal(summary.Notices, []string{c.want}) {
			t.Errorf("%q: got %q, %v", c.content, summary.Notices, err)
		}
	}
}

func TestRandomFASTA(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for round := range 60 {
		newline := []string{"\n", "\r\n", "\r", " \n\n"}[round%4]
		var content, want strings.Builder
		for record := range 1 + random.IntN(5) {
			letters := make([]byte, random.IntN(1<<random.IntN(21)))
			for i := range letters {
				letters[i] = "ACGTacgtN!~-"[random.IntN(12)]
			}
			fmt.Fprintf(&content, ">r%d x%s", record, newline)
			for line := range slices.Chunk(letters, 1+random.IntN(1<<random.IntN(21))) {
				content.Write(line)
				content.WriteString(newline)
			}
			fmt.Fprintf(&want, "<r%d|r%[1]d x|%s>", record, letters)
		}
		check(t, "x.fa", content.String(), Options{}, want.String())
	}
}

func TestCopyLettersStopsAtEveryOtherByte(t *testing.T) {
	for c := range 256 {
		for at := range 140 {
			for _, filler := range []string{"!", "~"} {
				src, dst := []byte(strings.Repeat(filler, 140)), make([]byte, 140)
				src[at] = byte(c)
				want := at
				if c > 32 && c < 127 {
					want = len(src)
				}
				if n := copyLetters(dst, src); n != want || string(dst[:n]) != string(src[:n]) {
					t.Fatalf("byte %d at %d: copied %d", c, at, n)
				}
			}
		}
	}
}

// FuzzSequences checks that the result does not depend on how the input arrives.
func FuzzSequences(f *testing.F) {
	f.Add(">a b\r\nAC GT\n;c\n>\n\xc2\xa0a", "fasta")
	f.Add("@a\nAC\n+\n@I\n", "fastq")
	f.Fuzz(func(t *testing.T, content, format string) {
		readRecord := (*sequenceReader).fasta
		if format == "fastq" {
			readRecord = (*sequenceReader).fastq
		}
		// Blank lines carry the content past what is read ahead to find its encoding.
		content = strings.Repeat("\n", 512) + content
		var whole, trickled transcript
		wholeErr := (&file{sink: &whole}).readSequences(strings.NewReader(content), len(content), readRecord)
		trickledErr := (&file{sink: &trickled}).readSequences(iotest.OneByteReader(strings.NewReader(content)), 0, readRecord)
		if (wholeErr == nil) != (trickledErr == nil) || wholeErr == nil && whole.String() != trickled.String() {
			t.Fatalf("whole: %q, %v; trickled: %q, %v", whole.String(), wholeErr, trickled.String(), trickledErr)
		}
	})
}

func BenchmarkFASTA(b *testing.B) {
	for _, width := range []int{60, 30000} {
		b.Run(fmt.Sprint("width=", width), func(b *testing.B) {
			content := strings.Repeat(">genome\n"+strings.Repeat(strings.Repeat("ACGT", width/4)+"\n", 30000/width), 1000)
			b.SetBytes(int64(len(content)))
			for b.Loop() {
				sink := &stopping{stop: func() error { return nil }}
				if _, err := Read(context.Background(), "x.fa", strings.NewReader(content), Options{}, sink); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
