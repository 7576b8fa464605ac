package fft

import (
	"math"
	"math/bits"
	"sync"
	"weak"

	"github.com/slpdb/slpdb/internal/kernel/isa"
)

const maxLanes = int(isa.AVX512) / 8

// plan is an immutable recipe for transforms of one size.
//
// Going forward, a pass of butterflies (decimation in frequency) leaves radix
// independent transforms of the inner size, and so on down to the leaves. The
// inverse retraces those steps (decimation in time), so the spectrum is never put in order.
//
// Points are stored as a vector of real parts, then a vector of imaginary parts,
// in turn. Without assembly a vector has one lane.
type plan struct {
	size, lanes, radix int
	// twiddles has, for each vector of butterflies, the factors of its legs 1 to radix-1.
	twiddles []float64
	inner    *plan // nil in a leaf
}

type planKey struct{ size, lanes int }

// plans lets correlators share their tables, without keeping large ones alive.
var plans struct {
	sync.Mutex
	bySize map[planKey]weak.Pointer[plan]
}

// planFor returns the plan for a size that is a power of two, at least minSize.
func planFor(size int) *plan {
	key := planKey{size, max(int(isa.Active())/8, 1)}
	plans.Lock()
	defer plans.Unlock()
	p := plans.bySize[key].Value()
	if p == nil {
		p = newPlan(size, key.lanes, newRoots(size))
		if plans.bySize == nil {
			plans.bySize = map[planKey]weak.Pointer[plan]{}
		}
		plans.bySize[key] = weak.Make(p)
	}
	return p
}

func newPlan(size, lanes int, roots roots) *plan {
	// A leaf is what fits in registers: one vector of the widest butterflies.
	widest := max(lanes, 4)
	leaf := widest * lanes
	p := &plan{size: size, lanes: lanes, radix: widest}
	if size > leaf {
		if odd := log2(size/leaf) % log2(widest); odd != 0 {
			p.radix = 1 << odd
		}
		p.inner = newPlan(size/p.radix, lanes, roots)
	}
	p.twiddles = make([]float64, 0, 2*(size-size/p.radix))
	for first := 0; first < size/p.radix; first += lanes {
		for leg := 1; leg < p.radix; leg++ {
			// A butterfly leaves its frequencies in bit-reversed order.
			turn := int(bits.Reverse8(uint8(leg))>>(8-log2(p.radix))) * (roots.order() / size)
			var re, im [maxLanes]float64
			for lane := range lanes {
				re[lane], im[lane] = roots.power((first + lane) * turn)
			}
			p.twiddles = append(append(p.twiddles, re[:lanes]...), im[:lanes]...)
		}
	}
	return p
}

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// roots holds the cosines and sines of the first eighth of a circle, where they
// are most accurate. Symmetry gives the rest exactly.
type roots []struct{ cos, sin float64 }

func newRoots(order int) roots {
	r := make(roots, order/8+1)
	for k := range r {
		r[k].sin, r[k].cos = math.Sincos(2 * math.Pi * (float64(k) / float64(order)))
	}
	return r
}

func (r roots) order() int { return 8 * (len(r) - 1) }

// power returns exp(-2πik/order), for k below the order.
func (r roots) power(k int) (re, im float64) {
	quarter := r.order() / 4
	if rest := k & (quarter - 1); rest < len(r) {
		re, im = r[rest].cos, -r[rest].sin
	} else {
		re, im = r[quarter-rest].sin, -r[quarter-rest].cos
	}
	for ; k >= quarter; k -= quarter {
		re, im = im, -re
	}
	return re, im
}
