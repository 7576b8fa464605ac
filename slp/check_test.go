package slp

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/slpdb/slpdb/internal/column"
)

// checkedParts is a grammar's contents, open to damage.
type checkedParts struct {
	Grammar
	rules []Rule
	roots []root
}

func partsOf(g *Grammar) *checkedParts {
	return &checkedParts{*g, slices.Clone(g.Rules()), slices.Clone(g.roots.All())}
}

func (p *checkedParts) check() error {
	p.Grammar.rules, p.Grammar.roots = column.New(p.rules), column.New(p.roots)
	return p.Check()
}

// doublings returns the records ab, the empty one, and ab 2^60 times over.
func doublings(t *testing.T) *Grammar {
	var a Assembler
	text := a.Concat(a.Terminal('a'), a.Terminal('b'))
	a.Record(text)
	a.Record(Empty)
	for range 60 {
		text = a.Concat(text, text)
	}
	a.Record(text)
	g, err := a.Grammar()
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestCheckNamesEachBrokenInvariant(t *testing.T) {
	g := doublings(t)
	if err := errors.Join(g.Check(), new(Grammar).Check()); err != nil {
		t.Fatal(err)
	}
	for want, damage := range map[string]func(*checkedParts){
		"rule 3 refers to rule 3":      func(p *checkedParts) { p.rules[3].Left = 3 },
		"rule 3 refers to rule 429496": func(p *checkedParts) { p.rules[3].Right = Empty },
		"rule 3 splits at -2":          func(p *checkedParts) { p.rules[3].Split = -2 },
		"rule 63 derives 2^62":         func(p *checkedParts) { p.rules = append(p.rules, Rule{62, 62, 1 << 61}) },
		"record 0 refers to rule -1":   func(p *checkedParts) { p.roots[0].rule = -1 },
		"record 0 refers to rule 63":   func(p *checkedParts) { p.roots[0].rule = 63 },
		"record 0 has length 2":        func(p *checkedParts) { p.roots[0].length = 0 },
		"record 1 has length 0":        func(p *checkedParts) { p.roots[1].length = 1 },
		"the records hold 2^62":        func(p *checkedParts) { p.roots[1] = p.roots[2] },
		"only 63 of 64 rules":          func(p *checkedParts) { p.rules = append(p.rules, terminalRule('a')) },
		"63 rules have 1 levels":       func(p *checkedParts) { p.levels = column.New([]uint8{1}) },
		"length is":                    func(p *checkedParts) { p.length++ },
		"height is 62":                 func(p *checkedParts) { p.height-- },
		"stored as from 0 to 98":       func(p *checkedParts) { p.low = 0 },
		"stored as from 97 to 0":       func(p *checkedParts) { p.high = 0 },
	} {
		p := partsOf(g)
		damage(p)
		if err := p.check(); !errors.Is(err, column.ErrCorrupt) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckCatchesFlippedBits(t *testing.T) {
	g, rng := doublings(t), rand.New(rand.NewPCG(1, 0))
	for range 2000 {
		p := partsOf(g)
		// In rule 2, a part could turn into the other terminal and leave a sound grammar.
		switch rule := &p.rules[3+rng.IntN(len(p.rules)-3)]; rng.IntN(3) {
		case 0:
			rule.Left ^= 1 << rng.IntN(32)
		case 1:
			rule.Right ^= 1 << rng.IntN(32)
		default:
			rule.Split ^= 1 << rng.IntN(64)
		}
		if err := p.check(); !errors.Is(err, column.ErrCorrupt) {
			t.Fatalf("got %v for %v", err, p.rules)
		}
	}
}

func TestCheckReportsAFailedChecksum(t *testing.T) {
	group := doublings(t).Store()
	rules := group.Columns["rules"]
	group.Columns["rules"] = column.Guarded(rules.All(), func(int, []byte) error { return column.ErrCorrupt })
	g, err := Load(group)
	if err != nil {
		t.Fatal(err)
	}
	if err := g.Check(); !errors.Is(err, column.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
}
