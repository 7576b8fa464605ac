package kernel

import (
	"math"
	"slices"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

// termsPerSum bytes can be added up in 16 bits.
const termsPerSum = math.MaxUint16 / math.MaxUint8

// Lookup scores the class, 0 to 15, found at Offset in a window.
// The assembly depends on its layout.
type Lookup struct {
	Table  [16]byte
	Offset int32
}

// LookupAtMost appends to hits each of the first n windows whose sum of scores,
// saturating at 255, is at most limit. It is fastest when the terms that score
// highest come first.
func LookupAtMost(hits []int32, classes []byte, n int, terms []Lookup, limit byte) []int32 {
	if n <= 0 {
		return hits
	}
	checkLookups(classes, n, terms)
	if limit == math.MaxUint8 {
		terms = nil
	}
	var found marks
	done := 0
	for span := markable(n); span > 0; span = markable(n - done) {
		if markLookups(&found, classes[done:], span, terms, limit) {
			hits = found.appendTo(hits, done, span)
		}
		done += span
	}
	for ; done+4 <= n; done += 4 {
		for k, sum := range sumFour(classes[done:], terms, int(limit)) {
			if sum <= int(limit) {
				hits = append(hits, int32(done+k))
			}
		}
	}
	for ; done < n; done++ {
		if sumOne(classes[done:], terms) <= int(limit) {
			hits = append(hits, int32(done))
		}
	}
	return hits
}

// LookupAdd adds to each out[i] the window's exact sum of scores, shifted left.
func LookupAdd(out []int64, classes []byte, terms []Lookup, shift uint) {
	if len(out) == 0 {
		return
	}
	checkLookups(classes, len(out), terms)
	done := isa.Whole(len(out), 1)
	if done > 0 {
		for some := range slices.Chunk(terms, termsPerSum) {
			addLookups(out[:done], classes, some, uint64(shift))
		}
	}
	for ; done+4 <= len(out); done += 4 {
		for k, sum := range sumFour(classes[done:], terms, math.MaxInt) {
			out[done+k] += int64(sum) << shift
		}
	}
	for ; done < len(out); done++ {
		out[done] += int64(sumOne(classes[done:], terms)) << shift
	}
}

// sumFour scores the first four windows, giving up once all are past the limit.
func sumFour(classes []byte, terms []Lookup, limit int) [4]int {
	// Counting down from the limit lets one test of the sign bits serve all four.
	a, b, c, d := limit, limit, limit, limit
	for j := 0; j < len(terms) && a&b&c&d >= 0; j++ {
		table, at := &terms[j].Table, int(terms[j].Offset)
		four := classes[at : at+4 : at+4]
		a -= int(table[four[0]%tableRow])
		b -= int(table[four[1]%tableRow])
		c -= int(table[four[2]%tableRow])
		d -= int(table[four[3]%tableRow])
	}
	return [...]int{limit - a, limit - b, limit - c, limit - d}
}

func sumOne(classes []byte, terms []Lookup) (sum int) {
	for j := range terms {
		sum += int(terms[j].Table[classes[terms[j].Offset]%tableRow])
	}
	return sum
}

func checkLookups(classes []byte, n int, terms []Lookup) {
	fit(classes, n)
	for j := range terms {
		if offset := int(terms[j].Offset); offset < 0 || offset > len(classes)-n {
			panic("kernel: lookup outside the text")
		}
	}
}
