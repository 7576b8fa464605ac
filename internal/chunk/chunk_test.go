package chunk

import (
	"bytes"
	"slices"
	"testing"

	"github.com/slpdb/slpdb/fixtures"
)

func forestOf(records ...[]byte) (*Forest, []Ref) {
	forest := &Forest{}
	stream := NewStream(forest, 1<<14)
	for _, record := range records {
		stream.Write(record)
		stream.EndRecord()
	}
	return forest, stream.Drain()
}

func parts(f *Forest) (n int) {
	for _, level := range f.Levels {
		n += level.Parts()
	}
	return n
}

func expand(f *Forest, dst []byte, ref Ref) []byte {
	switch {
	case ref == Nothing:
	case ref.Level == 0:
		text, _ := f.Levels[0].Bytes(int(ref.Number))
		dst = append(dst, text...)
	default:
		for _, part := range f.Levels[ref.Level].AppendParts(nil, int(ref.Number)) {
			dst = expand(f, dst, Ref{ref.Level - 1, part})
		}
	}
	return dst
}

func TestForestHoldsTheRecords(t *testing.T) {
	records := append(fixtures.Genomes(1, 20, 50_000), nil, []byte("a"), make([]byte, 100_000), nil)
	forest, refs := forestOf(records...)
	if len(refs) != len(records) {
		t.Fatalf("got %d records, want %d", len(refs), len(records))
	}
	for i, ref := range refs {
		if !bytes.Equal(expand(forest, nil, ref), records[i]) {
			t.Errorf("record %d differs", i)
		}
	}
}

func TestSizeFollowsDistinctContent(t *testing.T) {
	const length = 1 << 24
	previous, fibonacci := []byte("a"), []byte("ab")
	for len(fibonacci) < length {
		previous, fibonacci = fibonacci, slices.Concat(fibonacci, previous)
	}
	unit := fixtures.Random(1, 10_007, "ACGT")
	for name, text := range map[string][]byte{
		"run":          bytes.Repeat([]byte("N"), length),
		"short period": bytes.Repeat([]byte("ACG"), length/3),
		"long period":  bytes.Repeat(unit, length/len(unit)),
		"Fibonacci":    fibonacci,
	} {
		if forest, _ := forestOf(text); parts(forest) > len(text)/50 {
			t.Errorf("%s: %d symbols take %d parts", name, len(text), parts(forest))
		}
	}
}

func TestCutsSurviveAShift(t *testing.T) {
	text := fixtures.Random(2, 300_000, "ACGT")
	one, _ := forestOf(text)
	two, _ := forestOf(text, text[1:])
	if added := parts(two) - parts(one); added > 2*MaxLen {
		t.Errorf("a shifted copy adds %d parts", added)
	}
}

func TestRunsAreCutOut(t *testing.T) {
	for before := 1; before < 100; before++ {
		text := slices.Concat(fixtures.Random(3, before, "ACGT"), bytes.Repeat([]byte("N"), 100), []byte("ACGT"))
		var cuts []int
		for at := 0; at < len(text); {
			at += firstCut(text[at:])
			cuts = append(cuts, at)
		}
		i := slices.Index(cuts, before+100)
		if i < 1 || cuts[i-1] < before || cuts[i-1] >= before+window {
			t.Errorf("a run from %d to %d has cuts %v", before, before+100, cuts)
		}
	}
}

func TestEqualHashesAreNotEqualChunks(t *testing.T) {
	d := newDictionary()
	for range 2 {
		for i := range 200 {
			if got := d.intern([]byte{byte(i)}, 42, 1); got != uint32(i) {
				t.Fatalf("chunk %d got number %d", i, got)
			}
		}
	}
	if got := d.find([]byte{200}, 42); got != missing {
		t.Errorf("found a chunk that was never added, as %d", got)
	}
}

func TestVarintsAreNotBytes(t *testing.T) {
	var f Forest
	wide := f.Leaf([]int64{-1}) // its varint is the byte 1
	if narrow := f.Leaf([]int64{1}); narrow == wide {
		t.Error("-1 and 1 are one chunk")
	}
	if got := f.Levels[0].AppendSymbols(nil, int(wide)); !slices.Equal(got, []int64{-1}) {
		t.Errorf("got %v, want [-1]", got)
	}
}
