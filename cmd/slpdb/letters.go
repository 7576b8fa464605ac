package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/slpdb/slpdb/index"
)

const (
	plainBases     = "ACGTU"
	ambiguityCodes = "RYSWKMBDHVN"
	gapsAndSpaces  = "-_ \t"
)

// warnOfOddLetters points out the first pattern for DNA that looks like a mistake: IUPAC codes
// without -d, or a file's name or a matrix given as text. Each would just find nothing.
func (a *app) warnOfOddLetters(ix *index.Index, patterns []index.Pattern) {
	for _, p := range patterns {
		if warning := oddLetter(p); warning != "" {
			// An index that cannot be read fails the command itself.
			if info, err := ix.Info(); err == nil && info.Kind == index.DNA {
				a.console.println(warning)
			}
			return
		}
	}
}

func oddLetter(p index.Pattern) (warning string) {
	usual, name := plainBases+gapsAndSpaces+strings.ToUpper(p.Wildcard), cmp.Or(p.Name, p.Text)
	if p.Degenerate {
		usual += ambiguityCodes
	}
	others := strings.TrimLeft(strings.ToUpper(p.Text), usual)
	if others == "" || p.Score != "" && p.Score != index.Hamming {
		return ""
	}
	if foreign := strings.TrimLeft(others, usual+ambiguityCodes); foreign != "" {
		return fmt.Sprintf("pattern %.60q has %.1q, which is not a base; -p takes letters, -f a file of them, and --motifs matrices", name, foreign)
	}
	return fmt.Sprintf("pattern %.60q has %.1q, which matches only itself; pass -d to read IUPAC codes", name, others)
}
