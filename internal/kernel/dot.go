package kernel

import "github.com/slpdb/slpdb/internal/kernel/isa"

// Dot16 sets each out[i] to the sum of text[i+j]*weights[j].
// The absolute values of a window's products must add up to an int32.
func Dot16(out []int64, text, weights []int16) {
	if !checkDot(out, len(text), len(weights)) {
		return
	}
	// The assembly takes weights in pairs. An odd first one is paired with zero,
	// and so reads two symbols even where it is the only weight.
	done := isa.Whole(min(len(out), len(text)-1), 2)
	if done > 0 {
		head, taken := uint32(uint16(weights[0])), 1
		if len(weights)%2 == 0 {
			head, taken = head|uint32(weights[1])<<16, 2
		}
		dot16(out[:done], text, head, text[taken:], weights[taken:])
	}
	dotScalar(out[done:], text[done:], weights)
}

// Dot32 is Dot64 for operands that each fit an int32.
func Dot32(out, text, weights []int64) {
	if !checkDot(out, len(text), len(weights)) {
		return
	}
	done := isa.Whole(len(out), 8)
	if done > 0 {
		dot32(out[:done], text, weights)
	}
	dotScalar(out[done:], text[done:], weights)
}

// Dot64 sets each out[i] to the sum of text[i+j]*weights[j], modulo 2⁶⁴.
func Dot64(out, text, weights []int64) {
	if !checkDot(out, len(text), len(weights)) {
		return
	}
	done := isa.Whole(len(out), 8)
	if done > 0 {
		dot64(out[:done], text, weights)
	}
	dotScalar(out[done:], text[done:], weights)
}

// checkDot reports whether there is anything to multiply, and clears out if not.
func checkDot(out []int64, symbols, weights int) bool {
	if len(out) == 0 || weights == 0 {
		clear(out)
		return false
	}
	if symbols < len(out)+weights-1 {
		panic("kernel: text shorter than its windows")
	}
	return true
}

func dotScalar[T int16 | int64](out []int64, text, weights []T) {
	i := 0
	for ; i+4 <= len(out); i += 4 {
		out[i], out[i+1], out[i+2], out[i+3] = dotFour(text[i:], weights)
	}
	for ; i < len(out); i++ {
		out[i] = 0
		for j, weight := range weights {
			out[i] += int64(text[i+j]) * int64(weight)
		}
	}
}

// dotFour scores four adjacent windows, loading each symbol once.
func dotFour[T int16 | int64](text, weights []T) (a, b, c, d int64) {
	x0, x1, x2 := int64(text[0]), int64(text[1]), int64(text[2])
	text = text[3:][:len(weights)]
	for j, weight := range weights {
		w, x3 := int64(weight), int64(text[j])
		a, b, c, d = a+x0*w, b+x1*w, c+x2*w, d+x3*w
		x0, x1, x2 = x1, x2, x3
	}
	return a, b, c, d
}
