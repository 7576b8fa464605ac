package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Operands are in the order of Go assembly: VPSUBQ y, x gives x-y.

// laneBytes is the size of the 128-bit lanes within which most shuffles work.
const laneBytes = 16

// The truth tables of the operands of VPTERNLOGQ.
const (
	ternaryDst    = 0xf0
	ternarySecond = 0xcc
	ternaryFirst  = 0xaa
)

func (a *asm) vec() vec {
	if a.avx512() {
		return a.ZMM()
	}
	return a.YMM()
}

// apply emits an instruction whose result goes to a new register.
func (a *asm) apply(instruction func(...op), operands ...op) vec {
	v := a.vec()
	instruction(append(operands, v)...)
	return v
}

func (a *asm) load(from op) vec     { return a.apply(a.VMOVUPS, from) }
func (a *asm) store(v, to op)       { a.VMOVUPS(v, to) }
func (a *asm) and(x, y op) vec      { return a.apply(a.VANDPS, x, y) }
func (a *asm) or(x, y op) vec       { return a.apply(a.VORPS, x, y) }
func (a *asm) xor(x, y op) vec      { return a.apply(a.VXORPS, x, y) }
func (a *asm) nth(m mem, k int) mem { return m.Offset(k * a.size) }

func (a *asm) zero() vec {
	v := a.vec()
	a.VXORPS(v, v, v)
	return v
}

// zeros returns n cleared registers.
func (a *asm) zeros(n int) []vec {
	v := make([]vec, n)
	for k := range v {
		v[k] = a.zero()
	}
	return v
}

// fold combines vectors by an instruction of two operands.
func (a *asm) fold(instruction func(...op), vectors []vec) vec {
	all := vectors[0]
	for _, v := range vectors[1:] {
		all = a.apply(instruction, v, all)
	}
	return all
}

// scalar moves r to the bottom of a vector register.
func (a *asm) scalar(r gp) vec {
	x := a.XMM()
	a.VMOVQ(r, x)
	return x
}

// spread fills a vector with an argument, by one of the VPBROADCAST instructions.
func (a *asm) spread(broadcast func(...op), param string) vec {
	return a.apply(broadcast, a.scalar(a.param(param)))
}

func (a *asm) spread64(param string) vec { return a.spread(a.VPBROADCASTQ, param) }

// constant fills a vector with a 64-bit pattern.
func (a *asm) constant(pattern uint64) vec {
	return a.apply(a.VPBROADCASTQ, a.scalar(a.copyOf(operand.U64(pattern))))
}

func (a *asm) byteConstant(b byte) vec { return a.constant(uint64(b) * 0x0101010101010101) }

// table loads 16 bytes into every 128-bit lane.
func (a *asm) table(from mem) vec {
	if a.avx512() {
		return a.apply(a.VBROADCASTI32X4, from)
	}
	v := a.vec()
	a.VBROADCASTI128(from, v)
	return v
}

// piece returns the k-th run of size bytes of v, at the bottom of a register.
func (a *asm) piece(v vec, k, size int) reg.Register {
	if size > laneBytes {
		if k == 0 {
			return v.AsY()
		}
		y := a.YMM()
		a.VEXTRACTI64X4(imm8(k), v, y)
		return y
	}
	x := v.AsX()
	if lane := k * size / laneBytes; lane > 0 {
		x = a.XMM()
		if a.avx512() {
			a.VEXTRACTI32X4(imm8(lane), v, x)
		} else {
			a.VEXTRACTI128(imm8(lane), v, x)
		}
	}
	if skip := k * size % laneBytes; skip > 0 {
		shifted := a.XMM()
		a.VPSRLDQ(imm8(skip), x, shifted)
		return shifted
	}
	return x
}

// unzipLanes returns the even 128-bit lanes of x and then y, and likewise the odd ones.
func (a *asm) unzipLanes(x, y vec) (even, odd vec) {
	if a.avx512() {
		return a.apply(a.VSHUFF64X2, imm8(0x88), y, x), a.apply(a.VSHUFF64X2, imm8(0xdd), y, x)
	}
	even, odd = a.vec(), a.vec()
	a.VPERM2F128(imm8(0x20), y, x, even)
	a.VPERM2F128(imm8(0x31), y, x, odd)
	return even, odd
}

// interleave merges the results of even and odd windows, of size bytes each,
// and hands them to use in order, as many at a time as widen to one vector of int64.
func (a *asm) interleave(even, odd vec, size int, use func(k int, results op)) {
	low, high := a.VPUNPCKLWD, a.VPUNPCKHWD
	if size == 4 {
		low, high = a.VPUNPCKLDQ, a.VPUNPCKHDQ
	}
	// Unpacking leaves the 128-bit lanes of its two results still to be interleaved.
	// Unzipping rotates the bits of a lane's index, so enough of it amounts to zipping.
	first, second := a.apply(low, odd, even), a.apply(high, odd, even)
	first, second = a.unzipLanes(first, second)
	if a.avx512() {
		first, second = a.unzipLanes(first, second)
	}
	pieces := 8 / size
	for k := range 2 * pieces {
		use(k, a.piece([]vec{first, second}[k/pieces], k%pieces, a.size/pieces))
	}
}

// atMost returns a bit for each unsigned byte of v that is at most that of limit.
func (a *asm) atMost(v, limit vec) gp {
	bits := a.GP64()
	if a.avx512() {
		const lessOrEqual = 2
		k := a.K()
		a.VPCMPUB(imm8(lessOrEqual), limit, v, k)
		a.KMOVQ(k, bits)
	} else {
		a.VPMOVMSKB(a.apply(a.VPCMPEQB, a.apply(a.VPMINUB, limit, v), v), bits.As32())
	}
	return bits
}
