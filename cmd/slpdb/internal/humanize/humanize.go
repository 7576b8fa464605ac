// Package humanize writes numbers for people to read, in messages and on charts.
package humanize

import (
	"fmt"
	"strings"

	"github.com/slpdb/slpdb/internal/decimal"
)

// Decimal writes units / 10^places, with commas between its thousands.
func Decimal(units int64, places int) string {
	text := string(decimal.Append(nil, units, places))
	whole, _, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Int writes n with commas between its thousands.
func Int[T int | int64](n T) string { return Decimal(int64(n), 0) }

// Count writes n and a noun whose plural ends in s, as in "1,024 rules".
func Count[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Int(n) + " " + noun
}

// Bytes writes a size in powers of 1000, as in "27.4 MB".
func Bytes(bytes int64) string {
	if bytes < 1000 {
		return fmt.Sprintf("%d B", bytes)
	}
	const units = "kMGTPE"
	size, unit := float64(bytes)/1000, 0
	for ; size >= 999.95; unit++ {
		size /= 1000
	}
	return fmt.Sprintf("%.1f %cB", size, units[unit])
}
