package index_test

import (
	"math"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/index"
)

var smallMotif = index.Pattern{Name: "motif", Motif: &index.Motif{Counts: [][4]float64{{9, 0, 1, 0}, {0, 8, 1, 1}, {2, 0, 8, 0}}}}

func TestAppendNewLetters(t *testing.T) {
	m := sequences("AACCAACC").storing(
		text("GGTT"), smallMotif,
		index.Pattern{Name: "iupac", Text: "RYN", Degenerate: true, TextWildcard: "-"},
		index.Pattern{Name: "dot", Text: "ACU", Score: index.Dot},
	)
	ix := m.build(t)
	minus := openTrack(t, ix, "GGTT", index.Minus)
	for _, more := range []string{"GGTTACGT", "gguuaacc", "ACGNNNRACG--TY", "ACGTACGTACGTACG~"} {
		m = m.grow(t, ix, sequences(more))
		m.check(t, ix)
		m.checkTrack(t, minus)
	}
}

func TestAppendWidensScores(t *testing.T) {
	m := series(1, 2, 3, 1, 2, 3).storing(
		index.Pattern{Name: "dot", Values: index.Integers(1, -2)},
		index.Pattern{Name: "hamming", Values: index.Integers(300, 1), Score: index.Hamming},
	)
	ix := m.build(t)
	for _, value := range []int64{300, -70_000, 1 << 33, -1 << 60} {
		m = m.grow(t, ix, series(1, 2, value, 1, 2, 3))
		m.check(t, ix)
	}
}

func TestAppendRefusesOverflow(t *testing.T) {
	m := series(1, 2, 3).storing(index.Pattern{Name: "shape", Values: index.Integers(1, 2), Score: index.L2})
	ix, huge := m.build(t), series(0, math.MaxInt64)
	failWith(t, ix.Append(t.Context(), huge.inputs()...), index.ErrOverflow, `"shape"`, "remove")
	m.check(t, ix)
	succeed(t, ix.Remove(t.Context(), "shape"))
	m.without("shape").grow(t, ix, huge).check(t, ix)
}

func TestAppendFlipsTheAlphabet(t *testing.T) {
	bases, residues := sequences("ACGUACGTAC"), sequences("MKLEEFPQUACGT")
	m := bases.storing(text("ACGU"), smallMotif)
	ix := m.build(t)
	minus := openTrack(t, ix, "ACGU", index.Minus)

	failWith(t, ix.Append(t.Context(), residues.inputs()...), index.ErrInvalid, `"motif"`, "protein")
	m.check(t, ix)
	succeed(t, ix.Remove(t.Context(), "motif"))
	if m = m.without("motif").grow(t, ix, residues); m.kind() != index.Protein {
		t.Fatal("the test's records are not protein")
	}
	m.check(t, ix)
	failWith(t, errorOf(minus.At(0, 0)), index.ErrInvalid, "minus")

	if m = m.grow(t, ix, sequences(strings.Repeat("ACGT", 20))); m.kind() != index.DNA {
		t.Fatal("the test's records are not DNA")
	}
	m.check(t, ix)
	m.checkTrack(t, minus)
}

func kindOf(t *testing.T, ix *index.Index) index.Kind {
	t.Helper()
	info, err := ix.Info()
	succeed(t, err)
	return info.Kind
}

func TestAlphabet(t *testing.T) {
	for _, c := range []struct {
		letters        string
		declared, want index.Kind
	}{
		{"ACGTUNacgE-----", "", index.DNA},
		{"ACGTUNacE-----", "", index.Protein},
		{"ACGTACGT", index.Protein, index.Protein},
		{"MKLEEF", index.DNA, index.DNA},
	} {
		ix := owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{Alphabet: c.declared}, sequences(c.letters).inputs()...))
		succeed(t, ix.Append(t.Context(), sequences(c.letters).inputs()...))
		if got := kindOf(t, ix); got != c.want {
			t.Errorf("%s declared %q is %s, want %s", c.letters, c.declared, got, c.want)
		}
	}
}

func TestAppendFirstRecordLongEnough(t *testing.T) {
	long := strings.Repeat("ACGTTGCAT", 7)
	m := sequences("").storing(text("ACG"), index.Pattern{Name: "long", Text: long})
	ix := m.build(t, 8)
	track := openTrack(t, ix, "long", index.Minus)
	for _, more := range []string{"", "AC", "ACG", long[1:], long, long + long} {
		if len(more) <= len(long) {
			succeed(t, difference(windowsOf(t, ix), []int{8}))
		}
		m = m.grow(t, ix, sequences(more))
		m.check(t, ix)
		m.checkTrack(t, track)
	}
	succeed(t, difference(windowsOf(t, ix), []int{8, len(long)}))
	succeed(t, ix.Remove(t.Context(), "long"))
	succeed(t, difference(windowsOf(t, ix), []int{8}))
}

func TestAppendToNoRecords(t *testing.T) {
	ix := owned(t)(index.Build(t.Context(), tempPath(t), index.BuildOptions{}, fasta("")))
	m := sequences().storing(text("ACG"))
	succeed(t, ix.Add(t.Context(), m.stored...))
	m.check(t, ix)
	m.grow(t, ix, sequences("acgT")).check(t, ix)
}

func TestFailedAppendChangesNothing(t *testing.T) {
	m := sequences("ACGTACGT").storing(text("CGT"))
	ix := m.build(t)
	good := func() index.Input { return fasta(">new\nGGGG\n") }
	failWith(t, ix.Append(t.Context()), index.ErrInvalid)
	failWith(t, ix.Append(t.Context(), good(), index.Input{Name: "n", Values: []int64{1}}), index.ErrInvalid, "numbers", "sequences")
	failWith(t, ix.Append(t.Context(), good(), cutOffFASTQ()), nil, "cut.fq")
	m.check(t, ix)
}

func cutOffFASTQ() index.Input {
	return index.Input{Name: "cut.fq", Reader: strings.NewReader("@r\nACGT\n+\nII")}
}
