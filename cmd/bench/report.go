package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// table starts a Markdown table.
func (b *bench) table(columns ...string) {
	b.hasTable = true
	fmt.Println()
	b.cells(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func (b *bench) cells(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// row prints a measurement, what it is compared with, and how.
func (b *bench) row(work, ours, theirs, ratio string) {
	if !b.hasTable {
		b.table("Work", "slpdb", "Compared with", "Ratio")
	}
	b.cells(work, ours, theirs, ratio)
}

// faster prints how many times as fast as a peer slpdb is.
func (b *bench) faster(work string, ours float64, peer string, theirs float64) {
	b.row(work, seconds(ours), peer+": "+seconds(theirs), figure(theirs/ours)+"× as fast")
}

// slower prints slpdb's time as a multiple of another.
func (b *bench) slower(work string, ours float64, other string, theirs float64) {
	b.row(work, seconds(ours), other+": "+seconds(theirs), figure(ours/theirs)+"× the time")
}

// figure rounds to three digits, without an exponent.
func figure(x float64) string {
	if x >= 100 || x == 0 {
		return strconv.FormatFloat(math.Round(x), 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'f', 2-int(math.Floor(math.Log10(x))), 64)
}

func seconds(s float64) string {
	for _, unit := range []string{" s", " ms", " µs"} {
		if s >= 1 {
			return figure(s) + unit
		}
		s *= 1000
	}
	return figure(s) + " ns"
}

func megabytes(bytes int64) string { return figure(float64(bytes)/1e6) + " MB" }

// grouped writes a count to three digits, in thousands or millions.
func grouped(n int64) string {
	switch {
	case n >= 1e6:
		return figure(float64(n)/1e6) + " M"
	case n >= 1e3:
		return figure(float64(n)/1e3) + " k"
	}
	return strconv.FormatInt(n, 10)
}
