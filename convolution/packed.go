package convolution

import (
	"encoding/binary"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/internal/kernel"
)

// A packing writes the integers of a range in as few bytes as will hold them.
type packing struct {
	base  int64
	width int // 1, 2, 4 or 8
}

func packingOf(low, high int64) packing {
	width := 1
	for span := uint64(high - low); width < 8 && span>>(8*width) != 0; {
		width *= 2
	}
	return packing{base: low, width: width}
}

// get reads the value at the start of data.
func (p packing) get(data []byte) int64 {
	switch p.width {
	case 1:
		return p.base + int64(data[0])
	case 2:
		return p.base + int64(binary.LittleEndian.Uint16(data))
	case 4:
		return p.base + int64(binary.LittleEndian.Uint32(data))
	}
	return p.base + int64(binary.LittleEndian.Uint64(data))
}

// put writes values to data, from element i on.
func (p packing) put(data []byte, i int, values []int64) {
	kernel.Pack(data[i*p.width:(i+len(values))*p.width], values, p.base, p.width)
}

// packed is an array of integers in a packing.
type packed struct {
	packing
	data column.Raw
}

func pack(values []int64, p packing) packed {
	data := huge.Make[byte](len(values) * p.width)
	p.put(data, 0, values)
	return packed{p, column.New(data)}
}

func (p *packed) len() int { return p.data.Len() / p.width }

func (p *packed) bytes(lo, hi int) []byte { return p.data.Slice(lo*p.width, hi*p.width) }

func (p *packed) at(i int) int64 { return p.get(p.bytes(i, i+1)) }

// read fills dst with the values from element i on.
func (p *packed) read(dst []int64, i int) {
	kernel.Unpack(dst, p.bytes(i, i+len(dst)), p.base, p.width)
}

// resize returns a buffer of n elements with any contents, reusing buffer if it can.
func resize[T byte | int16 | int32 | int64](buffer []T, n int) []T {
	if cap(buffer) < n {
		return huge.Scratch[T](n + n/8)[:n]
	}
	return buffer[:n]
}
