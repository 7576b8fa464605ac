// Package lettercase splits ASCII text into upper-case letters and the runs
// that restore its case.
//
// Runs alternate, upper case first, so the first may be empty. A byte that is
// no letter extends the current run. The last run's length is left out: an
// upper-case text has no runs, and a lower-case one has just [0].
package lettercase

import (
	"encoding/binary"
	"math/bits"
)

const (
	ones     = 0x0101010101010101
	highBits = 0x80 * ones
	caseBit  = 0x20
)

// A Folder folds one text, piece by piece. The zero value is ready for use.
type Folder struct {
	lower bool  // the case of the current run
	run   int64 // its length so far
}

// Reset starts a new text.
func (f *Folder) Reset() { *f = Folder{} }

// Fold upper-cases p in place and appends to runs the lengths of those that ended.
func (f *Folder) Fold(p []byte, runs []int64) []int64 {
	for {
		var n int
		if f.lower {
			n = foldLowerRun(p)
		} else {
			n = skipUpperRun(p)
		}
		f.run += int64(n)
		if p = p[n:]; len(p) == 0 {
			return runs
		}
		runs = append(runs, f.run)
		f.lower, f.run = !f.lower, 0
	}
}

// letters sets the case bit of each byte of word that is a letter, and no other bit.
func letters(word uint64) uint64 {
	low := word&^highBits | caseBit*ones
	return ((low + (0x80-'a')*ones) &^ (low + (0x7f-'z')*ones) &^ word & highBits) >> 2
}

func isLetter(c byte) bool { return (c|caseBit)-'a' < 26 }

// skipUpperRun returns the number of bytes before the first lower-case letter.
func skipUpperRun(p []byte) (n int) {
	le := binary.LittleEndian
	for ; n+32 <= len(p); n += 32 {
		// A lower-case letter has the case bit and the one above it.
		block := p[n : n+32]
		a, b, c, d := le.Uint64(block), le.Uint64(block[8:]), le.Uint64(block[16:]), le.Uint64(block[24:])
		if (a&(a>>1)|b&(b>>1)|c&(c>>1)|d&(d>>1))&(caseBit*ones) != 0 {
			break
		}
	}
	for ; n+8 <= len(p); n += 8 {
		word := le.Uint64(p[n : n+8])
		if lower := letters(word) & word; lower != 0 {
			return n + bits.TrailingZeros64(lower)/8
		}
	}
	for n < len(p) && p[n]-'a' >= 26 {
		n++
	}
	return n
}

// foldLowerRun upper-cases the bytes before the first upper-case letter, and returns their number.
func foldLowerRun(p []byte) (n int) {
	le := binary.LittleEndian
	for ; n+16 <= len(p); n += 16 {
		block := p[n : n+16]
		a, b := le.Uint64(block), le.Uint64(block[8:])
		inA, inB := letters(a), letters(b)
		if inA&^a|inB&^b != 0 {
			break
		}
		le.PutUint64(block, a^inA)
		le.PutUint64(block[8:], b^inB)
	}
	for ; n < len(p) && p[n]-'A' >= 26; n++ {
		if isLetter(p[n]) {
			p[n] &^= caseBit
		}
	}
	return n
}

// Lower lower-cases the letters of p in place.
func Lower(p []byte) {
	for ; len(p) >= 8; p = p[8:] {
		word := binary.LittleEndian.Uint64(p)
		binary.LittleEndian.PutUint64(p, word|letters(word))
	}
	for i, c := range p {
		if isLetter(c) {
			p[i] |= caseBit
		}
	}
}
