package index

import (
	"context"
	"io"

	"github.com/slpdb/slpdb/internal/grammarfile"
	"github.com/slpdb/slpdb/slp"
)

// ReadText fills dst with a record's bytes from a position on: for a sequence, its
// letters in the case given. It takes O(log N + len(dst)) time, once a first read
// has walked the record's changes of case up to there.
func (ix *Index) ReadText(dst []byte, record int, from int64) error {
	return ix.extract(record, from, len(dst), func(st *state, e *extractor) error {
		if st.Kind == Numbers {
			return errorf(ErrInvalid, "the index holds numbers, not text")
		}
		e.letters.Append(dst[:0], record, from, from+int64(len(dst)))
		if !st.Kind.isSequence() {
			return nil
		}
		return e.cases.restore(st, dst, record, from)
	})
}

// ReadValues is [Index.ReadText] for the symbols as numbers: in units of the
// index's last decimal place, or as byte values, those of upper case for sequences.
func (ix *Index) ReadValues(dst []int64, record int, from int64) error {
	return ix.extract(record, from, len(dst), func(_ *state, e *extractor) error {
		e.values.Append(dst[:0], record, from, from+int64(len(dst)))
		return nil
	})
}

func (ix *Index) extract(record int, from int64, n int, fill func(*state, *extractor) error) error {
	return ix.read(func(st *state) error {
		length, err := st.recordLength(record)
		if err != nil {
			return err
		}
		if from < 0 || from > length-int64(n) {
			return errorf(ErrRange, "positions [%d, %d) are not among the [0, %d) of record %d", from, from+int64(n), length, record)
		}
		e := st.extractor()
		if err = fill(st, e); err == nil {
			st.extractors.Put(e)
		}
		return err
	})
}

// Export writes the grammar in the .slp text format, with the records joined into
// one text. Sequences are in upper case, and numbers in units of the last decimal place.
func (ix *Index) Export(ctx context.Context, w io.Writer) error {
	return ix.read(func(st *state) error {
		return grammarfile.Write(ctx, callersWriter{w}, st.grammar, st.Kind == Numbers, func(record int) string { return string(st.records.name(record)) })
	})
}

// An extractor keeps what one read can pass on to the next.
type extractor struct {
	letters *slp.Expander[byte]
	values  *slp.Expander[int64]
	cases   caseReader
}

// extractor takes one from the pool, to which it should go back unless a read fails.
func (st *state) extractor() *extractor {
	if e, ok := st.extractors.Get().(*extractor); ok {
		return e
	}
	return &extractor{letters: slp.NewExpander[byte](st.grammar), values: slp.NewExpander[int64](st.grammar)}
}
