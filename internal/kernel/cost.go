package kernel

import "github.com/slpdb/slpdb/internal/kernel/isa"

// Costs are rough times in nanoseconds per window, from this package's
// benchmarks. They serve to choose between kernels, so only their ratios matter.
type Costs struct {
	// Per term or weight. Within and LookupAtMost pay only for those before their early exit.
	Within, LookupAtMost, LookupAdd, Dot16, Dot32, Dot64 float64
	// Load is per Translation.
	Load float64
	// Pass is for a kernel that reads or writes an int64 per window and does little else.
	Pass float64
}

// Cost returns the costs of the variant in use.
func Cost() Costs {
	switch isa.Active() {
	case isa.AVX512:
		return Costs{Within: 0.001, LookupAtMost: 0.005, LookupAdd: 0.011, Dot16: 0.012, Dot32: 0.042, Dot64: 0.042, Load: 0.025, Pass: 0.06}
	case isa.AVX2:
		return Costs{Within: 0.0017, LookupAtMost: 0.007, LookupAdd: 0.016, Dot16: 0.017, Dot32: 0.06, Dot64: 0.15, Load: 0.055, Pass: 0.08}
	}
	return Costs{Within: 0.017, LookupAtMost: 0.6, LookupAdd: 0.5, Dot16: 0.33, Dot32: 0.3, Dot64: 0.3, Load: 0.7, Pass: 0.4}
}
