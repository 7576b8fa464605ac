package slp

import (
	"context"
	"slices"

	"github.com/slpdb/slpdb/internal/chunk"
	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/internal/repair"
)

// pollEvery is the number of rules or records between looks at the context.
const pollEvery = 1 << 12

// startFrom copies the rules and records of base into an empty builder.
func (b *Builder) startFrom(base *Grammar) error {
	rules, roots := base.Rules(), base.roots.All()
	lengths, err := checkParts(rules, roots)
	if err != nil {
		return err
	}
	a := &b.rules
	a.terminals = map[int64]ID{}
	for id, rule := range rules {
		if symbol, ok := rule.Terminal(); ok {
			a.terminals[symbol] = ID(id)
		}
	}
	b.reserve(len(rules))
	a.rules, a.lengths = append(a.rules, rules...), append(a.lengths, lengths...)
	for _, r := range roots {
		a.Record(ID(r.rule))
	}
	b.levels = slices.Clone(base.levels.All())
	return nil
}

// checkParts makes sure that stored rules and roots are safe to build on, and
// returns the length of each rule.
func checkParts(rules []Rule, roots []root) ([]int64, error) {
	lengths, err := checkRules(rules)
	if err != nil {
		return nil, err
	}
	return lengths, checkRoots(roots, lengths)
}

// merge adds the records of g: as chunks if they were made from chunks, and
// otherwise as rules.
func (b *Builder) merge(g *Grammar) error {
	rules, roots, levels := g.Rules(), g.roots.All(), g.levels.All()
	if _, err := checkParts(rules, roots); err != nil {
		return err
	}
	var (
		chunks   = rechunker{ctx: b.ctx, forest: b.forest, rules: rules, levels: levels, numbers: make([]uint32, len(levels))}
		first    = len(b.records)
		imported []root
	)
	for i, r := range roots {
		record := source{chunk.Nothing, Empty}
		switch {
		case r.length == 0:
		case len(levels) == 0 || levels[r.rule] == 0:
			record.rule, imported = ID(r.rule), append(imported, r)
		default:
			level := int(levels[r.rule]) - 1
			number, err := chunks.number(ID(r.rule), level)
			if err != nil {
				return err
			}
			record.chunk = chunk.Ref{Level: int32(level), Number: number}
		}
		b.records = append(b.records, record)
		if done := i + 1; done%pollEvery == 0 || done == len(roots) {
			progress.Report(b.ctx, "merging", int64(done), int64(len(roots)))
		}
	}
	if len(imported) > 0 {
		renamed := b.copyRules(rules, imported)
		for i := first; i < len(b.records); i++ {
			if record := &b.records[i]; record.rule != Empty {
				record.rule = renamed[record.rule]
			}
		}
	}
	return b.failure()
}

// copyRules adds the rules that roots use, but for those that the builder has
// already, and returns their new IDs.
func (b *Builder) copyRules(rules []Rule, roots []root) []ID {
	used, count := usedRules(rules, roots)
	b.reserve(count)
	known, renamed := pairTable(b.rules.rules), make([]ID, len(rules))
	for id, rule := range rules {
		if id%pollEvery == 0 && b.failure() != nil {
			break
		}
		if !used[id] {
			continue
		}
		if symbol, ok := rule.Terminal(); ok {
			renamed[id] = b.rules.Terminal(symbol)
			continue
		}
		left, right := renamed[rule.Left], renamed[rule.Right]
		if same := known.Find(repair.Pair{Left: uint32(left), Right: uint32(right)}); same != repair.None {
			renamed[id] = ID(same)
		} else {
			renamed[id] = b.rules.pair(left, right)
		}
	}
	return renamed
}

// A rechunker recovers the chunks that a grammar was made from, and puts them
// in a forest. It visits each once.
type rechunker struct {
	ctx     context.Context
	forest  *chunk.Forest
	rules   []Rule
	levels  []uint8
	numbers []uint32 // by rule: one more than its number at its own level, or 0
	stack   []ID
	symbols []int64
}

// number returns the chunk of a level that has the text of a rule, whose own
// level is no higher. It recurses once per level.
func (c *rechunker) number(id ID, level int) (number uint32, err error) {
	own := int(c.levels[id]) == level+1
	if own && c.numbers[id] != 0 {
		return c.numbers[id] - 1, nil
	}
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	var buffer [chunk.MaxLen]uint32
	parts := c.appendParts(buffer[:0], id, level)
	if level == 0 {
		c.symbols = c.symbols[:0]
		for _, part := range parts {
			symbol, _ := c.rules[part].Terminal()
			c.symbols = append(c.symbols, symbol)
		}
		number = c.forest.Leaf(c.symbols)
	} else {
		for i, part := range parts {
			if parts[i], err = c.number(ID(part), level-1); err != nil {
				return 0, err
			}
		}
		number = c.forest.Branch(level, parts)
	}
	if own {
		c.numbers[id] = number + 1
	}
	return number, nil
}

// appendParts appends the highest rules under id that are chunks below level,
// or at level 0 the terminals.
func (c *rechunker) appendParts(parts []uint32, id ID, level int) []uint32 {
	stack := append(c.stack[:0], id)
	for len(stack) > 0 {
		id, stack = stack[len(stack)-1], stack[:len(stack)-1]
		rule, mark := c.rules[id], int(c.levels[id])
		switch {
		case level == 0 && rule.Split == 0, 0 < mark && mark <= level:
			parts = append(parts, uint32(id))
		case rule.Split == 0 || len(parts)+len(stack)+2 > chunk.MaxLen:
			column.Corrupt("the levels of the rules do not fit them")
		default:
			stack = append(stack, rule.Right, rule.Left)
		}
	}
	c.stack = stack
	return parts
}
