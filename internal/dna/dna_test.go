package dna

import "testing"

func TestReverseComplement(t *testing.T) {
	for in, want := range map[string]string{"ACGTRYKMBDHVSWN-*": "*-NWSBDHVKMRYACGT", "AACU": "AGUU", "AUT": "AAT"} {
		got := []byte(in)
		if ReverseComplement(got); string(got) != want {
			t.Errorf("%s gave %s, want %s", in, got, want)
		}
	}
}

func TestCovered(t *testing.T) {
	for code, want := range map[byte]string{'A': "A", 'U': "T", 'R': "AGR", 'B': "CGSTYKB", 'N': codes[1:], '-': "", 'Z': ""} {
		if got := string(Covered(code)); got != want {
			t.Errorf("%c covers %s, want %s", code, got, want)
		}
	}
}

func TestLikely(t *testing.T) {
	if !Likely(&[256]int64{'A': 8, 'N': 1, 'R': 1, '-': 50}) || Likely(&[256]int64{'A': 8, 'L': 1}) {
		t.Error("the line is not at 90% of the letters")
	}
}
