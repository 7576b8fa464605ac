package kernel

import (
	"encoding/binary"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// WidenBytes16 copies all of src to dst.
func WidenBytes16(dst []int16, src []byte) {
	dst = fit(dst, len(src))
	done := isa.Whole(len(src), 2)
	if done > 0 {
		widen16(dst[:done], src)
	}
	for i := done; i < len(src); i++ {
		dst[i] = int16(src[i])
	}
}

// WidenBytes64 copies all of src to dst.
func WidenBytes64(dst []int64, src []byte) { Unpack(fit(dst, len(src)), src, 0, 1) }

// Narrow16 sets dst[i] to src[i]-offset, truncated, for all of src.
func Narrow16(dst []int16, src []int64, offset int64) {
	dst = fit(dst, len(src))
	done := isa.Whole(len(src), 8)
	if done > 0 {
		narrow16(dst, src[:done], offset)
	}
	for i := done; i < len(src); i++ {
		dst[i] = int16(src[i] - offset)
	}
}

// Pack writes each score less base to dst, little-endian, truncated to width bytes: 1, 2, 4 or 8.
func Pack(dst []byte, scores []int64, base int64, width int) {
	checkPacked(dst, len(scores), width)
	done := isa.Whole(len(scores), 8)
	if done > 0 {
		pack(dst, scores[:done], base, width)
	}
	dst, scores = dst[done*width:], scores[done:]
	switch width {
	case 1:
		for i, score := range scores {
			dst[i] = byte(score - base)
		}
	case 2:
		for i, score := range scores {
			binary.LittleEndian.PutUint16(dst[2*i:2*i+2], uint16(score-base))
		}
	case 4:
		for i, score := range scores {
			binary.LittleEndian.PutUint32(dst[4*i:4*i+4], uint32(score-base))
		}
	case 8:
		for i, score := range scores {
			binary.LittleEndian.PutUint64(dst[8*i:8*i+8], uint64(score-base))
		}
	}
}

// Unpack fills dst with the scores that Pack wrote to src.
func Unpack(dst []int64, src []byte, base int64, width int) {
	checkPacked(src, len(dst), width)
	done := isa.Whole(len(dst), 8)
	if done > 0 {
		unpack(dst[:done], src, base, width)
	}
	dst, src = dst[done:], src[done*width:]
	switch width {
	case 1:
		for i := range dst {
			dst[i] = base + int64(src[i])
		}
	case 2:
		for i := range dst {
			dst[i] = base + int64(binary.LittleEndian.Uint16(src[2*i:2*i+2]))
		}
	case 4:
		for i := range dst {
			dst[i] = base + int64(binary.LittleEndian.Uint32(src[4*i:4*i+4]))
		}
	case 8:
		for i := range dst {
			dst[i] = base + int64(word(src, 8*i))
		}
	}
}

func checkPacked(packed []byte, n, width int) {
	if width != 1 && width != 2 && width != 4 && width != 8 {
		panic("kernel: width is not 1, 2, 4 or 8")
	}
	fit(packed, n*width)
}

// fit returns the first n elements of s, which must lie within its length, not just its capacity.
func fit[T any](s []T, n int) []T { return s[:len(s):len(s)][:n] }
