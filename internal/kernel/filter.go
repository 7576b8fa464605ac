package kernel

import (
	"math/bits"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

const marksPerWord = 64

// marks is how assembly reports hits: a bit for each position of a span.
type marks [32]uint64

// markable returns how many of n positions the next call to assembly should mark.
func markable(n int) int {
	if isa.Active() == isa.Portable {
		return 0
	}
	return min(n/marksPerWord, len(marks{})) * marksPerWord
}

// appendTo appends the marked positions of the span that begins at start.
func (m *marks) appendTo(hits []int32, start, span int) []int32 {
	for k, w := range m[:span/marksPerWord] {
		for ; w != 0; w &= w - 1 {
			hits = append(hits, int32(start+k*marksPerWord+bits.TrailingZeros64(w)))
		}
	}
	return hits
}

// InRange appends to hits each i with low <= scores[i] <= high.
func InRange(hits []int32, scores []int64, low, high int64) []int32 {
	if low > high {
		return hits
	}
	var found marks
	done := 0
	for span := markable(len(scores)); span > 0; span = markable(len(scores) - done) {
		if markScores(&found, scores[done:done+span], low, high-low) {
			hits = found.appendTo(hits, done, span)
		}
		done += span
	}
	for i, score := range scores[done:] {
		if uint64(score-low) <= uint64(high-low) {
			hits = append(hits, int32(done+i))
		}
	}
	return hits
}

// BytesInRange appends to hits each i with low <= values[i] <= high.
func BytesInRange(hits []int32, values []byte, low, high byte) []int32 {
	if low > high {
		return hits
	}
	var found marks
	done := 0
	for span := markable(len(values)); span > 0; span = markable(len(values) - done) {
		if markBytes(&found, values[done:done+span], low, high-low) {
			hits = found.appendTo(hits, done, span)
		}
		done += span
	}
	for i, value := range values[done:] {
		if value-low <= high-low {
			hits = append(hits, int32(done+i))
		}
	}
	return hits
}
