package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/operand"
)

var searchRoutines = []routine{
	{"translate", "dst, src []byte, table *[256]byte, first, last int", "", translate},
	{"transpose", "row []byte, stride int", "", transposeBits},
	{"nextSurvivors", "overflowed *[256]byte, plane []byte, from int, starts []int, limit int", "(at, end int)", nextSurvivors},
	{"markScores", "found *marks, values []int64, low, span int64", "bool", markScores},
	{"markBytes", "found *marks, values []byte, low, span byte", "bool", markBytes},
}

// translate looks src up in table. AVX2 consults only the rows of 16 that start at first to last.
func translate(a *asm) {
	dst, src, n, table := a.base("dst"), a.base("src"), a.length("dst"), a.param("table")
	if a.avx512() {
		var quarters [4]vec
		for k := range quarters {
			quarters[k] = a.load(a.nth(at(table), k))
		}
		a.each(n, a.size, func(i gp, k int) {
			lower, isUpper := a.load(a.nth(element(src, i, 1), k)), a.K()
			upper := a.load(lower)
			a.VPMOVB2M(lower, isUpper)
			a.VPERMI2B(quarters[1], quarters[0], lower)
			a.VPERMI2B(quarters[3], quarters[2], upper)
			a.store(a.apply(a.VPBLENDMB, upper, lower, isUpper), a.nth(element(dst, i, 1), k))
		})
		return
	}
	first, end := a.param("first"), a.address(at(a.param("last")).Offset(laneBytes))
	firstSymbol, rowLength := a.spread(a.VPBROADCASTB, "first"), a.byteConstant(laneBytes)
	// Adding this sets the top bit of an index outside the row, which then shuffles to zero.
	outside := a.byteConstant(0x80 - laneBytes)
	a.sweep(n, a.size, []int{4, 1}, func(i gp, vectors int) {
		images, indexes := a.zeros(vectors), make([]vec, vectors)
		for k := range indexes {
			indexes[k] = a.apply(a.VPSUBB, firstSymbol, a.load(a.nth(element(src, i, 1), k)))
		}
		row := a.copyOf(first)
		a.loop(row, end, imm32(laneBytes), func() {
			entries := a.table(element(table, row, 1))
			for k, index := range indexes {
				a.VORPS(a.apply(a.VPSHUFB, a.apply(a.VPADDUSB, outside, index), entries), images[k], images[k])
				a.VPSUBB(rowLength, index, index)
			}
		})
		for k, image := range images {
			a.store(image, a.nth(element(dst, i, 1), k))
		}
	})
}

// strided returns the addresses of up to 8 rows, the first at base.
func (a *asm) strided(base, stride gp, count int) []mem {
	rows := []mem{at(base), element(base, stride, 1), element(base, stride, 2)}
	if count > len(rows) {
		rows = append(rows, element(a.address(rows[2]), stride, 1))
	}
	if count > len(rows) {
		rows = append(rows, a.strided(a.address(element(base, stride, 4)), stride, count-len(rows))...)
	}
	return rows[:count]
}

// transposeBits swaps bit b of row s with bit s of row b, for row and the 7 that follow it.
func transposeBits(a *asm) {
	column, end := a.bounds("row", 1)
	stride := a.param("stride")
	masks := []vec{a.byteConstant(0x55), a.byteConstant(0x33), a.byteConstant(0x0f)}
	a.loop(column, end, imm32(a.size), func() {
		places, rows := a.strided(column, stride, 8), make([]vec, 8)
		for s := range rows {
			rows[s] = a.load(places[s])
		}
		for level, mask := range masks {
			shift := 1 << level
			for s := range rows {
				if s&shift == 0 {
					differ := a.and(mask, a.xor(rows[s+shift], a.apply(a.VPSRLQ, imm8(shift), rows[s])))
					a.VXORPS(differ, rows[s+shift], rows[s+shift])
					a.VXORPS(a.apply(a.VPSLLQ, imm8(shift), differ), rows[s], rows[s])
				}
			}
		}
		for s := range rows {
			a.store(rows[s], places[s])
		}
	})
}

// counter is a vector of bit-sliced counters, lowest bit first.
type counter struct {
	bits       []vec
	overflowed vec
}

// termsPerRound is as in package kernel.
const termsPerRound = 4

// nextSurvivors counts the terms' bits from byte from of the plane on, a step
// of a few vectors at a time. It stops at the first step, at..end, in which some
// count is within the limit, and stores which are not. Both lie past the plane if there is none.
func nextSurvivors(a *asm) {
	plane, planeEnd := a.bounds("plane", 1)
	column := a.address(element(plane, a.param("from"), 1))
	starts, startsEnd := a.bounds("starts", 8)
	limit, step, found := a.param("limit"), a.GP64(), a.newLabel("found")

	// A counter starts at the complement of the limit.
	const maxBits = 5
	initial := a.AllocLocal(8 * maxBits)
	for b := range maxBits {
		bit := a.copyOf(limit)
		a.SHRQ(imm8(b), bit)
		a.ANDQ(imm32(1), bit)
		a.DECQ(bit)
		a.MOVQ(bit, initial.Offset(8*b))
	}

	a.specialise(limit, []int{0, 3, 7, 15, 1<<maxBits - 1}, func(largest int) {
		vectors, width := 4, bits.Len(uint(largest))
		if !a.avx512() && width > 2 {
			vectors = 2 // as many as the registers hold
		}
		a.MOVQ(imm32(vectors*a.size), step)
		a.loop(column, planeEnd, imm32(vectors*a.size), func() {
			counters, overflowed := make([]counter, vectors), a.zeros(vectors)
			for k := range counters {
				counters[k].overflowed = overflowed[k]
				for b := range width {
					counters[k].bits = append(counters[k].bits, a.apply(a.VPBROADCASTQ, initial.Offset(8*b)))
				}
			}
			start, dropped := a.copyOf(starts), a.newLabel("dropped")
			a.loop(start, startsEnd, imm32(8*termsPerRound), func() {
				var terms [termsPerRound]mem
				for j := range terms {
					terms[j] = element(column, a.copyOf(at(start).Offset(8*j)), 1)
				}
				for k, c := range counters {
					a.count(c, func(j int) vec { return a.load(a.nth(terms[j], k)) })
				}
				a.jumpIfFull(a.fold(a.VANDPS, overflowed), dropped)
			})
			out := a.param("overflowed")
			for k, v := range overflowed {
				a.store(v, a.nth(at(out), k))
			}
			a.JMP(found)
			a.place(dropped)
		})
	})
	a.place(found)
	a.SUBQ(a.base("plane"), column)
	a.Store(column, a.Return("at"))
	a.Store(a.address(element(column, step, 1)), a.Return("end"))
}

// count adds a round of terms to c.
func (a *asm) count(c counter, term func(j int) vec) {
	var carry vec
	if len(c.bits) == 0 {
		carry = a.or(a.or(term(0), term(1)), a.or(term(2), term(3)))
	} else {
		first := a.addBits(c.bits[0], term(0), term(1))
		second := a.addBits(c.bits[0], term(2), term(3))
		carry = a.addBits(c.bits[1], first, second)
		for _, bit := range c.bits[2:] {
			next := a.and(carry, bit)
			a.VXORPS(carry, bit, bit)
			carry = next
		}
	}
	a.VORPS(carry, c.overflowed, c.overflowed)
}

// addBits is a full adder: it adds x and y to sum and returns the carry. It overwrites x.
func (a *asm) addBits(sum, x, y vec) (carry vec) {
	if a.avx512() {
		const differ = ternaryDst ^ ternarySecond
		a.VPTERNLOGQ(imm8(differ^ternaryFirst), y, x, sum)
		a.VPTERNLOGQ(imm8(differ&^ternaryFirst|ternaryDst&ternarySecond), sum, y, x)
		return x
	}
	both := a.and(y, x)
	a.VXORPS(y, x, x)
	carry = a.or(a.and(x, sum), both)
	a.VXORPS(x, sum, sum)
	return carry
}

// jumpIfFull jumps if every bit of v is set. It overwrites v.
func (a *asm) jumpIfFull(v vec, to operand.LabelRef) {
	if a.avx512() {
		k := a.K()
		a.VPTERNLOGQ(imm8(0xff&^ternaryDst), v, v, v)
		a.VPTESTMD(v, v, k)
		a.KORTESTW(k, k)
		a.JEQ(to)
	} else {
		a.VPTEST(a.apply(a.VPCMPEQD, v, v), v)
		a.JCS(to)
	}
}

// marker writes the bits of the argument found, and the result: whether any is set.
type marker struct {
	*asm
	next, union gp
}

func (a *asm) newMarker() marker { return marker{a, a.param("found"), a.copyOf(imm32(0))} }

// put writes the low bits of r, a vector's worth of bytes or 64 of them.
func (m marker) put(r gp, bits int) {
	if bits == 64 {
		m.MOVQ(r, at(m.next))
	} else {
		m.MOVL(r.As32(), at(m.next))
	}
	m.ADDQ(imm32(bits/8), m.next)
	m.ORQ(r, m.union)
}

func (m marker) finish() {
	result := m.GP8()
	m.TESTQ(m.union, m.union)
	m.SETNE(result)
	m.Store(result, m.ReturnIndex(0))
}

// markBytes marks the values that lie in low..low+span.
func markBytes(a *asm) {
	values, found := a.base("values"), a.newMarker()
	low, span := a.spread(a.VPBROADCASTB, "low"), a.spread(a.VPBROADCASTB, "span")
	a.each(a.length("values"), a.size, func(i gp, k int) {
		found.put(a.atMost(a.apply(a.VPSUBB, low, a.load(a.nth(element(values, i, 1), k))), span), a.size)
	})
	found.finish()
}

// markScores is markBytes for int64 values.
func markScores(a *asm) {
	values, found, lanes := a.base("values"), a.newMarker(), a.size/8
	// Flipping the sign bits makes the signed comparison an unsigned one.
	sign := a.constant(1 << 63)
	low, span := a.xor(sign, a.spread64("low")), a.xor(sign, a.spread64("span"))
	a.sweep(a.length("values"), lanes, []int{64 / lanes}, func(i gp, vectors int) {
		word := a.copyOf(imm32(0))
		for k := range vectors {
			v, above := a.apply(a.VPSUBQ, low, a.load(a.nth(element(values, i, 8), k))), a.GP64()
			if a.avx512() {
				mask := a.K()
				a.VPCMPGTQ(span, v, mask)
				a.KMOVB(mask, above.As32())
			} else {
				a.VMOVMSKPD(a.apply(a.VPCMPGTQ, span, v), above.As32())
			}
			a.SHLQ(imm8(k*lanes), above)
			a.ORQ(above, word)
		}
		a.NOTQ(word)
		found.put(word, 64)
	})
	found.finish()
}
