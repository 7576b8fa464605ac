package slp

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestAssemblerKeepsOnlyUsedRules(t *testing.T) {
	var a Assembler
	a.Concat(a.Terminal(5), a.Terminal(6))
	low, high := a.Terminal(math.MinInt64), a.Terminal(math.MaxInt64)
	a.Record(a.Concat(Empty, low, a.Concat(), a.Concat(high), a.Terminal(math.MinInt64)))
	a.Record(Empty)
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	if err := g.Check(); err != nil || g.NumRules() != 4 || g.NumRecords() != 2 {
		t.Errorf("%d rules, %d records, error %v", g.NumRules(), g.NumRecords(), err)
	}
	if got := NewExpander[int64](g).Append(nil, 0, 0, g.Len()); !slices.Equal(got, []int64{math.MinInt64, math.MaxInt64, math.MinInt64}) {
		t.Errorf("the text is %v", got)
	}
}

func TestAssemblerLimitsLength(t *testing.T) {
	for name, overflow := range map[string]func(a *Assembler, longest ID){
		"rule":    func(a *Assembler, longest ID) { a.Concat(longest, a.Terminal(0)) },
		"records": func(a *Assembler, _ ID) { a.Record(a.Terminal(0)) },
	} {
		var a Assembler
		text := Empty
		for range 62 {
			text = a.Concat(text, text, a.Terminal(0))
		}
		a.Record(text)
		if g, err := a.Grammar(); err != nil || g.Len() != MaxLength {
			t.Fatalf("the longest text is not accepted: %v", err)
		}
		overflow(&a, text)
		if _, err := a.Grammar(); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAssemblerRefusesUnknownRules(t *testing.T) {
	var a Assembler
	a.Record(a.Concat(a.Terminal(1), 7))
	if _, err := a.Grammar(); err == nil || err.Error() != "rule 7 is not defined" {
		t.Errorf("got %v", err)
	}
}
