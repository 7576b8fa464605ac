package kernel

import (
	"encoding/binary"
	"slices"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

const (
	strips    = 8 // one for each bit of a byte
	wordBytes = 8
	cacheLine = 64
	// maxStep is the most bytes of a plane that any variant takes in one step.
	maxStep = 256
	// lowBits has the lowest bit of each byte set.
	lowBits = 0x0101010101010101
)

// Planes holds a block of text as one bit plane per set of symbols.
//
// The block's windows are cut into 8 strips of equal length. Bit s of byte t of
// a plane tells whether position t of strip s mismatches the plane's set. So a
// shift along the text is a byte offset, and one load serves a window per bit.
//
// The zero value is empty. A Planes is not safe for concurrent use, even by Within.
type Planes struct {
	bits    []byte // the planes, then one of zeros
	sets    int
	stride  int // bytes from one plane to the next
	strip   int // windows in a strip, a multiple of wordBytes
	windows int
	overlap int

	// Scratch space of Within.
	starts    []int
	survivors []survivor
}

// Load replaces the block by text. Bit b of the output of sets[g] tells that a
// symbol mismatches set 8g+b. No Term.Offset to come may exceed overlap.
func (p *Planes) Load(text []byte, sets []Translation, overlap int) {
	if overlap < 0 {
		panic("kernel: negative overlap")
	}
	p.sets, p.overlap = strips*len(sets), overlap
	p.windows = max(len(text)-overlap, 0)
	if p.windows == 0 {
		return
	}
	p.strip = roundUp(p.windows, strips*wordBytes) / strips
	used := roundUp(p.strip+overlap, cacheLine)
	// An odd number of lines keeps the planes out of each other's cache sets.
	p.stride = (used + maxStep) | cacheLine
	size := (p.sets + 1) * p.stride
	p.bits = slices.Grow(p.bits[:0], size)[:size]
	clear(p.bits[p.sets*p.stride:])

	for g := range sets {
		rows := p.bits[g*strips*p.stride:][:strips*p.stride]
		for s := range strips {
			strip := text[min(s*p.strip, len(text)):]
			sets[g].Apply(rows[s*p.stride:], strip[:min(used, len(strip))])
		}
		if isa.Active() == isa.Portable {
			transposeWords(rows, p.stride, used)
		} else {
			transpose(rows[:used], p.stride)
		}
	}
}

// transposeWords swaps bit b of row s with bit s of row b, in the first n columns of 8 rows.
func transposeWords(rows []byte, stride, n int) {
	for t := 0; t < n; t += wordBytes {
		var w [strips]uint64
		for s := range w {
			w[s] = word(rows, s*stride+t)
		}
		for s := range 4 {
			w[s], w[s+4] = swapBits(w[s], w[s+4], 4, 0x0f*lowBits)
		}
		for s := 0; s < strips; s += 4 {
			a, c := swapBits(w[s], w[s+2], 2, 0x33*lowBits)
			b, d := swapBits(w[s+1], w[s+3], 2, 0x33*lowBits)
			w[s], w[s+1] = swapBits(a, b, 1, 0x55*lowBits)
			w[s+2], w[s+3] = swapBits(c, d, 1, 0x55*lowBits)
		}
		for s := range w {
			binary.LittleEndian.PutUint64(rows[s*stride+t:], w[s])
		}
	}
}

// swapBits exchanges the bits of a under mask<<shift with those of b under mask.
func swapBits(a, b uint64, shift uint, mask uint64) (uint64, uint64) {
	differ := (a>>shift ^ b) & mask
	return a ^ differ<<shift, b ^ differ
}

func word(b []byte, at int) uint64 {
	return binary.LittleEndian.Uint64(b[at : at+wordBytes : at+wordBytes])
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
