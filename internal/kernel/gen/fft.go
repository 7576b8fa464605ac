package main

import "math"

// The layout of points and twiddles is described at fft.plan.
var fftRoutines = []routine{
	{"splitPass", "points, twiddles []float64, inner, radix int", "", func(a *asm) { butterflyPass(a, transformer.split) }},
	{"joinPass", "points, twiddles []float64, inner, radix int", "", func(a *asm) { butterflyPass(a, transformer.join) }},
	{"forwardLeaves", "points, twiddles []float64", "", forwardLeaves},
	{"correlateLeaves", "points, twiddles, spectrum []float64", "", correlateLeaves},
	{"loadBytes", "dst []float64, src []byte, low int64, shift, mask, zero, lift uint64", "", func(a *asm) { loadLimbs(a, 1) }},
	{"loadInts", "dst []float64, src []int64, low int64, shift, mask, zero, lift uint64", "", func(a *asm) { loadLimbs(a, 8) }},
	{"addDigits", "out []int64, src []float64, offset, right, mask, left uint64, bias int64", "", addDigits},
}

// rounder is as in package fft: in its neighbourhood, consecutive float64 values are consecutive integers.
const rounder = 0x1.8p52

// butterflyPass runs a butterfly on every set of radix points that lie inner points apart.
func butterflyPass(a *asm, butterfly func(t transformer, legs []points, twiddles mem)) {
	t := a.newTransformer()
	column, end := a.bounds("points", 8)
	twiddles, twiddlesEnd := a.bounds("twiddles", 8)
	stride := a.param("inner")
	a.SHLQ(imm8(4), stride)
	a.specialise(a.param("radix"), []int{2, 4, 8}[:a.size/32+1], func(radix int) {
		otherLegs := a.GP64()
		a.IMUL3Q(imm32(radix-1), stride, otherLegs)
		a.loop(column, end, otherLegs, func() {
			twiddle := a.copyOf(twiddles)
			a.loop(twiddle, twiddlesEnd, imm32((radix-1)*2*a.size), func() {
				t.update(a.strided(column, stride, radix), func(legs []points) { butterfly(t, legs, at(twiddle)) })
				a.ADDQ(imm32(2*a.size), column)
			})
		})
	})
}

// eachLeaf updates the points a square at a time: as many vectors as a vector has lanes.
// The square begins offset bytes into them.
func eachLeaf(a *asm, update func(t transformer, square []points, twiddles mem, offset gp)) {
	t, base, twiddles, end := a.newTransformer(), a.base("points"), a.base("twiddles"), a.length("points")
	a.SHLQ(imm8(3), end)
	offset, places := a.copyOf(imm32(0)), make([]mem, a.size/8)
	for k := range places {
		places[k] = a.nth(element(base, offset, 1), 2*k)
	}
	a.loop(offset, end, imm32(len(places)*2*a.size), func() {
		t.update(places, func(square []points) { update(t, square, at(twiddles), offset) })
	})
}

func forwardLeaves(a *asm) {
	eachLeaf(a, func(t transformer, square []points, twiddles mem, _ gp) { t.forwardLeaf(square, twiddles) })
}

// correlateLeaves finishes the forward transform, multiplies and begins the inverse, all in registers.
func correlateLeaves(a *asm) {
	spectrum := a.base("spectrum")
	eachLeaf(a, func(t transformer, square []points, twiddles mem, offset gp) {
		t.forwardLeaf(square, twiddles)
		t.multiplyEach(square, element(spectrum, offset, 1), t.timesConjugate)
		t.inverse(square)
		t.transpose(square)
		t.join(square, twiddles)
	})
}

// loadLimbs multiplies every second vector of dst by lift and adds a limb of each integer of src,
// of width bytes. lift and zero, which is rounder plus the limb's centre, are the bits of a float64.
func loadLimbs(a *asm, width int) {
	dst, src, magic := a.base("dst"), a.base("src"), a.constant(math.Float64bits(rounder))
	low, shift, mask, zero, lift := a.spread64("low"), a.spread64("shift"), a.spread64("mask"), a.spread64("zero"), a.spread64("lift")
	a.each(a.length("src"), a.size/8, func(i gp, k int) {
		digit := a.and(mask, a.apply(a.VPSRLVQ, shift, a.apply(a.VPSUBQ, low, a.widen(src, i, k, width))))
		v := a.apply(a.VSUBPD, zero, a.or(magic, digit))
		a.VFMADD231PD(at(dst), lift, v)
		a.store(v, at(dst))
		a.ADDQ(imm32(2*a.size), dst)
	})
}

// addDigits adds to out bits(v+offset)>>right&mask<<left + bias, for v in every second vector of src.
func addDigits(a *asm) {
	out, src := a.base("out"), a.base("src")
	offset, right, mask, left, bias := a.spread64("offset"), a.spread64("right"), a.spread64("mask"), a.spread64("left"), a.spread64("bias")
	a.each(a.length("out"), a.size/8, func(i gp, k int) {
		digit := a.and(mask, a.apply(a.VPSRLVQ, right, a.apply(a.VADDPD, at(src), offset)))
		to := a.nth(element(out, i, 8), k)
		a.store(a.apply(a.VPADDQ, to, a.apply(a.VPADDQ, bias, a.apply(a.VPSLLVQ, left, digit))), to)
		a.ADDQ(imm32(2*a.size), src)
	})
}
