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
		return Costs{Within: 0.0007, LookupAtMost: 0.005, LookupAdd: 0.007, Dot16: 0.01, Dot32: 0.04, Dot64: 0.04, Load: 0.02, Pass: 0.08}
	case isa.AVX2:
		return Costs{Within: 0.0015, LookupAtMost: 0.008, LookupAdd: 0.012, Dot16: 0.016, Dot32: 0.06, Dot64: 0.14, Load: 0.04, Pass: 0.1}
	}
	return Costs{Within: 0.015, LookupAtMost: 0.7, LookupAdd: 0.3, Dot16: 0.2, Dot32: 0.2, Dot64: 0.2, Load: 0.6, Pass: 0.4}
}
