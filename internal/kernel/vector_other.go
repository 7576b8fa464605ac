package kernel

func translate(dst, src []byte, table *[256]byte, first, last int) { panic("no assembly") }
func transpose(row []byte, stride int)                             { panic("no assembly") }
func nextSurvivors(overflowed *[256]byte, plane []byte, from int, starts []int, limit int) (at, end int) {
	panic("no assembly")
}
func markLookups(found *marks, classes []byte, n int, terms []Lookup, limit byte) bool {
	panic("no assembly")
}
func addLookups(out []int64, classes []byte, terms []Lookup, shift uint64) { panic("no assembly") }
func markScores(found *marks, values []int64, low, span int64) bool        { panic("no assembly") }
func markBytes(found *marks, values []byte, low, span byte) bool           { panic("no assembly") }
func dot16(out []int64, text []int16, head uint32, rest, weights []int16)  { panic("no assembly") }
func dot32(out, text, weights []int64)                                     { panic("no assembly") }
func dot64(out, text, weights []int64)                                     { panic("no assembly") }
func widen16(dst []int16, src []byte)                                      { panic("no assembly") }
func narrow16(dst []int16, src []int64, base int64)                        { panic("no assembly") }
func pack(dst []byte, src []int64, base int64, width int)                  { panic("no assembly") }
func unpack(dst []int64, src []byte, base int64, width int)                { panic("no assembly") }
