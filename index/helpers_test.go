package index_test

import (
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/index"
)

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// failWith requires a one-line error of a kind, which mentions the words.
func failWith(t testing.TB, err, kind error, words ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("error %v, want %v", err, kind)
	}
	if strings.Contains(err.Error(), "\n") {
		t.Errorf("error %q has several lines", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("error %q lacks %q", err, word)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func collect[T any](t testing.TB, results iter.Seq2[T, error]) (all []T) {
	t.Helper()
	for result, err := range results {
		succeed(t, err)
		all = append(all, result)
	}
	return all
}

func tempPath(t testing.TB) string { return filepath.Join(t.TempDir(), "test.slpdb") }

// owned returns a function that takes what Build or Open returns, and closes the index after the test.
func owned(t testing.TB) func(*index.Index, error) *index.Index {
	return func(ix *index.Index, err error) *index.Index {
		t.Helper()
		succeed(t, err)
		t.Cleanup(func() { ix.Close() })
		return ix
	}
}

func ownDatabase(t testing.TB) *bbolt.DB {
	db, err := bbolt.Open(tempPath(t), 0o600, &bbolt.Options{NoSync: true})
	succeed(t, err)
	t.Cleanup(func() { db.Close() })
	return db
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	succeed(t, err)
	return content
}

func fasta(content string) index.Input {
	return index.Input{Name: "test.fa", Reader: strings.NewReader(content)}
}

func text(pattern string) index.Pattern { return index.Pattern{Name: pattern, Text: pattern} }

func whole(n int64) *index.Decimal { return &index.Decimal{Units: n} }

// sequences returns a model of records named s1, s2, ...
func sequences(texts ...string) model {
	m := model{family: index.DNA}
	for i, text := range texts {
		name := fmt.Sprint("s", i+1)
		m.records = append(m.records, record{name: name, header: name, text: text})
	}
	return m
}

func series(values ...int64) model {
	return model{family: index.Numbers, records: []record{{name: "series", values: values}}}
}

func (m model) inputs() (inputs []index.Input) {
	for _, r := range m.records {
		switch m.family {
		case index.DNA:
			inputs = append(inputs, fasta(">"+r.header+"\n"+r.text+"\n"))
		case index.Bytes:
			inputs = append(inputs, index.Input{Name: r.name, Reader: strings.NewReader(r.text), Format: "bytes"})
		default:
			inputs = append(inputs, index.Input{Name: r.name, Values: r.values})
		}
	}
	return inputs
}

// buildAt builds the index that the model stands for, with its stored patterns.
func (m model) buildAt(t testing.TB, path string, windows ...int) *index.Index {
	t.Helper()
	ix := owned(t)(index.Build(t.Context(), path, index.BuildOptions{Windows: windows, Decimals: m.decimals}, m.inputs()...))
	if len(m.stored) > 0 {
		succeed(t, ix.Add(t.Context(), m.stored...))
	}
	return ix
}

func (m model) build(t testing.TB, windows ...int) *index.Index {
	t.Helper()
	return m.buildAt(t, tempPath(t), windows...)
}

// grow appends the records of more to the index, and returns its new model.
func (m model) grow(t testing.TB, ix *index.Index, more model) model {
	t.Helper()
	succeed(t, ix.Append(t.Context(), more.inputs()...))
	return m.with(more.records...)
}

// checkRecords compares the summary and every name, header and symbol.
func (m model) checkRecords(t testing.TB, ix *index.Index) {
	t.Helper()
	var length int64
	for i, name := range m.names() {
		r, symbols := m.records[i], m.symbols(m.records[i])
		length += int64(len(symbols))
		want := index.Record{Name: name, Header: r.header, Length: int64(len(symbols))}
		if got, err := ix.Record(i); got != want || err != nil {
			t.Fatalf("record %d is %+v (%v), want %+v", i, got, err, want)
		}
		if found, err := ix.FindRecord(name); found != i || err != nil {
			t.Fatalf("%q is record %d (%v), want %d", name, found, err, i)
		}
		values := make([]int64, len(symbols))
		succeed(t, ix.ReadValues(values, i, 0))
		succeed(t, difference(values, symbols))
		if m.family != index.Numbers {
			letters := make([]byte, len(r.text))
			succeed(t, ix.ReadText(letters, i, 0))
			succeed(t, difference(letters, []byte(r.text)))
		}
	}
	info, err := ix.Info()
	succeed(t, err)
	if info.Kind != m.kind() || info.Decimals != m.decimals || info.Records != len(m.records) || info.Length != length {
		t.Fatalf("%+v, want %s with %d places, %d records and length %d", info, m.kind(), m.decimals, len(m.records), length)
	}
	var patterns []index.PatternInfo
	for _, p := range m.stored {
		patterns = append(patterns, m.describe(p, ""))
	}
	succeed(t, difference(info.Patterns, patterns))
}

// checkTrack compares every score of a track, singly and in ranges.
func (m model) checkTrack(t testing.TB, track *index.Track) {
	t.Helper()
	p := m.stored[m.place(track.Pattern().Name)]
	if want := m.describe(p, track.Pattern().Strand); track.Pattern() != want {
		t.Fatalf("the track is of %+v, want %+v", track.Pattern(), want)
	}
	for record, want := range m.scores(p, track.Pattern().Strand) {
		singly, inRanges := make([]int64, len(want)), make([]int64, len(want))
		for i := range singly {
			var err error
			if singly[i], err = track.At(record, int64(i)); err != nil {
				t.Fatal(err)
			}
		}
		cut := len(want) / (1 + record%4)
		succeed(t, track.Read(inRanges[cut:], record, int64(cut)))
		succeed(t, track.Read(inRanges[:cut], record, 0))
		if err := errors.Join(difference(singly, want), difference(inRanges, want)); err != nil {
			t.Fatalf("%+v of %+v, record %d: %v", track.Pattern(), p, record, err)
		}
		failWith(t, errorOf(track.At(record, int64(len(want)))), index.ErrRange)
	}
}

func openTrack(t testing.TB, ix *index.Index, name string, strand index.Strand) *index.Track {
	t.Helper()
	track, err := ix.Track(t.Context(), name, strand)
	succeed(t, err)
	return track
}

func (m model) checkQuery(t testing.TB, ix *index.Index, targets []target, q index.Query) {
	t.Helper()
	for _, question := range questions {
		succeed(t, question.check(t.Context(), ix, m, targets, q))
	}
}

// check compares all that the index stores with the model.
func (m model) check(t testing.TB, ix *index.Index) {
	t.Helper()
	succeed(t, ix.Verify(t.Context()))
	m.checkRecords(t, ix)
	for _, p := range m.stored {
		m.checkTrack(t, openTrack(t, ix, p.Name, index.Plus))
		if m.kind() == index.DNA && p.Values == nil {
			m.checkTrack(t, openTrack(t, ix, p.Name, index.Minus))
		}
	}
	if len(m.stored) > 0 {
		q := index.Query{Min: whole(-1 << 62), Top: 5, Matched: true}
		m.checkQuery(t, ix, m.targets(q), q)
	}
}

func windowsOf(t testing.TB, ix *index.Index) (windows []int) {
	t.Helper()
	info, err := ix.Info()
	succeed(t, err)
	for _, trie := range info.Tries {
		windows = append(windows, trie.Window)
	}
	return windows
}
