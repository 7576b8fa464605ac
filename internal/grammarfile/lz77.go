package grammarfile

import (
	"errors"
	"fmt"

	"github.com/slpdb/slpdb/internal/avl"
	"github.com/slpdb/slpdb/internal/textfile"
	"github.com/slpdb/slpdb/slp"
)

// An lz77Reader turns z factors into O(z log(N/z)) rules by Rytter's
// construction: the text so far is an AVL grammar, from which each copy is cut.
type lz77Reader struct {
	*textReader
	forest avl.Forest
	length int64
	// pieces spell the text, and fall in height. Were they one tree, each factor
	// would rewrite its whole right edge.
	pieces []avl.Tree
	leaves map[int64]avl.Tree
}

func readLZ77(t *textReader) (slp.ID, error) {
	z := &lz77Reader{textReader: t, leaves: map[int64]avl.Tree{}}
	if err := t.eachLine("''", z.parseFactor); err != nil {
		return slp.Empty, err
	}
	if z.length == 0 {
		return slp.Empty, nil
	}
	text := z.slice(0, z.length)
	pair := func(left, right slp.ID) slp.ID { return t.rules.Concat(left, right) }
	return avl.Exporter(&z.forest, t.rules.Terminal, pair)(text), nil
}

// parseFactor reads a terminal, a copy, or a copy and then a terminal.
func (z *lz77Reader) parseFactor(line string) error {
	words, err := z.split(line)
	if err != nil {
		return err
	}
	if len(words) > 3 || len(words) > 1 && isQuoted(words[0]) {
		return fmt.Errorf("expected a terminal, DISTANCE LENGTH, or DISTANCE LENGTH and a terminal, not %s", textfile.Quote(line))
	}
	if len(words) >= 2 {
		if err := z.parseCopy(words); err != nil {
			return err
		}
	}
	if len(words) != 2 {
		return z.parseLiteral(words[len(words)-1])
	}
	return nil
}

func (z *lz77Reader) parseCopy(words []string) error {
	distance, err := parseCount("distance", words[0])
	if err != nil {
		return err
	}
	length, err := parseCount("length", words[1])
	switch {
	case err != nil:
		return err
	case length == 0 && len(words) == 2:
		return errors.New("a copy of length 0 must be followed by a terminal")
	case distance > z.length:
		return fmt.Errorf("the copy starts %d symbols back, but only %d come before it", distance, z.length)
	case length == 0:
		return nil
	case distance == 0:
		return errors.New("the distance is 0, but counts back from 1, the symbol just before")
	}
	from := z.length - distance
	if length <= distance {
		return z.add(z.slice(from, from+length))
	}
	return z.add(z.forest.Repeat(z.slice(from, z.length), length))
}

func (z *lz77Reader) parseLiteral(word string) error {
	symbols, err := z.terminals(word)
	if err != nil {
		return err
	}
	for _, symbol := range symbols {
		leaf, known := z.leaves[symbol]
		if !known {
			leaf = z.forest.Leaf(symbol)
			z.leaves[symbol] = leaf
		}
		if err := z.add(leaf); err != nil {
			return err
		}
	}
	return nil
}

// add appends a tree to the text.
func (z *lz77Reader) add(tree avl.Tree) error {
	f := &z.forest
	if z.length += f.Length(tree); z.length > slp.MaxLength {
		return fmt.Errorf("%w: the text reaches 2^62 symbols", slp.ErrTooLarge)
	}
	if f.Size() > slp.MaxRules {
		return fmt.Errorf("%w: the factors take more than %d rules", slp.ErrTooLarge, slp.MaxRules)
	}
	z.pieces = f.Push(z.pieces, tree)
	return nil
}

// slice returns [from, to) of the text.
func (z *lz77Reader) slice(from, to int64) avl.Tree {
	tree, end := avl.Empty, z.length
	for i := len(z.pieces) - 1; end > from; i-- {
		start := end - z.forest.Length(z.pieces[i])
		tree, end = z.forest.Join(z.forest.Slice(z.pieces[i], from-start, to-start), tree), start
	}
	return tree
}
