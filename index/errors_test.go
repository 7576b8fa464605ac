package index_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"go.etcd.io/bbolt"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/slp"
)

func leavesNoFile(t *testing.T, kind error, create func(path string) error, words ...string) {
	t.Helper()
	path := tempPath(t)
	failWith(t, create(path), kind, words...)
	if left, err := os.ReadDir(filepath.Dir(path)); len(left) > 0 || err != nil {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestBadBuilds(t *testing.T) {
	var a slp.Assembler
	a.Record(a.Terminal(256))
	wide, err := a.Grammar()
	succeed(t, err)
	named := func(name, content string) index.Input {
		return index.Input{Name: name, Reader: strings.NewReader(content)}
	}
	good, broken := func() index.Input { return fasta(">a\nACGT\n") }, errors.New("broken pipe")
	type options = index.BuildOptions
	for name, c := range map[string]struct {
		options options
		input   index.Input
		want    error
		word    string
	}{
		"missing file":      {options{}, index.Input{Name: "no-such.fa"}, os.ErrNotExist, "no-such.fa"},
		"directory":         {options{}, index.Input{Name: t.TempDir()}, nil, "directory"},
		"zero input":        {options{}, index.Input{}, index.ErrInvalid, "input"},
		"two sources":       {options{}, index.Input{Name: "x", Values: []int64{1}, Reader: strings.NewReader("2")}, index.ErrInvalid, "x"},
		"failing reader":    {options{}, index.Input{Name: "r.fa", Reader: io.MultiReader(good().Reader, iotest.ErrReader(broken))}, broken, "r.fa"},
		"cut-off FASTQ":     {options{}, cutOffFASTQ(), nil, "cut.fq"},
		"cut-off gzip":      {options{}, named("x.fa.gz", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\xb3"), nil, "x.fa.gz"},
		"stray decimal":     {options{}, named("x.csv", "1\n2.5\n"), nil, "x.csv"},
		"forward reference": {options{}, named("x.slp", "X1 -> X2 X2\n"), nil, "X2"},
		"format":            {options{}, index.Input{Name: "x", Reader: good().Reader, Format: "genbank"}, index.ErrInvalid, "genbank"},
		"no grammar kind":   {options{}, index.Input{Name: "g", Grammar: wide}, index.ErrInvalid, "GrammarKind"},
		"wide bytes":        {options{}, index.Input{Name: "g", Grammar: wide, GrammarKind: index.Bytes}, index.ErrInvalid, "255"},
		"window 0":          {options{Windows: []int{0}}, good(), index.ErrInvalid, "window"},
		"huge window":       {options{Windows: []int{math.MaxInt}}, good(), index.ErrInvalid, "window"},
		"alphabet":          {options{Alphabet: index.Bytes}, good(), index.ErrInvalid, "alphabet"},
		"DNA of numbers":    {options{Alphabet: index.DNA}, named("x.csv", "1\n"), index.ErrInvalid, "alphabet"},
		"negative places":   {options{Decimals: -1}, good(), index.ErrInvalid, "decimal"},
		"places of letters": {options{Decimals: 1}, good(), index.ErrInvalid, "decimal"},
		"read-only":         {options{Options: index.Options{ReadOnly: true}}, good(), index.ErrReadOnly, ""},
		"memory":            {options{Options: index.Options{MaxMemory: 1}}, good(), index.ErrTooLarge, "window 40"},
	} {
		t.Run(name, func(t *testing.T) {
			leavesNoFile(t, c.want, func(path string) error { return errorOf(index.Build(t.Context(), path, c.options, c.input)) }, c.word)
		})
	}
	leavesNoFile(t, index.ErrInvalid, func(path string) error { return errorOf(index.Build(t.Context(), path, options{})) })
}

func TestReplacingAFile(t *testing.T) {
	old, next, path := sequences("ACGT"), sequences("GG", "TT"), tempPath(t)
	ix, replace := old.buildAt(t, path), index.BuildOptions{Replace: true, Options: index.Options{Timeout: -1}}
	failWith(t, errorOf(index.Build(t.Context(), path, index.BuildOptions{}, next.inputs()...)), index.ErrExist, path)
	failWith(t, errorOf(index.Build(t.Context(), path, replace, next.inputs()...)), index.ErrLocked, path)
	failWith(t, ix.Backup(t.Context(), path), index.ErrExist)
	succeed(t, ix.Close())
	failWith(t, errorOf(index.Build(t.Context(), path, replace, cutOffFASTQ())), nil)
	old.check(t, owned(t)(index.Open(path, index.Options{ReadOnly: true})))
}

func TestBadBuckets(t *testing.T) {
	db, m := ownDatabase(t), sequences("ACGT")
	succeed(t, db.Update(func(tx *bbolt.Tx) error { return errorOf(tx.CreateBucket([]byte("mine"))) }))
	build := func(db *bbolt.DB, bucket string, options index.BuildOptions, inputs ...index.Input) error {
		return errorOf(index.BuildIn(t.Context(), db, bucket, options, inputs...))
	}
	failWith(t, errorOf(index.OpenIn(db, "mine", index.Options{})), index.ErrNotIndex)
	failWith(t, build(db, "mine", index.BuildOptions{Replace: true}, m.inputs()...), index.ErrExist)
	failWith(t, build(db, "", index.BuildOptions{}, m.inputs()...), nil)
	failWith(t, build(db, "new", index.BuildOptions{}, cutOffFASTQ()), nil)
	failWith(t, build(db, "new", index.BuildOptions{Options: index.Options{ReadOnly: true}}, m.inputs()...), index.ErrReadOnly)
	failWith(t, errorOf(index.OpenIn(db, "new", index.Options{})), index.ErrNotIndex)
	failWith(t, build(nil, "new", index.BuildOptions{}, m.inputs()...), index.ErrInvalid)
	failWith(t, errorOf(index.OpenIn(nil, "new", index.Options{})), index.ErrInvalid)

	owned(t)(index.BuildIn(t.Context(), db, "new", index.BuildOptions{}, m.inputs()...))
	allFailWith(t, index.ErrReadOnly, writes(t.Context(), owned(t)(index.OpenIn(db, "new", index.Options{ReadOnly: true}))))
}

func TestBadFiles(t *testing.T) {
	path := tempPath(t)
	failWith(t, errorOf(index.Open(path, index.Options{})), os.ErrNotExist, path)
	succeed(t, manyHits().buildAt(t, path).Close())
	sound := readFile(t, path)

	db, err := bbolt.Open(path, 0o600, nil)
	succeed(t, err)
	succeed(t, db.Update(func(tx *bbolt.Tx) error {
		bucket := tx.Bucket([]byte("slpdb"))
		manifest := slices.Clone(bucket.Get([]byte("manifest")))
		body := manifest[:len(manifest)-4]
		binary.LittleEndian.PutUint32(body[8:], index.FormatVersion+1)
		return bucket.Put([]byte("manifest"), binary.LittleEndian.AppendUint32(body, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli))))
	}))
	succeed(t, db.Close())

	for _, c := range []struct {
		content []byte
		want    error
	}{
		{readFile(t, path), index.ErrVersion},
		{nil, index.ErrNotIndex},
		{bytes.Repeat([]byte(">a\nACGT\n"), 3000), index.ErrNotIndex},
		{sound[:3*4096], index.ErrCorrupt},
	} {
		succeed(t, os.WriteFile(path, c.content, 0o600))
		for _, readOnly := range []bool{false, true} {
			failWith(t, errorOf(index.Open(path, index.Options{ReadOnly: readOnly})), c.want, path)
		}
		succeed(t, difference(readFile(t, path), c.content))
	}
}

func TestBadPatterns(t *testing.T) {
	dna, residues, numbers := sequences("ACGTACGT"), sequences("MKLEEF"), series(1, -1<<40, 3)
	ones, counts := index.Integers(1), [][4]float64{{1, 2, 3, 4}}
	for _, set := range []struct {
		model    model
		want     error
		patterns []index.Pattern
	}{
		{dna, index.ErrInvalid, []index.Pattern{
			{}, {Values: index.Integers()}, {Text: "A", Values: ones}, {Text: " "}, {Text: "AC\n"}, {Text: "é"},
			{Text: "A", Score: "edit"}, {Text: "A", Score: index.LogOdds}, {Text: "A", Strand: "up"},
			{Text: "A", Wildcard: "NN"}, {Text: "A", TextWildcard: "é"}, {Text: "A", Score: index.Dot, Wildcard: "N"},
			{Values: ones, Strand: index.Minus}, {Values: ones, Score: index.Hamming, Degenerate: true},
			{Motif: &index.Motif{}}, {Motif: &index.Motif{Counts: counts}, Score: index.L2},
			{Motif: &index.Motif{Counts: [][4]float64{{-1}}}}, {Motif: &index.Motif{Counts: [][4]float64{{math.NaN()}}}},
			{Motif: &index.Motif{Counts: [][4]float64{{math.Inf(1)}}}}, {Motif: &index.Motif{Counts: counts, Pseudocount: -1}},
			{Motif: &index.Motif{Counts: counts, Background: [4]float64{1}}}, {Motif: &index.Motif{Counts: counts, Background: [4]float64{1, 1, 1, 1}}},
			{Table: &index.Table{}}, {Table: &index.Table{Rows: [][]int64{{}}}},
			{Table: &index.Table{Alphabet: []int64{'A', 'C'}, Rows: [][]int64{{1, 2}, {3}}}},
			{Table: &index.Table{Alphabet: []int64{'T', 'u'}, Rows: [][]int64{{1, 2}}}},
			{Table: &index.Table{Alphabet: []int64{'A'}, Rows: [][]int64{{1}}, Decimals: -1}},
		}},
		{residues, index.ErrInvalid, []index.Pattern{{Text: "A", Degenerate: true}, {Text: "A", Strand: index.Minus}, {Motif: &index.Motif{Counts: counts}}}},
		{numbers, index.ErrInvalid, []index.Pattern{
			{Text: "1"}, {Values: []index.Decimal{{Places: -1}}}, {Values: []index.Decimal{{Places: math.MaxInt}}},
			{Values: ones, Score: index.Hamming, Wildcard: "x"}, {Values: ones, Score: index.Hamming, TextWildcard: "x"},
		}},
		{numbers, index.ErrOverflow, []index.Pattern{
			{Values: index.Integers(1 << 30)}, {Values: ones, Score: index.L2}, {Values: index.Integers(math.MinInt64)},
			{Values: []index.Decimal{{Units: 1}, {Units: 1, Places: 30}}}, {Values: []index.Decimal{{Units: 1, Places: 30}}, Score: index.L2},
			{Table: &index.Table{Alphabet: []int64{1}, Rows: [][]int64{{math.MaxInt64}, {1}}}},
		}},
	} {
		ix := set.model.build(t)
		for _, p := range set.patterns {
			p.Name = "bad"
			t.Logf("%+v", p)
			failWith(t, ix.Add(t.Context(), index.Pattern{Values: ones}, p), set.want, `"bad"`)
			failWith(t, errorOf(ix.Count(t.Context(), index.Query{Patterns: []index.Pattern{p}, Max: whole(0)})), set.want, `"bad"`)
		}
		set.model.check(t, ix)
	}
}

func TestBadQueries(t *testing.T) {
	ix := sequences("ACGTACGT").build(t)
	letters, motifs := []index.Pattern{text("AC")}, []index.Pattern{smallMotif}
	for _, q := range []index.Query{
		{}, {Patterns: letters, Strand: "up"}, {Patterns: letters, PValue: 0.1},
		{Patterns: motifs, PValue: -1}, {Patterns: motifs, PValue: 2}, {Patterns: motifs, PValue: math.NaN()},
		{Patterns: letters, Min: &index.Decimal{Places: -1}}, {Patterns: letters, Max: &index.Decimal{Places: math.MaxInt}},
	} {
		for _, question := range questions {
			failWith(t, errorOf(question.ask(t.Context(), ix, q)), index.ErrInvalid)
		}
	}
}

func TestUnknownNamesAndPositions(t *testing.T) {
	m := sequences("ACGTACGT", "A").storing(text("ACG"))
	ix := m.build(t)
	track := openTrack(t, ix, "ACG", "")
	failWith(t, errorOf(ix.FindRecord("s3")), index.ErrNotFound, `"s3"`)
	failWith(t, errorOf(ix.Track(t.Context(), "x", "")), index.ErrNotFound, `"x"`)
	failWith(t, errorOf(ix.Track(t.Context(), "ACG", index.Both)), index.ErrInvalid)
	failWith(t, errorOf(ix.Count(t.Context(), index.Query{Names: []string{"x"}})), index.ErrNotFound, `"x"`)
	failWith(t, ix.Remove(t.Context(), "ACG", "x"), index.ErrNotFound, `"x"`)
	failWith(t, ix.Add(t.Context(), text("GG"), text("ACG")), index.ErrExist, `"ACG"`)
	failWith(t, series(1).build(t).ReadText(make([]byte, 1), 0, 0), index.ErrInvalid)
	for _, c := range []struct {
		record   int
		position int64
		want     error
	}{
		{-1, 0, index.ErrNotFound}, {2, 0, index.ErrNotFound}, {math.MaxInt, 0, index.ErrNotFound},
		{0, -1, index.ErrRange}, {0, 7, index.ErrRange}, {1, 0, index.ErrRange}, {0, math.MaxInt64, index.ErrRange}, {0, math.MinInt64, index.ErrRange},
	} {
		failWith(t, errorOf(track.At(c.record, c.position)), c.want)
		failWith(t, track.Read(make([]int64, 2), c.record, c.position), c.want)
		failWith(t, ix.ReadText(make([]byte, 2), c.record, c.position), c.want)
		failWith(t, ix.ReadValues(make([]int64, 2), c.record, c.position), c.want)
		if c.want == index.ErrNotFound {
			failWith(t, errorOf(ix.Record(c.record)), c.want)
		}
	}
	m.check(t, ix)
}

func TestMaxMemory(t *testing.T) {
	m, path := manyHits(), tempPath(t)
	succeed(t, m.buildAt(t, path).Close())
	ix, long := owned(t)(index.Open(path, index.Options{MaxMemory: 100})), text(strings.Repeat("ACGT", 100))
	failWith(t, ix.Add(t.Context(), long), index.ErrTooLarge, "window 400", "MB", "nodes")
	failWith(t, errorOf(ix.Count(t.Context(), index.Query{Patterns: []index.Pattern{long}})), index.ErrTooLarge, "window 400")
	failWith(t, ix.Append(t.Context(), m.inputs()...), index.ErrTooLarge, "window 40 ")
	succeed(t, ix.Add(t.Context(), text("GTA"))) // its trie is stored
	m.storing(text("GTA")).check(t, ix)
}

func TestDecimal(t *testing.T) {
	for d, want := range map[index.Decimal]struct {
		text  string
		value float64
	}{
		{Units: -150, Places: 2}:          {"-1.50", -1.5},
		{Units: 5, Places: 3}:             {"0.005", 0.005},
		{Units: math.MinInt64}:            {"-9223372036854775808", -1 << 63},
		{Units: 5, Places: -2}:            {"5e2", 500},
		{Units: 5, Places: math.MaxInt32}: {"5e-2147483647", 0},
	} {
		if d.String() != want.text || d.Float64() != want.value {
			t.Errorf("%s and %v, want %v", d, d.Float64(), want)
		}
	}
	if d, err := index.ParseDecimal("2.5e-3"); d != (index.Decimal{Units: 25, Places: 4}) || err != nil {
		t.Errorf("%v, %v", d, err)
	}
	failWith(t, errorOf(index.ParseDecimal("1,5")), nil, "1,5")
}
