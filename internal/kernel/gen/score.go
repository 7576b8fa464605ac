package main

var scoreRoutines = []routine{
	{"markLookups", "found *marks, classes []byte, n int, terms []Lookup, limit byte", "bool", markLookups},
	{"addLookups", "out []int64, classes []byte, terms []Lookup, shift uint64", "", addLookups},
	{"dot16", "out []int64, text []int16, head uint32, rest, weights []int16", "", dot16},
	{"dot32", "out, text, weights []int64", "", func(a *asm) { dotWide(a, a.multiply32) }},
	{"dot64", "out, text, weights []int64", "", func(a *asm) { dotWide(a, a.multiply64) }},
}

// The layout of kernel.Lookup.
const (
	lookupOffset = 16
	lookupSize   = 20
)

// lookUp hands to use the scores that the Lookup at term gives to vectors of windows.
func (a *asm) lookUp(term mem, windows gp, vectors int, use func(k int, scores vec)) {
	table, offset := a.table(term), a.GP64()
	a.MOVL(term.Offset(lookupOffset), offset.As32())
	for k := range vectors {
		use(k, a.apply(a.VPSHUFB, a.nth(element(windows, offset, 1), k), table))
	}
}

// markLookups marks the first n windows whose saturating sum is at most limit.
// After each round of terms it drops a step in which no window is left.
func markLookups(a *asm) {
	classes, found, limit := a.base("classes"), a.newMarker(), a.spread(a.VPBROADCASTB, "limit")
	terms, end := a.bounds("terms", lookupSize)
	roundsEnd := a.address(at(end).Offset(-(termsPerRound - 1) * lookupSize))
	a.sweep(a.param("n"), a.size, []int{8, 1}, func(i gp, vectors int) {
		sums, windows, term := a.zeros(vectors), a.address(element(classes, i, 1)), a.copyOf(terms)
		add := func(k int, scores vec) { a.VPADDUSB(scores, sums[k], sums[k]) }
		settled := a.newLabel("settled")
		a.loop(term, roundsEnd, imm32(termsPerRound*lookupSize), func() {
			for j := range termsPerRound {
				a.lookUp(at(term).Offset(j*lookupSize), windows, vectors, add)
			}
			left := a.atMost(a.fold(a.VPMINUB, sums), limit)
			a.TESTQ(left, left)
			a.JEQ(settled)
		})
		a.loop(term, end, imm32(lookupSize), func() { a.lookUp(at(term), windows, vectors, add) })
		a.place(settled)
		for _, sum := range sums {
			found.put(a.atMost(sum, limit), a.size)
		}
	})
	found.finish()
}

// addLookups adds to out the windows' sums, which must fit 16 bits, shifted left.
func addLookups(a *asm) {
	out, classes, shift := a.base("out"), a.base("classes"), a.spread64("shift")
	terms, end := a.bounds("terms", lookupSize)
	a.sweep(a.length("out"), a.size, []int{4, 1}, func(i gp, vectors int) {
		// Adding whole words gives even+256·odd, from which the odd sums are taken out at the end.
		words, odd := a.zeros(vectors), a.zeros(vectors)
		windows, term := a.address(element(classes, i, 1)), a.copyOf(terms)
		a.loop(term, end, imm32(lookupSize), func() {
			a.lookUp(at(term), windows, vectors, func(k int, scores vec) {
				a.VPADDW(scores, words[k], words[k])
				a.VPADDW(a.apply(a.VPSRLW, imm8(8), scores), odd[k], odd[k])
			})
		})
		for k := range vectors {
			even := a.apply(a.VPSUBW, a.apply(a.VPSLLW, imm8(8), odd[k]), words[k])
			a.interleave(even, odd[k], 2, func(piece int, sums op) {
				to := a.nth(element(out, i, 8), 8*k+piece)
				a.store(a.apply(a.VPADDQ, to, a.apply(a.VPSLLVQ, shift, a.apply(a.VPMOVZXWQ, sums))), to)
			})
		}
	})
}

// dot16 multiplies text by the pair of weights in head, and rest by the other pairs.
// A multiply-add of adjacent pairs scores every second window, so even and odd ones are summed apart.
func dot16(a *asm) {
	out, text, rest := a.base("out"), a.base("text"), a.base("rest")
	weights, m, head := a.base("weights"), a.length("weights"), a.spread(a.VPBROADCASTD, "head")
	a.sweep(a.length("out"), a.size/2, []int{4, 1}, func(i gp, vectors int) {
		symbols := func(from mem, k int) mem { return a.nth(from, k/2).Offset(k % 2 * 2) }
		sums := make([]vec, 2*vectors)
		for k := range sums {
			sums[k] = a.apply(a.VPMADDWD, symbols(element(text, i, 2), k), head)
		}
		windows, j := a.address(element(rest, i, 2)), a.copyOf(imm32(0))
		a.loop(j, m, imm32(2), func() {
			pair := a.apply(a.VPBROADCASTD, element(weights, j, 2))
			for k, sum := range sums {
				a.VPADDD(a.apply(a.VPMADDWD, symbols(element(windows, j, 2), k), pair), sum, sum)
			}
		})
		for k := range vectors {
			a.interleave(sums[2*k], sums[2*k+1], 4, func(piece int, scores op) {
				a.store(a.apply(a.VPMOVSXDQ, scores), a.nth(element(out, i, 8), 4*k+piece))
			})
		}
	})
}

// multiplier prepares a weight, and returns what multiplies symbols by it.
type multiplier func(weight vec) func(symbols mem) vec

func dotWide(a *asm, by multiplier) {
	out, text, weights, m := a.base("out"), a.base("text"), a.base("weights"), a.length("weights")
	a.sweep(a.length("out"), a.size/8, []int{8, 1}, func(i gp, vectors int) {
		sums, windows, j := a.zeros(vectors), a.address(element(text, i, 8)), a.copyOf(imm32(0))
		a.loop(j, m, imm32(1), func() {
			multiply := by(a.apply(a.VPBROADCASTQ, element(weights, j, 8)))
			for k, sum := range sums {
				a.VPADDQ(multiply(a.nth(element(windows, j, 8), k)), sum, sum)
			}
		})
		for k, sum := range sums {
			a.store(sum, a.nth(element(out, i, 8), k))
		}
	})
}

func (a *asm) multiply32(weight vec) func(mem) vec {
	return func(symbols mem) vec { return a.apply(a.VPMULDQ, symbols, weight) }
}

func (a *asm) multiply64(weight vec) func(mem) vec {
	if a.avx512() {
		return func(symbols mem) vec { return a.apply(a.VPMULLQ, symbols, weight) }
	}
	upper := func(v vec) vec { return a.apply(a.VPSRLQ, imm8(32), v) }
	upperWeight := upper(weight)
	return func(symbols mem) vec {
		v := a.load(symbols)
		cross := a.apply(a.VPADDQ, a.apply(a.VPMULUDQ, upper(v), weight), a.apply(a.VPMULUDQ, v, upperWeight))
		return a.apply(a.VPADDQ, a.apply(a.VPSLLQ, imm8(32), cross), a.apply(a.VPMULUDQ, v, weight))
	}
}
