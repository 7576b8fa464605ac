package main

import (
	"encoding/binary"

	"github.com/mmcloughlin/avo/operand"
)

var convertRoutines = []routine{
	{"widen16", "dst []int16, src []byte", "", widen16},
	{"narrow16", "dst []int16, src []int64, base int64", "", func(a *asm) { a.pack(2) }},
	{"pack", "dst []byte, src []int64, base int64, width int", "", func(a *asm) { a.specialise(a.param("width"), widths, a.pack) }},
	{"unpack", "dst []int64, src []byte, base int64, width int", "", func(a *asm) { a.specialise(a.param("width"), widths, a.unpack) }},
}

var widths = []int{1, 2, 4, 8}

func widen16(a *asm) {
	dst, src, lanes := a.base("dst"), a.base("src"), a.size/2
	a.each(a.length("dst"), lanes, func(i gp, k int) {
		a.store(a.apply(a.VPMOVZXBW, element(src, i, 1).Offset(k*lanes)), a.nth(element(dst, i, 2), k))
	})
}

// widen loads the k-th vector's worth of unsigned integers of width bytes after src[i], as int64.
func (a *asm) widen(src, i gp, k, width int) vec {
	extend := map[int]func(...op){1: a.VPMOVZXBQ, 2: a.VPMOVZXWQ, 4: a.VPMOVZXDQ, 8: a.VMOVUPS}[width]
	return a.apply(extend, element(src, i, width).Offset(k*width*a.size/8))
}

func (a *asm) unpack(width int) {
	dst, src, base := a.base("dst"), a.base("src"), a.spread64("base")
	a.each(a.length("dst"), a.size/8, func(i gp, k int) {
		a.store(a.apply(a.VPADDQ, base, a.widen(src, i, k, width)), a.nth(element(dst, i, 8), k))
	})
}

func (a *asm) pack(width int) {
	dst, src, base := a.base("dst"), a.base("src"), a.spread64("base")
	lanes, store := a.size/8, a.truncatingStore(width)
	a.each(a.length("src"), lanes, func(i gp, k int) {
		store(a.apply(a.VPSUBQ, base, a.load(a.nth(element(src, i, 8), k))), element(dst, i, width).Offset(k*width*lanes))
	})
}

// truncatingStore returns what stores the low width bytes of each int64 of a vector.
func (a *asm) truncatingStore(width int) func(v vec, to mem) {
	if a.avx512() || width == 8 {
		truncate := map[int]func(...op){1: a.VPMOVQB, 2: a.VPMOVQW, 4: a.VPMOVQD, 8: a.VMOVUPS}[width]
		return func(v vec, to mem) { truncate(v, to) }
	}
	// Each 128-bit lane shuffles its two values to their final places, and zeros elsewhere.
	order := make([]byte, a.size)
	for b := range order {
		order[b] = 0x80
	}
	for b := range 4 * width {
		value := b / width
		order[value/2*laneBytes+b] = byte(value%2*8 + b%width)
	}
	local := a.AllocLocal(a.size)
	for b := 0; b < a.size; b += 8 {
		a.MOVQ(a.copyOf(operand.U64(binary.LittleEndian.Uint64(order[b:]))), local.Offset(b))
	}
	shuffle := a.load(local)
	return func(v vec, to mem) {
		v, x := a.apply(a.VPSHUFB, shuffle, v), a.XMM()
		a.VPOR(a.piece(v, 1, laneBytes), v.AsX(), x)
		switch width {
		case 1:
			a.VMOVD(x, to)
		case 2:
			a.VMOVQ(x, to)
		default:
			a.store(x, to)
		}
	}
}
