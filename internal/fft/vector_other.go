package fft

func forwardLeaves(points, twiddles []float64)               { panic("no assembly") }
func correlateLeaves(points, twiddles, spectrum []float64)   { panic("no assembly") }
func splitPass(points, twiddles []float64, inner, radix int) { panic("no assembly") }
func joinPass(points, twiddles []float64, inner, radix int)  { panic("no assembly") }
func loadBytes(dst []float64, src []byte, low int64, shift, mask uint64, zero float64) {
	panic("no assembly")
}
func loadInts(dst []float64, src []int64, low int64, shift, mask uint64, zero float64) {
	panic("no assembly")
}
func addFloats(out []int64, src []float64, shift uint64, bias int64) { panic("no assembly") }
