package grammarfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/slp"
)

func grammarOf(t *testing.T, records ...[]int64) *slp.Grammar {
	var a slp.Assembler
	for _, record := range records {
		var parts []slp.ID
		for _, symbol := range record {
			parts = append(parts, a.Terminal(symbol))
		}
		a.Record(a.Concat(parts...))
	}
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func awkwardName(record int) string { return strings.Repeat("\nX1 -> 'z'", record%2) }

func export(t *testing.T, g *slp.Grammar, numeric bool) []byte {
	var file bytes.Buffer
	if err := Write(t.Context(), &file, g, numeric, awkwardName); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// requireRoundTrip takes a grammar of one record.
func requireRoundTrip(t *testing.T, g *slp.Grammar, numeric bool) {
	t.Helper()
	again, numericAgain := mustRead(t, "slp", export(t, g, numeric), nil)
	if numericAgain != numeric || !slices.Equal(again.Rules(), g.Rules()) {
		t.Fatalf("wrote %v (numeric: %v), read %v (%v)", g.Rules(), numeric, again.Rules(), numericAgain)
	}
}

func TestWriteRoundTrip(t *testing.T) {
	everyByte := make([]int64, 256)
	for i := range everyByte {
		everyByte[i] = int64(i)
	}
	for _, text := range [][]int64{nil, {7}, everyByte} {
		requireRoundTrip(t, grammarOf(t, text), false)
		requireRoundTrip(t, grammarOf(t, text), true)
	}
	requireRoundTrip(t, grammarOf(t, []int64{math.MinInt64, -1, math.MaxInt64}), true)
	requireRoundTrip(t, grammarOf(t), false)
}

func TestWriteNamesRecords(t *testing.T) {
	want := `# slpdb grammar
X1 -> 'a'
X2 -> '\n'
X3 -> X1 X2
# X3 is record ""
X4 -> ''
# X4 is record "\nX1 -> 'z'"
# X1 is record ""
X5 -> X3 X4 X1
# end of grammar
`
	if got := export(t, grammarOf(t, []int64{'a', '\n'}, nil, []int64{'a'}), false); string(got) != want {
		t.Errorf("got\n%s", got)
	}
}

func TestWriteJoinsManyRecords(t *testing.T) {
	records := make([][]int64, 2*maxParts+1)
	for i := range records {
		records[i] = []int64{int64(i), -1}[:i%3]
	}
	g, _ := mustRead(t, "slp", export(t, grammarOf(t, records...), true), nil)
	if !slices.Equal(textOf[int64](g), slices.Concat(records...)) {
		t.Error("the text is not the records joined")
	}
}

func TestCutOffExportIsRefused(t *testing.T) {
	file := export(t, grammarOf(t, []int64{1, 20, 300, 4, 5, 6, 7}), true)
	for size := range len(file) - 1 {
		requireError(t, "slp", file[:size], nil, "in:")
	}
}

func TestWriteFailures(t *testing.T) {
	g := grammarOf(t, []int64{256})
	if err := Write(t.Context(), io.Discard, g, false, awkwardName); err == nil {
		t.Error("256 was written as a byte")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(cancelled, io.Discard, g, true, awkwardName); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v when cancelled", err)
	}
	r, w := io.Pipe()
	r.Close()
	if err := Write(t.Context(), w, g, true, awkwardName); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v from a closed pipe", err)
	}
}
