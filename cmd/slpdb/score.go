package main

import (
	"math"

	"github.com/slpdb/slpdb/index"
)

// logOddsPlaces is the precision of log-odds in print.
const logOddsPlaces = 4

// canMiss reports whether some windows may have no score. Otherwise index.NoScore is a number like any other.
func canMiss(p *index.PatternInfo) bool { return p.Score == index.LogOdds || p.Score == index.TableSum }

func isMissing(p *index.PatternInfo, units int64) bool { return units == index.NoScore && canMiss(p) }

// shown returns a score as it is printed: exact, except that log-odds are rounded, halves away from zero.
func shown(p *index.PatternInfo, units int64) (rounded int64, places int) {
	if p.Score != index.LogOdds || p.Decimals <= logOddsPlaces {
		return units, p.Decimals
	}
	step := int64(math.Pow10(p.Decimals - logOddsPlaces))
	return units/step + units%step/(step/2), logOddsPlaces
}

// lookAlike reports whether two scores print the same.
func lookAlike(p *index.PatternInfo, a, b int64) bool {
	a, _ = shown(p, a)
	b, _ = shown(p, b)
	return a == b
}
