package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/slpdb/slpdb/index"
)

// An npy is a NumPy array of one dimension, with the regions' scores end to end:
// int64 if all are whole numbers, and else float64, with NaN for no score.
type npy struct {
	out     *output
	pattern *index.PatternInfo
	floats  bool
}

// newNPY writes the header, which needs the regions' total length.
func newNPY(out *output, pattern *index.PatternInfo, regions iter.Seq2[region, error]) (*npy, error) {
	var length int64
	for r, err := range regions {
		if err != nil {
			return nil, err
		}
		if length += r.to - r.from; length < 0 {
			return nil, errors.New("the regions hold more scores than an array can; ask for fewer")
		}
	}
	w := &npy{out, pattern, pattern.Decimals > 0 || canMiss(pattern)}
	element := "<i8"
	if w.floats {
		element = "<f8"
	}
	// Version 1.0, padded so that the data starts at a multiple of 64.
	const magic, dataStart = "\x93NUMPY\x01\x00", 128
	const headerLength = dataStart - len(magic) - 2
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }", element, length)
	out.buf = binary.LittleEndian.AppendUint16(append(out.buf, magic...), uint16(headerLength))
	out.buf = fmt.Appendf(out.buf, "%-*s\n", headerLength-1, header)
	return w, nil
}

func (w *npy) write(_ *record, _ int64, scores []int64) error {
	buf := w.out.buf
	for _, score := range scores {
		bits := uint64(score)
		if w.floats {
			bits = math.Float64bits(w.float(score))
		}
		buf = binary.LittleEndian.AppendUint64(buf, bits)
	}
	w.out.buf = buf
	return w.out.spill()
}

// float returns the float nearest to a score.
func (w *npy) float(units int64) float64 {
	// Up to these bounds both operands are exact, so the division rounds just once.
	const exactUnits, exactPlaces = 1 << 53, 22
	switch places := w.pattern.Decimals; {
	case isMissing(w.pattern, units):
		return math.NaN()
	case -exactUnits <= units && units <= exactUnits && places <= exactPlaces:
		return float64(units) / math.Pow10(places)
	default:
		return index.Decimal{Units: units, Places: places}.Float64()
	}
}

func (w *npy) close() error { return nil }
