package input

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/slpdb/slpdb/internal/decimal"
	"github.com/slpdb/slpdb/internal/decompress"
	"github.com/slpdb/slpdb/internal/numberfile"
	"github.com/slpdb/slpdb/internal/remedy"
	"github.com/slpdb/slpdb/internal/textfile"
)

// valuesPerPiece is how many numbers go to a sink at a time.
const valuesPerPiece = 4 << 10

func (f *file) readNumbers(r io.Reader, head []byte) error {
	if len(f.options.Columns) == 0 && !numberfile.IsTable(decompress.TrimExtension(f.name), head) {
		return f.readColumns([]string{""}, func(yield numberfile.Yield) error { return numberfile.List(f.name, r, yield) })
	}
	table, err := numberfile.OpenTable(f.name, r, f.options.Columns)
	if err != nil {
		return err
	}
	err = f.readColumns(table.Names(), table.Read)
	for _, notice := range table.Notices() {
		f.noticef("%s", notice)
	}
	return err
}

// readColumns streams the first column to the sink, and spools the others until it has ended.
func (f *file) readColumns(names []string, read func(numberfile.Yield) error) error {
	first := numberBatch{sink: f.sink, values: make([]int64, 0, valuesPerPiece)}
	others := make([]spool, len(names)-1)
	scale := scaler{name: f.name, places: f.options.Decimals}
	if err := f.beginColumn(names[0]); err != nil {
		return err
	}
	err := read(func(column, line int, n decimal.Number) error {
		value, ok, err := scale.apply(line, n)
		switch {
		case !ok:
			return err
		case column == 0:
			return first.add(value)
		}
		others[column-1].add(value)
		return nil
	})
	if err = scale.result(err); err != nil {
		return err
	}
	for i := range others {
		if err := first.end(); err != nil {
			return err
		}
		if err := f.beginColumn(names[i+1]); err != nil {
			return err
		}
		if err := others[i].drain(first.add); err != nil {
			return err
		}
	}
	return first.end()
}

func (f *file) beginColumn(name string) error {
	if name == "" {
		name = f.recordName()
	}
	return f.sink.Begin(Numbers, name, "")
}

type numberBatch struct {
	sink   Sink
	values []int64
}

func (b *numberBatch) add(value int64) error {
	if b.values = append(b.values, value); len(b.values) < cap(b.values) {
		return nil
	}
	return b.flush()
}

func (b *numberBatch) flush() error {
	piece := b.values
	if b.values = b.values[:0]; len(piece) == 0 {
		return nil
	}
	return b.sink.Numbers(piece)
}

func (b *numberBatch) end() error {
	if err := b.flush(); err != nil {
		return err
	}
	return b.sink.End()
}

// A scaler turns numbers into fixed point. After one that has too many places
// it looks at some more, so that its advice is likely to serve the whole file.
type scaler struct {
	name   string
	places int

	inexact decimal.Number // the first with too many places
	line    int            // where that is, or 0
	needed  int            // the most places seen from there on
	seen    int            // in this many numbers
}

var errSeenEnough = errors.New("seen enough")

func (s *scaler) apply(line int, n decimal.Number) (value int64, ok bool, err error) {
	const lookAhead = 1 << 20
	if s.line == 0 {
		if n.Places == s.places {
			return n.Units, true, nil
		}
		if n.Places < s.places {
			if value, err = n.Scale(s.places); err != nil {
				return 0, false, textfile.Errorf(s.name, line, "%w; lower --decimals", err)
			}
			return value, true, nil
		}
		s.inexact, s.line = n, line
	}
	s.needed = max(s.needed, n.Places)
	if s.seen++; s.seen == lookAhead {
		err = errSeenEnough
	}
	return 0, false, err
}

// result returns the first fault, given the error that ended the reading.
func (s *scaler) result(err error) error {
	switch {
	case s.line == 0:
		return err
	case s.needed > MaxDecimals:
		return textfile.Errorf(s.name, s.line, "%v has decimals, and the file needs %d places where --decimals allows %d; round the values first",
			s.inexact, s.needed, MaxDecimals)
	case s.places == 0:
		return textfile.Errorf(s.name, s.line, "%v is not an integer; %w %d to keep the values exactly", s.inexact, remedy.KeepDecimals, s.needed)
	}
	return textfile.Errorf(s.name, s.line, "%v has more decimal places than %d; %w %d to keep the values exactly", s.inexact, s.places, remedy.KeepDecimals, s.needed)
}

// A spool holds a series as varints of its differences, a byte or two for most signals.
type spool struct {
	sealed [][]byte
	open   []byte
	last   int64
}

func (s *spool) add(value int64) {
	const blockSize = 64 << 10
	if len(s.open) > blockSize-binary.MaxVarintLen64 {
		s.sealed, s.open = append(s.sealed, s.open), make([]byte, 0, blockSize)
	}
	s.open = binary.AppendVarint(s.open, value-s.last)
	s.last = value
}

// drain passes on the values and frees their memory.
func (s *spool) drain(take func(int64) error) error {
	blocks := append(s.sealed, s.open)
	*s = spool{}
	var value int64
	for i, block := range blocks {
		for blocks[i] = nil; len(block) > 0; {
			difference, size := binary.Varint(block)
			value, block = value+difference, block[size:]
			if err := take(value); err != nil {
				return err
			}
		}
	}
	return nil
}
