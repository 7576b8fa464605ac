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

func (l *Lookup) score(classes []byte, i int) int {
	return int(l.Table[classes[i+int(l.Offset)]%tableRow])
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
	for i := done; i < n; i++ {
		left := int(limit)
		for j := 0; j < len(terms) && left >= 0; j++ {
			left -= terms[j].score(classes, i)
		}
		if left >= 0 {
			hits = append(hits, int32(i))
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
	for some := range slices.Chunk(terms, termsPerSum) {
		if done > 0 {
			addLookups(out[:done], classes, some, uint64(shift))
		}
		addLookupsScalar(out[done:], classes[done:], some, shift)
	}
}

func addLookupsScalar(out []int64, classes []byte, terms []Lookup, shift uint) {
	i := 0
	for ; i+4 <= len(out); i += 4 {
		var a, b, c, d int64
		for j := range terms {
			table, at := &terms[j].Table, i+int(terms[j].Offset)
			four := classes[at : at+4 : at+4]
			a += int64(table[four[0]%tableRow])
			b += int64(table[four[1]%tableRow])
			c += int64(table[four[2]%tableRow])
			d += int64(table[four[3]%tableRow])
		}
		for k, sum := range [...]int64{a, b, c, d} {
			out[i+k] += sum << shift
		}
	}
	for ; i < len(out); i++ {
		for j := range terms {
			out[i] += int64(terms[j].score(classes, i)) << shift
		}
	}
}

func checkLookups(classes []byte, n int, terms []Lookup) {
	fit(classes, n)
	for j := range terms {
		if offset := int(terms[j].Offset); offset < 0 || offset > len(classes)-n {
			panic("kernel: lookup outside the text")
		}
	}
}
