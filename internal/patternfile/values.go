package patternfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/numberfile"
	"github.com/slpdb/slpdb/internal/textfile"
)

// MaxValues bounds the numbers in a pattern.
const MaxValues = 1 << 24

// ReadValues reads a pattern of numbers: a list, parted by white space or
// commas, or the only numeric column of a table. It may be compressed.
func ReadValues(name string, r io.Reader) ([]decimal.Number, error) {
	r, _ = decompress.Open(name, r)
	head, r := textfile.Peek(r, 64<<10)
	if !numberfile.IsTable(decompress.TrimExtension(name), head) {
		return collect(name, func(yield numberfile.Yield) error { return numberfile.List(name, r, yield) })
	}
	table, err := numberfile.OpenTable(name, r, nil)
	if errors.Is(err, numberfile.ErrSeveralColumns) {
		return nil, fmt.Errorf("%s: several columns hold numbers; save the pattern's alone, or name a list *.ints", name)
	}
	if err != nil {
		return nil, err
	}
	return collect(name, table.Read)
}

func collect(name string, read func(numberfile.Yield) error) (values []decimal.Number, err error) {
	err = read(func(_, line int, n decimal.Number) error {
		if len(values) == MaxValues {
			return textfile.Errorf(name, line, "the pattern has more values than the limit of %d", MaxValues)
		}
		values = append(values, n)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s: the pattern is empty; give at least one number", name)
	}
	return values, nil
}
