package main

import (
	"fmt"
	"strconv"

	"github.com/slpdb/slpdb/index"
)

// grouped writes a number with commas between its thousands.
func grouped[T int | int64](n T) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func counted[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func byteSize(bytes int64) string {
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

// content says what an index holds, as in "29,903 DNA letters".
func content(info index.Info) string {
	switch info.Kind {
	case index.DNA:
		return counted(info.Length, "DNA letter")
	case index.Protein:
		return counted(info.Length, "protein letter")
	case index.Bytes:
		return counted(info.Length, "byte")
	}
	if info.Decimals > 0 {
		return counted(info.Length, "number") + " of " + counted(info.Decimals, "decimal place")
	}
	return counted(info.Length, "number")
}
