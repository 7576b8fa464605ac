package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op  = operand.Op
	mem = operand.Mem
	gp  = reg.GPVirtual
	vec = reg.VecVirtual
)

// asm emits one routine for one vector size.
type asm struct {
	*build.Context
	size   int // bytes in a vector
	labels int
}

func (a *asm) avx512() bool { return a.size == 64 }

func imm8(v int) op  { return operand.U8(v) }
func imm32(v int) op { return operand.I32(v) }

func at(base gp) mem { return mem{Base: base} }

// element addresses base[i], for elements of size bytes.
func element(base, i gp, size int) mem { return mem{Base: base, Index: i, Scale: uint8(size)} }

// param loads an integer or pointer argument.
func (a *asm) param(name string) gp {
	r := a.GP64()
	a.Load(a.Param(name), r)
	return r
}

// base loads the address of a slice argument's first element.
func (a *asm) base(name string) gp {
	r := a.GP64()
	a.Load(a.Param(name).Base(), r)
	return r
}

func (a *asm) length(name string) gp {
	r := a.GP64()
	a.Load(a.Param(name).Len(), r)
	return r
}

// bounds loads the addresses between which a slice argument lies.
func (a *asm) bounds(name string, size int) (begin, end gp) {
	begin, end = a.base(name), a.length(name)
	a.IMUL3Q(imm32(size), end, end)
	a.ADDQ(begin, end)
	return begin, end
}

// copyOf returns a new register that holds a constant or another's value.
func (a *asm) copyOf(v op) gp {
	r := a.GP64()
	a.MOVQ(v, r)
	return r
}

func (a *asm) address(m mem) gp {
	r := a.GP64()
	a.LEAQ(m, r)
	return r
}

func (a *asm) newLabel(name string) operand.LabelRef {
	a.labels++
	return operand.LabelRef(fmt.Sprint(name, a.labels))
}

func (a *asm) place(label operand.LabelRef) { a.Label(string(label)) }

// loop emits: for ; i < end; i += step { body }.
func (a *asm) loop(i, end gp, step op, body func()) {
	again, done := a.newLabel("loop"), a.newLabel("done")
	a.CMPQ(i, end)
	a.JGE(done)
	a.place(again)
	body()
	a.ADDQ(step, i)
	a.CMPQ(i, end)
	a.JLT(again)
	a.place(done)
}

// sweep covers n elements, which fill whole vectors of the given lanes. It has
// a loop for each count of vectors per step; body handles that many, from element i.
func (a *asm) sweep(n gp, lanes int, counts []int, body func(i gp, vectors int)) {
	i := a.copyOf(imm32(0))
	for _, vectors := range counts {
		end := a.address(at(n).Offset(1 - vectors*lanes))
		a.loop(i, end, imm32(vectors*lanes), func() { body(i, vectors) })
	}
}

// each is sweep for a body so short that it handles one vector, k vectors past element i.
func (a *asm) each(n gp, lanes int, body func(i gp, k int)) {
	a.sweep(n, lanes, []int{4, 1}, func(i gp, vectors int) {
		for k := range vectors {
			body(i, k)
		}
	})
}

// specialise emits body for each of the ascending cases, and runs the first that is at least v.
func (a *asm) specialise(v gp, cases []int, body func(int)) {
	done := a.newLabel("done")
	for _, c := range cases[:len(cases)-1] {
		next := a.newLabel("above")
		a.CMPQ(v, imm32(c))
		a.JGT(next)
		body(c)
		a.JMP(done)
		a.place(next)
	}
	body(cases[len(cases)-1])
	a.place(done)
}
