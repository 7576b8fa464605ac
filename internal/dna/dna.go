// Package dna knows the upper-case IUPAC nucleotide codes.
package dna

import (
	"bytes"
	"slices"
	"strings"
)

// codes is indexed by a set of bases, with a bit each for A, C, G and T.
const codes = "-ACMGRSVTWYHKDBN"

// bases returns the set that a letter stands for, or 0 if it is no code.
func bases(letter byte) int { return max(0, strings.IndexByte(codes, Plain(letter))) }

// Plain reads U as T.
func Plain(letter byte) byte {
	if letter == 'U' {
		return 'T'
	}
	return letter
}

// Complement returns the code on the other strand. Any other letter stays.
func Complement(letter byte) byte {
	if set := bases(letter); set != 0 {
		return "-TGKCYSBAWRDMHVN"[set]
	}
	return letter
}

// ReverseComplement turns letters into the other strand, in place. RNA stays RNA.
func ReverseComplement(letters []byte) {
	isRNA := bytes.IndexByte(letters, 'U') >= 0 && bytes.IndexByte(letters, 'T') < 0
	slices.Reverse(letters)
	for i, letter := range letters {
		if letters[i] = Complement(letter); isRNA && letter == 'A' {
			letters[i] = 'U'
		}
	}
}

// Covered returns the codes all of whose bases a code allows, or nil if it is no code.
func Covered(code byte) []byte {
	var covered []byte
	allowed := bases(code)
	for set := 1; set < len(codes); set++ {
		if set&^allowed == 0 {
			covered = append(covered, codes[set])
		}
	}
	return covered
}

// Likely tells whether at least 90% of the letters, gaps aside, are A, C, G, T, U or N.
func Likely(counts *[256]int64) bool {
	var all, other int64
	for letter, count := range counts {
		if strings.IndexByte("-._~", byte(letter)) >= 0 {
			continue
		}
		if all += count; strings.IndexByte("ACGTUN", byte(letter)) < 0 {
			other += count
		}
	}
	return other <= all/10
}
