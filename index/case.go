package index

import (
	"math"
	"slices"

	"github.com/slpdb/slpdb/internal/lettercase"
	"github.com/slpdb/slpdb/slp"
)

// runBatch is how many runs of case are read at once. It is even, so that each
// batch starts in upper case.
const runBatch = 128

// A caseReader reads records' runs of case, which alternate from upper case on.
type caseReader struct {
	grammar  *slp.Grammar
	expander *slp.Expander[int64]
	lengths  []int64
	// starts holds, by record, where the batches after the first start, as far as they have been read.
	starts map[int][]int64
}

// restore lower-cases those letters of text, which is from a position of a record, that were given so.
func (c *caseReader) restore(st *state, text []byte, record int, from int64) (err error) {
	if c.grammar == nil {
		if c.grammar, err = st.cases(); err != nil {
			return err
		}
		c.expander, c.starts = slp.NewExpander[int64](c.grammar), map[int][]int64{}
	}
	_, runs := c.grammar.Record(record)
	to, start := from+int64(len(text)), int64(0)
	batch, _ := slices.BinarySearch(c.starts[record], from)
	if batch > 0 {
		start = c.starts[record][batch-1]
	}
	for ; ; batch++ {
		first := int64(batch) * runBatch
		c.lengths = c.expander.Append(c.lengths[:0], record, first, min(runs, first+runBatch))
		if len(c.lengths) < runBatch {
			c.lengths = append(c.lengths, math.MaxInt64) // the last run's length is not stored
		}
		for run, length := range c.lengths {
			end := start + min(length, math.MaxInt64-start)
			if run%2 == 1 && end > from {
				lettercase.Lower(text[max(start, from)-from : min(end, to)-from])
			}
			if start = end; end >= to {
				return nil
			}
		}
		if batch == len(c.starts[record]) {
			c.starts[record] = append(c.starts[record], start)
		}
	}
}
