package convolution

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/internal/huge"
	"github.com/slpdb/slpdb/internal/parallel"
	"github.com/slpdb/slpdb/internal/progress"
	"github.com/slpdb/slpdb/slp"
)

const (
	// MaxWindow bounds a trie's window, and so a pattern's length.
	MaxWindow = 1 << 24
	// MaxNodes bounds a trie's nodes, and its runs.
	MaxNodes = 3 << 30
	// minWindow spares the queries a case: only windows of one symbol are stabbed by terminals.
	minWindow = 2
)

// NewTrie builds the trie of g for patterns of up to window symbols, in time
// linear in the size of the paper's trie and the rules' seams; merging also
// compares up to one window per run. A window of 1 is raised to 2. A trie past
// [MaxNodes] fails with [slp.ErrTooLarge].
func NewTrie(ctx context.Context, g *slp.Grammar, window int, layout Layout) (*Trie, error) {
	if window < 1 || window > MaxWindow {
		return nil, fmt.Errorf("window %d is outside 1 to %d", window, MaxWindow)
	}
	if layout < Merged || layout > PerRule {
		return nil, fmt.Errorf("unknown layout %d", layout)
	}
	window = max(window, minWindow)
	if layout == PerRule {
		return newBasicTrie(g, window)
	}
	b := newTrieBuilder(g, window, layout)
	if layout == Merged {
		b.merger = newMerger(&b.sapling, usualNodes(g))
	}
	return b.build(ctx, firstOccurrences(g, b.window))
}

// usualNodes guesses a merged trie's size, on the low side.
func usualNodes(g *slp.Grammar) int { return int(min(g.Len(), MaxNodes/2, 4*int64(g.NumRules()))) }

func newTrieBuilder(g *slp.Grammar, window int, layout Layout) *trieBuilder {
	b := &trieBuilder{sapling: newSapling(symbolsOf(g), window), grammar: g, layout: layout}
	b.spans = huge.Make[span](g.NumRules() + g.NumRecords())
	b.runs.all = huge.Make[run](2 * len(b.spans))[:0]
	return b
}

// build gives nodes to the owners that have none yet, and finishes the trie.
func (b *trieBuilder) build(ctx context.Context, visits []visit) (*Trie, error) {
	t := &Trie{grammar: b.grammar, window: b.window, layout: b.layout}
	source := seamSource{b.grammar, b.window, b.layout == Merged, visits}
	stage, done := fmt.Sprintf("trie for window %d", t.window), 0
	err := source.each(ctx, func(batch *seamBatch) error {
		done += len(batch.visits)
		progress.Report(ctx, stage, int64(done), int64(len(source.visits)))
		return b.addBatch(batch)
	})
	if err != nil {
		return nil, err
	}
	b.merger = nil

	var moved *renumbering
	t.forest, moved = b.decompose()
	if err := b.renumberRuns(ctx, t, moved); err != nil {
		return nil, err
	}
	t.weights = t.weigh()
	return t, ctx.Err()
}

var errTooManyNodes = fmt.Errorf("%w: the trie needs more than %d nodes or runs; use a shorter window or split the collection", slp.ErrTooLarge, int64(MaxNodes))

type trieBuilder struct {
	sapling
	grammar *slp.Grammar
	layout  Layout
	merger  *merger
	runs    runList
	spans   []span // by owner
}

// A span locates an owner's runs while they are in the order of the visits.
type span struct {
	first, count uint32
	lastNode     uint32
}

func (b *trieBuilder) addBatch(batch *seamBatch) error {
	if int64(max(int(b.count), len(b.runs.all)))+int64(len(batch.labels)/b.width) > MaxNodes {
		return errTooManyNodes
	}
	b.labels, b.runs.all = huge.Grow(b.labels, len(batch.labels)), huge.Grow(b.runs.all, len(batch.labels)/b.width)
	for i, v := range batch.visits {
		text, hashes, context := batch.text(i, b.window, b.width)
		before := noNode
		if v.after != noOwner {
			before = b.spans[v.after].lastNode
		}
		b.runs.begin()
		if own := text[context*b.width:]; b.layout == Merged {
			b.merge(before, text, hashes, context)
		} else {
			b.runs.add(b.grow(before, own), uint32(len(own)/b.width))
		}
		b.spans[v.owner] = span{uint32(b.runs.first), uint32(len(b.runs.all) - b.runs.first), b.runs.last}
	}
	return nil
}

// merge gives nodes to the positions of text from position i on.
func (b *trieBuilder) merge(node uint32, text []byte, hashes []uint32, i int) {
	warmTo := 0
	for isNew := false; i < len(hashes); i++ {
		if !isNew {
			if same := b.merger.follow(node, text[i*b.width:]); same > 0 {
				b.runs.add(node+1, uint32(same))
				if node, i = node+uint32(same), i+same; i == len(hashes) {
					return
				}
			}
		} else if i >= warmTo {
			b.merger.warm(hashes[i:])
			warmTo = i + warmAhead
		}
		window := text[max(0, i+1-b.window)*b.width : (i+1)*b.width]
		node, isNew = b.merger.step(node, window, hashes[i])
		b.runs.add(node, 1)
	}
}

// renumberRuns gives t its runs, by owner and with the forest's node numbers.
func (b *trieBuilder) renumberRuns(ctx context.Context, t *Trie, moved *renumbering) error {
	// Each job numbers its owners' runs from 0, until the lists are joined.
	owned, ownersPerJob := huge.Make[uint32](len(b.spans)+1), tuning.ownersPerJob
	lists := make([]runList, (len(b.spans)+ownersPerJob-1)/ownersPerJob)
	var positions atomic.Int64
	err := parallel.Ranges(ctx, len(b.spans), ownersPerJob, func(lo, hi int) error {
		runs, ownPositions := 0, 0
		for _, s := range b.spans[lo:hi] {
			runs += int(s.count)
		}
		list := runList{all: huge.Scratch[run](runs + runs/4)[:0]}
		for i, s := range b.spans[lo:hi] {
			list.begin()
			owned[lo+i] = uint32(list.first)
			ownPositions += list.addMoved(b.runs.all[s.first:][:s.count], moved)
		}
		lists[lo/ownersPerJob] = list
		positions.Add(int64(ownPositions))
		return nil
	})
	total := 0
	for _, list := range lists {
		total += len(list.all)
	}
	if err != nil || int64(total) > MaxNodes {
		return cmp.Or(err, errTooManyNodes)
	}
	runs := huge.Grow(b.runs.all[:0], total)
	for job, list := range lists {
		for owner := job * ownersPerJob; owner < min(len(b.spans), (job+1)*ownersPerJob); owner++ {
			owned[owner] += uint32(len(runs))
		}
		runs = append(runs, list.all...)
	}
	owned[len(b.spans)] = uint32(total)
	t.runs, t.owned, t.unmerged = column.New(runs), column.New(owned), positions.Load()
	return nil
}
