package chunk

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Where cuts fall decides only how much is shared, never whether a text is
// right. But new text shares little with a stored grammar that was cut
// otherwise, so the numbers and hashes of this file should not change lightly.
const (
	// MaxLen bounds the parts of a chunk of any level.
	MaxLen = 512

	window  = 8  // the symbols that decide a cut
	longRun = 16 // a run of one symbol this long is a chunk of its own

	// A chunk has a least size, after which one place in a gap ends it.
	minSymbols, symbolGap = 16, 64
	minParts, partGap     = 4, 24
)

// firstCut returns the length of the first chunk of text, which is not empty.
// It looks at no more than MaxLen+longRun symbols.
func firstCut(text []byte) int {
	limit := min(len(text), MaxLen)
	if run := runLength(text[:limit]); run >= longRun {
		return run
	}
	for end := minSymbols; end < limit; end++ {
		symbols := binary.LittleEndian.Uint64(text[end-window : end])
		// Hashing the changes between neighbours makes every run stop the loop.
		changes := symbols ^ bits.RotateLeft64(symbols, 8)
		if changes*0x9e3779b97f4a7c15 > math.MaxUint64/symbolGap {
			continue
		}
		if changes == 0 {
			start := end - window
			for start > 0 && text[start-1] == text[start] {
				start--
			}
			if runLength(text[start:min(len(text), start+longRun)]) == longRun {
				return start
			}
		}
		return end
	}
	return limit
}

// runLength returns how often text repeats its first symbol at its start.
func runLength(text []byte) int {
	n, eight := 0, uint64(text[0])*0x0101010101010101
	for ; n+8 <= len(text); n += 8 {
		if other := binary.LittleEndian.Uint64(text[n:]) ^ eight; other != 0 {
			return n + bits.TrailingZeros64(other)/8
		}
	}
	for n < len(text) && text[n] == text[0] {
		n++
	}
	return n
}

// endsChunk says whether a chunk above level 0 ends at its nth part, which has the given hash.
func endsChunk(n int, hash uint32) bool {
	return hash < math.MaxUint32/partGap && n >= minParts || n == MaxLen
}

func isByte(symbol int64) bool { return uint64(symbol) <= math.MaxUint8 }

// shadow returns the byte that stands for a symbol when cuts are chosen.
func shadow(symbol int64) byte {
	return byte(symbol) ^ byte((uint64(symbol)>>8)*0x9e3779b97f4a7c15>>56)
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0xa0761d6478bd642f, b^0xe7037ed1a0b428db)
	return high ^ low
}

// hashBytes is the same in every process, unlike the hashes of hash/maphash.
func hashBytes(p []byte) uint32 {
	h := uint64(len(p))
	if len(p) < 16 {
		var padded [16]byte
		copy(padded[:], p)
		p = padded[:]
	}
	last := p[len(p)-16:]
	for ; len(p) > 16; p = p[16:] {
		h = mix(binary.LittleEndian.Uint64(p), binary.LittleEndian.Uint64(p[8:])^h)
	}
	h = mix(binary.LittleEndian.Uint64(last), binary.LittleEndian.Uint64(last[8:])^h)
	return uint32(mix(h, 0))
}
