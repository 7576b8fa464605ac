package lettercase

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// foldSlowly returns text in both cases, and its runs.
func foldSlowly(text []byte) (upper, lower []byte, runs []int64) {
	upper, lower = slices.Clone(text), slices.Clone(text)
	start := 0
	for i, c := range text {
		isUpper, isLower := 'A' <= c && c <= 'Z', 'a' <= c && c <= 'z'
		if isUpper {
			lower[i] += 'a' - 'A'
		}
		if isLower {
			upper[i] -= 'a' - 'A'
		}
		if isLower && len(runs)%2 == 0 || isUpper && len(runs)%2 == 1 {
			runs, start = append(runs, int64(i-start)), i
		}
	}
	return upper, lower, runs
}

func TestRuns(t *testing.T) {
	for text, want := range map[string][]int64{"": nil, "AC-GT": nil, "ac-gt": {0}, "--ac*GT_n": {2, 3, 3}} {
		if got := new(Folder).Fold([]byte(text), nil); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var folder Folder
	for range 3000 {
		var text []byte
		for range random.IntN(6) {
			alphabet := []string{"ACGTZ", "acgtz", "AZ@[`{-\xc1\xe1", "az@[`{_\xda\xfa", ""}[random.IntN(5)]
			for range random.IntN(100) {
				c := byte(random.IntN(256))
				if alphabet != "" {
					c = alphabet[random.IntN(len(alphabet))]
				}
				text = append(text, c)
			}
		}
		upper, lower, want := foldSlowly(text)
		folded := slices.Clone(text)
		var runs []int64
		folder.Reset()
		for piece := range slices.Chunk(folded, 1+random.IntN(200)) {
			runs = folder.Fold(piece, runs)
		}
		if !bytes.Equal(folded, upper) || !slices.Equal(runs, want) {
			t.Fatalf("%q: got %q with runs %v, want %v", text, folded, runs, want)
		}
		if Lower(text); !bytes.Equal(text, lower) {
			t.Fatalf("got %q, want %q", text, lower)
		}
	}
}

func BenchmarkFold(b *testing.B) {
	for _, unit := range []string{"ACGT", "acgt"} {
		b.Run(unit, func(b *testing.B) {
			text := bytes.Repeat([]byte(unit), 8<<10)
			piece := slices.Clone(text)
			b.SetBytes(int64(len(text)))
			var folder Folder
			for b.Loop() {
				copy(piece, text)
				folder.Fold(piece, nil)
			}
		})
	}
}
