package index

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strconv"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/remedy"
)

// A Record is one text of the collection.
type Record struct {
	Name   string // unique in the index
	Header string // a sequence's header line as it was given, without its marker
	Length int64
}

// Record returns record i, in input order.
func (ix *Index) Record(i int) (record Record, err error) {
	err = ix.read(func(st *state) error {
		if record.Length, err = st.recordLength(i); err == nil {
			record.Name, _, record.Header = st.records.at(i, st.Kind)
		}
		return err
	})
	return record, err
}

// FindRecord returns the number of the record with this name, in O(log records) time.
func (ix *Index) FindRecord(name string) (record int, err error) {
	err = ix.read(func(st *state) error {
		t, wanted := &st.records, []byte(name)
		place, found := sort.Find(t.byName.Len(), func(i int) int { return bytes.Compare(wanted, t.name(int(t.byName.At(i)))) })
		if !found {
			return errorf(ErrNotFound, "no record is named %q; %w", name, remedy.ListRecords)
		}
		record = int(t.byName.At(place))
		return nil
	})
	return record, err
}

func (st *state) recordLength(record int) (int64, error) {
	if record < 0 || record >= st.grammar.NumRecords() {
		return 0, errorf(ErrNotFound, "there is no record %d among %d, counted from 0", record, st.grammar.NumRecords())
	}
	_, length := st.grammar.Record(record)
	return length, nil
}

// A recordTable holds the records' names and headers.
type recordTable struct {
	entries column.Of[recordEntry]
	// text has each record's name and then, for a sequence whose header is not
	// just the name, '>' and the header.
	text   column.Raw
	byName column.Of[uint32]
}

type recordEntry struct {
	start       int64 // in text; the next record's start is the end
	nameLength  uint32
	givenLength uint32 // of the name without the suffix that made it unique
}

func loadRecords(group column.Group) (recordTable, error) {
	l := &column.Loader{Group: group}
	t := recordTable{column.Load[recordEntry](l, "entries"), column.Load[byte](l, "text"), column.Load[uint32](l, "by-name")}
	return t, l.Err
}

func (t *recordTable) name(i int) []byte {
	e := t.entries.At(i)
	return t.text.Slice(int(e.start), int(e.start)+int(e.nameLength))
}

// at returns a record's name, that name as it was given, and its header.
func (t *recordTable) at(i int, kind Kind) (name, given, header string) {
	e, end := t.entries.At(i), t.text.Len()
	if i+1 < t.entries.Len() {
		end = int(t.entries.At(i + 1).start)
	}
	text := string(t.text.Slice(int(e.start), end))
	name, given = text[:e.nameLength], text[:e.givenLength]
	if len(text) > len(name) {
		header = text[len(name)+1:]
	} else if kind.isSequence() {
		header = name
	}
	return name, given, header
}

func (t *recordTable) verify(records int) error {
	if t.entries.Len() != records || t.byName.Len() != records {
		return errorf(ErrCorrupt, "%d names for %d records", t.entries.Len(), records)
	}
	for i, record := range t.byName.All() {
		t.at(int(record), Bytes)
		if i > 0 && bytes.Compare(t.name(int(t.byName.At(i-1))), t.name(int(record))) >= 0 {
			return errorf(ErrCorrupt, "the name of record %d is out of order", record)
		}
	}
	return nil
}

// A recordList is a recordTable being written.
type recordList struct {
	entries []recordEntry
	text    []byte
	names   namer
}

func (l *recordList) add(given, header string, kind Kind) {
	name := l.names.unique(given)
	l.entries = append(l.entries, recordEntry{int64(len(l.text)), uint32(len(name)), uint32(len(given))})
	if l.text = append(l.text, name...); kind.isSequence() && header != name {
		l.text = append(append(l.text, '>'), header...)
	}
}

// addAll adds the records of another index, under the names that they were given.
func (l *recordList) addAll(st *state) {
	for i := range st.records.entries.Len() {
		_, given, header := st.records.at(i, st.Kind)
		l.add(given, header, st.Kind)
	}
}

func (l *recordList) store() column.Group {
	t := recordTable{entries: column.New(l.entries), text: column.New(l.text)}
	names, order := make([][]byte, len(l.entries)), make([]uint32, len(l.entries))
	for i := range order {
		names[i], order[i] = t.name(i), uint32(i)
	}
	slices.SortFunc(order, func(a, b uint32) int { return bytes.Compare(names[a], names[b]) })
	t.byName = column.New(order)
	return column.Group{Columns: map[string]column.Raw{"entries": t.entries.Raw(), "text": t.text, "by-name": t.byName.Raw()}}
}

// A namer makes names unique: a repeated NAME becomes NAME#2, NAME#3 and so on.
type namer struct {
	last    map[string]int // by name taken: the last number tried after it
	renamed int
	example string
}

func (n *namer) unique(given string) string {
	if n.last == nil {
		n.last = map[string]int{}
	}
	name := given
	for n.last[name] > 0 {
		n.last[given]++
		name = given + "#" + strconv.Itoa(n.last[given])
	}
	if n.last[name] = 1; name != given {
		n.renamed++
		n.example = cmp.Or(n.example, fmt.Sprintf("%q is now %q", given, name))
	}
	return name
}

// report tells of the renamings since the last report, in one line.
func (n *namer) report(options Options, what string) {
	if n.renamed == 1 {
		options.notify(fmt.Sprintf("a %s's name was taken: %s", what, n.example))
	} else if n.renamed > 1 {
		options.notify(fmt.Sprintf("%d %ss' names were taken, and got a number: %s", n.renamed, what, n.example))
	}
	n.renamed, n.example = 0, ""
}
