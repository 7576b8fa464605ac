package motif

import (
	"fmt"
	"strings"
	"testing"
)

const (
	jasparRows = "A [ 4 0 ]\nC [1 0]\nG [ 2 10 ]\nT [ 3 0 ]\n"
	memeStart  = "MEME version 4\n\nALPHABET= ACGT\nBackground letter frequencies\nA 0.25 C 0.25 G 0.25 T 0.25\nMOTIF M1 one\n"
	memeRows   = " 0.4 0.1 0.2 0.3\n 0 0 1.0 0\nURL none\n"
	transfac   = "AC M1\nXX\nID one\nP0 A C G T\n01 4 1 2 3 N\n02 0.0 0 10 0 G\nXX\n//\n"
)

func TestFormatsAgree(t *testing.T) {
	for _, content := range []string{
		">M1 one\n" + jasparRows,
		"\ufeff# remark\r\n> M1\r\nt: 3 0\r\ng: 2 1e1\r\n\r\nc: 1 0\r\na: 4 0",
		"4\t0\n1\t0\n2\t10\n3\t0\n",
		memeStart + "letter-probability matrix: alength= 4 w= 2 nsites= 10 E= 0\n" + memeRows,
		memeStart + "log-odds matrix: w=2\n-1 2 3 4\n1 2 3 4\nletter-probability matrix: nsites=10\n" + memeRows,
		"VV release\nXX\n//\n" + transfac,
		"ID M1\nPO T G C A\n0 3 2 1 4\n1 0 10 0 0\nXX\n",
	} {
		matrices, err := Read("motifs/M1.pfm.gz", strings.NewReader(content))
		if got := fmt.Sprint(matrices); err != nil || got != "[{M1 [[4 1 2 3] [0 0 10 0]]}]" {
			t.Errorf("%q: got %s, %v", content, got, err)
		}
	}
}

func TestSeveralMatrices(t *testing.T) {
	for _, one := range []string{">M1\n" + jasparRows, memeStart + memeMatrix + ":\n" + memeRows, transfac} {
		matrices, err := Read("x", strings.NewReader(one+strings.Replace(one, "M1", "M2", 1)))
		if err != nil || len(matrices) != 2 || matrices[0].ID != "M1" || matrices[1].ID != "M2" {
			t.Errorf("%q: got %v, %v", one, matrices, err)
		}
	}
}

func TestFaults(t *testing.T) {
	for content, want := range map[string]string{
		"":                             "x: holds no matrices",
		">s\nACGT\n":                   `x:2: expected a count, found "ACGT"`,
		">M\n1\n2\n3\n":                "x:1: the matrix has 3 of its 4 rows",
		"1 2\n1\n":                     "x:2: the row has 1 counts where the first has 2",
		"A [1]\nC [1]\nG [1]\nT [1":    "x:4: the row is cut off",
		"A 1\nA 1\n":                   "x:2: a second row for A",
		"1\n-1\n":                      `x:2: "-1" is not a count`,
		"1\nNaN\n":                     `x:2: expected a count, found "NaN"`,
		"A []\nC []\nG []\nT []":       `x:1: matrix "x" has no counts`,
		strings.Repeat("1 2 3 4\n", 5): "x:5: a fifth row",
		strings.Repeat(strings.Repeat("1 ", MaxLength+1)+"\n", 4): `x:1: matrix "x" has more positions than the limit`,
		memeStart: `x:6: "MOTIF M1 one" has no letter-probability matrix`,
		memeStart + memeMatrix + ": w= 3\n" + memeRows: "x:7: the matrix has 2 rows where w= says 3",
		memeStart + memeMatrix + ": alength= 20\n":     "x:7: the alphabet has 20 letters",
		memeStart + memeMatrix + ":\n4 1 2 3\n":        "x:8: the probabilities add up to 10",
		"P0 A C G T\n01 1 2 3 4\n":                     "x:2: the file is cut off",
		"P0 A C G T\n01 1 2 3\n//":                     "x:2: expected 4 values",
		"P0 A C G T\n01 1 2 3 4\n03 1 2 3 4\n//":       "x:3: expected position 2, found 3",
		"P0 A C G G\n//":                               "x:1: expected the columns A, C, G and T",
		transfac + "AC M2\n//\n":                       `x:9: matrix "M2" has no counts`,
	} {
		if _, err := Read("x", strings.NewReader(content)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", content, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(">M1\n" + jasparRows)
	f.Add(memeStart + memeMatrix + ": w= 2\n" + memeRows)
	f.Add(transfac)
	f.Fuzz(func(t *testing.T, content string) {
		matrices, _ := Read("x", strings.NewReader(content))
		for _, matrix := range matrices {
			if _, err := LogOdds(matrix.Counts, 0.01, uniform); err != nil || matrix.ID == "" {
				t.Fatalf("read %v, which cannot be scored: %v", matrix, err)
			}
		}
	})
}
