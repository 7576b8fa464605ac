package convolution

import (
	"sync"

	"github.com/slpdb/slpdb/internal/column"
	"github.com/slpdb/slpdb/slp"
)

// newBasicTrie lays g out for the paper's basic algorithm, in O(n) time and
// space. Each owner's text is a path of its own, whose labels are not kept but
// decompressed whenever a block needs them.
func newBasicTrie(g *slp.Grammar, window int) (*Trie, error) {
	t := &Trie{grammar: g, window: window, layout: PerRule}
	texts := &ownerTexts{grammar: g, window: window}
	var paths []path
	var runs []run
	var nodes int64
	owned := make([]uint32, 0, g.NumRules()+g.NumRecords()+1)
	for owner, size := range ownerSizes(g, window) {
		owned = append(owned, uint32(len(runs)))
		if size.positions == 0 {
			continue
		}
		texts.owners = append(texts.owners, uint32(owner))
		paths = append(paths, path{start: uint32(nodes), parent: noNode, parentPath: noNode})
		runs = append(runs, run{uint32(nodes + size.context), uint32(size.positions) << 1})
		t.unmerged += size.positions
		if nodes += size.context + size.positions; nodes > MaxNodes {
			return nil, errTooManyNodes
		}
	}
	paths = append(paths, path{start: uint32(nodes), parent: noNode, parentPath: noNode})
	t.forest = forest{symbols: symbolsOf(g), paths: column.New(paths), texts: texts}
	t.labels.packing = t.packing()
	t.runs, t.owned = column.New(runs), column.New(append(owned, uint32(len(runs))))
	t.weights = t.weigh()
	return t, nil
}

// ownerTexts stands in for the labels of a forest whose paths are owners' texts.
type ownerTexts struct {
	grammar *slp.Grammar
	window  int
	owners  []uint32 // by path
	readers sync.Pool
}

// A textReader is one goroutine's way to the labels of an ownerTexts.
type textReader struct {
	*ownerTexts
	paths  []path
	append func(labels []byte, owner uint32) []byte
	width  int
	labels []byte
}

func (o *ownerTexts) reader(v *view) *textReader {
	if r, ok := o.readers.Get().(*textReader); ok {
		return r
	}
	return &textReader{ownerTexts: o, paths: v.paths, append: newTextAppender(o.grammar, o.window), width: v.width}
}

// spell is [view.spell] for a path that has no parent.
func (r *textReader) spell(dst []byte, p, end uint32) int {
	r.labels = r.append(r.labels[:0], r.owners[p])
	labels := r.labels[:int(end-r.paths[p].start)*r.width]
	rest := max(0, len(dst)-len(labels))
	copy(dst[rest:], labels[len(labels)-(len(dst)-rest):])
	return rest
}
