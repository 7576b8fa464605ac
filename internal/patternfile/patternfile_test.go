package patternfile

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
)

// describe returns a result in print, or the start of an error that is as long as want.
func describe[T any](result T, err error, want string) string {
	if err != nil {
		return err.Error()[:min(len(want), len(err.Error()))]
	}
	return fmt.Sprint(result)
}

func TestRead(t *testing.T) {
	const (
		two  = "[{p ACGTACGTAC} {q ggccnnggcc}]"
		rows = "chr\t1\t11\tp\t1\t+\tACGTACGTAC\nchr\t5.0\t15\tq\t2\t-\tggccnnggcc\tpw=1\n"
	)
	for content, want := range map[string]string{
		"; remark\n>p one\nACGTA\nCG TAC\n\n> q\r\nggccnnggcc":                  two,
		"# remark\np\tACGTACGTAC \nq\tggccnnggcc\t\n":                           two,
		"Primers\nName\tSequence (5'-3')\np\tACGTACGTAC\n\"q\"\t\"ggccnnggcc\"": two,
		"seq\tpool\tprimer_id\nACGTACGTAC\t1\tp\nggccnnggcc\t2\tq\n":            two,
		"p\tACGTACGTAC\tnew\nq\tggccnnggcc\n":                                   two,
		"ACGTACGTAC\tp\nggccnnggcc\tq\n":                                        two,
		"name,sequence\np,ACGTACGTAC\n,\nq,ggccnnggcc\n":                        two,
		"p  ACGTACGTAC\nq ggccnnggcc\n":                                         two,
		"track name=x\nchrom\tstart\tend\n" + rows:                              two,
		strings.ReplaceAll(rows, "\t", " "):                                     two,
		"\ufeff# primers\nACGT \r\n\r\nMKL\r\n":                                 "[{ACGT ACGT} {MKL MKL}]",
		"## Contents\nthe cat, sat\n":                                           "[{## Contents ## Contents} {the cat, sat the cat, sat}]",
		"caf\xe9\tsay \"hi\"\nid1\tseq\n":                                       `[{café say "hi"} {id1 seq}]`,
		">\nAC\n":                                                               "[{AC AC}]",
		"\n# nothing\n":                                                         "x: holds no patterns",
		">p\n>q\nAC\n":                                                          `x:1: pattern "p" is empty`,
		">p\nAC>q\nAC\n":                                                        `x:2: ">" in the middle`,
		"p\tAC\nq\t\n":                                                          "x:2: expected a name, a tab and one pattern",
		"pair\tACGTACGTAC\tGGCCGGCCGG\n":                                        "x:1: expected a name, a tab and one pattern",
		"chr\t1\t11\tp\t1\t+\n":                                                 "x:1: a primer BED needs the sequence in column 7",
		"chr\t?\t11\tp\t1\t+\tACGTACGTAC\n" + rows:                              "x:1: expected a BED row",
		"PK\x03\x04\x14\x00\x06":                                                "x:1: this is not text",
		strings.Repeat("\n", MaxLines+1):                                        "x:8388609: the file is past the limit",
	} {
		entries, err := Read("x", strings.NewReader(content))
		if got := describe(entries, err, want); got != want {
			t.Errorf("%.80q: got %v, %v; want %s", content, entries, err, want)
		}
	}
}

func TestLongCompressedPattern(t *testing.T) {
	long := strings.Repeat("ACGT", 1<<18)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprintf(w, "p\t%s\n", long)
	w.Close()
	if entries, err := Read("x", &packed); err != nil || len(entries) != 1 || entries[0] != (Entry{"p", long}) {
		t.Errorf("got %d entries, %v", len(entries), err)
	}
}

func TestValues(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"x", "5 2.50\n-4\n", "[5 2.5 -4]"},
		{"x.csv", "5,2.5,-4\n", "[5 2.5 -4]"},
		{"x.csv", "t;v\na;5\nb;2,5\nc;-4\n", "[5 2.5 -4]"},
		{"x.ints", "1 2\n3 4\n", "[1 2 3 4]"},
		{"x", "1,2\n3,4\n", "x: several columns hold numbers"},
		{"x", "\n", "x: the pattern is empty"},
	} {
		values, err := ReadValues(c.name, strings.NewReader(c.content))
		if got := describe(values, err, c.want); got != c.want {
			t.Errorf("%q: got %v, %v; want %s", c.content, values, err, c.want)
		}
	}
	for text, want := range map[string]string{
		"5,2,-4": "[5 2 -4]", "0.5, 1e2": "[0.5 100]", "": "x.ints: the pattern is empty",
		"1,,2": "x.ints:1: a value is missing", "1,x": `x.ints:1: "x" is not a number`,
	} {
		values, err := ReadValues("x.ints", strings.NewReader(text))
		if got := describe(values, err, want); got != want {
			t.Errorf("%q: got %v, %v; want %s", text, values, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{">p\nAC\n", "name\tseq\np\tAC\n", "c\t1\t2\tp\t1\t+\tAC\n", "p,ACGTACGTAC\n", "a b\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		entries, err := Read("x", strings.NewReader(content))
		if (err == nil) != (len(entries) > 0) {
			t.Fatalf("got %q, %v", entries, err)
		}
		for _, entry := range entries {
			if entry.Name == "" || entry.Text == "" {
				t.Fatalf("got %q", entry)
			}
		}
	})
}
