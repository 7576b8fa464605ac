package kernel

import "github.com/slpdb/slpdb/internal/kernel/isa"

// tableRow is the number of entries that one byte shuffle looks up.
const tableRow = 16

// Translation maps bytes to bytes.
type Translation struct {
	table             [256]byte
	firstRow, lastRow int
}

// NewTranslation returns the map given by table, for input that lies in low..high.
// A narrow range is faster on AVX2. Other input translates to unspecified bytes.
func NewTranslation(table *[256]byte, low, high byte) Translation {
	return Translation{*table, int(low / tableRow), int(max(low, high) / tableRow)}
}

// Apply sets dst[i] to the image of src[i], for all of src. They may be the same slice.
func (t *Translation) Apply(dst, src []byte) {
	dst = fit(dst, len(src))
	done := isa.Whole(len(src), 1)
	if done > 0 {
		translate(dst[:done], src, &t.table, t.firstRow*tableRow, t.lastRow*tableRow)
	}
	for i := done; i < len(src); i++ {
		dst[i] = t.table[src[i]]
	}
}
