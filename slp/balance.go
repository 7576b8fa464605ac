package slp

// Balancing follows Ganardi, Jeż and Lohrey, "Balancing Straight-Line Programs".
//
// A rule's class is the pair (⌊log₂ length⌋, ⌊log₂ occurrences⌋). A rule has at
// most one part and one user in its own class, so each class falls into paths,
// and a descent meets at most 2 log₂ N of them. A rule on a path derives
//
//	(what hangs off to the left below it) (the path's core) (what hangs off to the right)
//
// and all those flanks together take O(1) new rules per rule of the path, in
// such a way that a hanging rule of length w lies O(1 + log(W/w)) deep, where W
// is the path's length class. These depths telescope to O(log N).

import (
	"math/bits"
	"slices"

	"github.com/slpdb/slpdb/internal/avl"
)

// shortHeight is the most that a grammar of records shorter than 2^20 is ever high.
const shortHeight = 120

// maxHeight returns the height up to which a grammar is left as it is.
func maxHeight(g *Grammar) int {
	var longest int64
	for _, r := range g.roots.All() {
		longest = max(longest, r.length)
	}
	return shortHeight + 4*(magnitude(longest)-20)
}

// magnitude returns the number of bits in n.
func magnitude(n int64) int { return bits.Len64(uint64(n)) }

// balanced returns g if it is shallow, and otherwise a grammar of the same
// records with height O(log N) and O(n) rules, made in O(n) time. A grammar
// too near [MaxRules] to take the new rules also stays as it is.
func balanced(g *Grammar) *Grammar {
	if g.height <= maxHeight(g) {
		return g
	}
	if rebuilt := rebuiltByPaths(g); rebuilt.height < g.height {
		g = rebuilt
	}
	// The theorem's constant is too large to promise shortHeight. On records this
	// short, though, the O(log N) rules that an AVL join takes are O(1) too.
	if g.height > shortHeight && maxHeight(g) <= shortHeight {
		return rebuiltAsAVL(g)
	}
	return g
}

func rebuiltAsAVL(g *Grammar) *Grammar {
	var forest avl.Forest
	trees := make([]avl.Tree, g.NumRules())
	for id, rule := range g.Rules() {
		if forest.Size() > MaxRules {
			return g
		}
		if symbol, ok := rule.Terminal(); ok {
			trees[id] = forest.Leaf(symbol)
		} else {
			trees[id] = forest.Join(trees[rule.Left], trees[rule.Right])
		}
	}
	var made Assembler
	export := avl.Exporter(&forest, made.Terminal, made.pair)
	return replaced(g, &made, func(old ID) ID { return export(trees[old]) })
}

// replaced returns the records of g, each derived by the twin that its rule has
// in made, or g itself if made has run out of rules.
func replaced(g *Grammar, made *Assembler, twin func(old ID) ID) *Grammar {
	for i := range g.NumRecords() {
		rule, _ := g.Record(i)
		if rule != Empty {
			rule = twin(rule)
		}
		made.Record(rule)
	}
	if made.err != nil {
		return g
	}
	return newGrammar(made.rules, made.roots)
}

func rebuiltByPaths(g *Grammar) *Grammar {
	b := newBalancer(g)
	for _, top := range b.findPaths(g) {
		b.rebuild(top)
	}
	return replaced(g, &b.made, func(old ID) ID { return b.twin[old] })
}

// A balancer adds to a copy of a grammar a shallow twin of each rule that needs one.
type balancer struct {
	made    Assembler
	heights []int32 // of the rules in made

	// By old rule:
	twin      []ID   // itself if it is shallow; Empty until it is rebuilt
	wanted    []bool // it is a root, or is used from outside its path
	continues []bool // its path goes on to its longer part

	left, right flank // of the path in hand
	stops       []stop
}

// A stop is a wanted rule of a path, with the number of blocks above it in each flank.
type stop struct {
	rule        ID
	left, right int
}

func newBalancer(g *Grammar) *balancer {
	n := g.NumRules()
	b := &balancer{
		made:      Assembler{rules: append(make([]Rule, 0, 2*n), g.Rules()...), lengths: g.Lengths()},
		heights:   heightsOf(g.Rules()),
		twin:      make([]ID, n),
		wanted:    make([]bool, n),
		continues: make([]bool, n),
	}
	b.left, b.right = flank{balancer: b}, flank{balancer: b, mirrored: true}
	for id, length := range b.made.lengths {
		b.twin[id] = Empty
		if int(b.heights[id]) <= 2*magnitude(length) {
			b.twin[id] = ID(id)
		}
	}
	return b
}

// findPaths returns the top of each path of deep rules, after those of the
// paths that it uses.
func (b *balancer) findPaths(g *Grammar) []ID {
	lengths, counts := b.made.lengths, g.Occurrences()
	for _, r := range g.roots.All() {
		if r.length > 0 {
			b.wanted[r.rule] = true
		}
	}
	// Leaving a path lowers the length class or raises the other, and so the rank.
	var topsByRank [2 * 64][]ID
	entered := make([]bool, len(b.twin))
	for id, rule := range slices.Backward(g.Rules()) {
		if b.twin[id] != Empty || !b.wanted[id] && !entered[id] {
			continue
		}
		size, uses := magnitude(lengths[id]), magnitude(counts[id])
		if !entered[id] {
			rank := 64 + size - uses
			topsByRank[rank] = append(topsByRank[rank], ID(id))
		}
		long, short, _ := b.parts(rule)
		b.wanted[short] = true
		if b.twin[long] == Empty && magnitude(lengths[long]) == size && magnitude(counts[long]) == uses {
			b.continues[id], entered[long] = true, true
		} else {
			b.wanted[long] = true
		}
	}
	return slices.Concat(topsByRank[:]...)
}

// parts returns the longer and the shorter part of a rule, and the shorter one's side.
func (b *balancer) parts(rule Rule) (long, short ID, side *flank) {
	if rule.Split >= b.made.lengths[rule.Right] {
		return rule.Left, rule.Right, &b.right
	}
	return rule.Right, rule.Left, &b.left
}

// rebuild makes the twins of the wanted rules on the path from top.
func (b *balancer) rebuild(top ID) {
	id, stops := top, b.stops[:0]
	for onPath := true; onPath; {
		if b.wanted[id] {
			stops = append(stops, stop{rule: id, left: b.left.cut(), right: b.right.cut()})
		}
		long, short, side := b.parts(b.made.rules[id])
		side.hang(b.twin[short])
		id, onPath = long, b.continues[id]
	}
	b.coreFlank().hang(b.twin[id])
	lefts, rights := b.left.finish(), b.right.finish()
	for _, s := range stops {
		b.twin[s.rule] = b.pair(lefts[s.left], rights[s.right])
	}
	b.stops = stops
}

// coreFlank picks the flank that takes the core as its innermost block: the
// one with more blocks, which saves rules, or else the lower one.
func (b *balancer) coreFlank() *flank {
	left, right := b.left.cut(), b.right.cut()
	if left > right || left == right && left > 0 && b.height(b.left.blocks[0]) <= b.height(b.right.blocks[0]) {
		return &b.left
	}
	return &b.right
}

func (b *balancer) pair(left, right ID) ID {
	id := b.made.pair(left, right)
	if len(b.heights) < len(b.made.rules) {
		b.heights = append(b.heights, 1+max(b.height(left), b.height(right)))
	}
	return id
}

func (b *balancer) height(id ID) int32 {
	if id == Empty {
		return 0
	}
	return b.heights[id]
}
