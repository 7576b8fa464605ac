package slp

import "math"

// A flank gathers the rules that hang off one side of a path, from the outside
// in. Those between two cuts are only ever used together, so they form one block.
type flank struct {
	*balancer
	mirrored bool // it is the right flank, so outer rules come later in the text
	blocks   []ID
	open     []ID // the block being made, as trees of falling height
}

func (f *flank) join(outer, inner ID) ID {
	if f.mirrored {
		return f.pair(inner, outer)
	}
	return f.pair(outer, inner)
}

// hang adds a rule to the open block. Joining the lowest neighbours first gives
// the block the least height that its rules allow.
func (f *flank) hang(id ID) {
	f.fold(f.height(id))
	f.open = append(f.open, id)
}

// fold joins the last two open trees for as long as a next one of the given
// height would be no better a partner for the last.
func (f *flank) fold(next int32) {
	for n := len(f.open); n > 1 && f.height(f.open[n-2]) <= max(f.height(f.open[n-1]), next); n-- {
		f.open = append(f.open[:n-2], f.join(f.open[n-2], f.open[n-1]))
	}
}

// cut closes the open block, and returns the number of blocks.
func (f *flank) cut() int {
	f.fold(math.MaxInt32)
	f.blocks, f.open = append(f.blocks, f.open...), f.open[:0]
	return len(f.blocks)
}

// finish returns, for each number i that cut can give, a rule for all blocks but
// the first i. The flank starts afresh, and will overwrite the result.
func (f *flank) finish() []ID {
	count := f.cut()
	tails := append(f.blocks, Empty)
	var length int64
	for _, block := range f.blocks {
		length += f.made.lengthOf(block)
	}
	f.extend(tails[:count], length)
	f.blocks = tails[:0]
	return tails
}

// extend replaces each block by a rule for it and all later ones, which have
// the given length together. It adds at most 3 rules a block. Each call halves
// the length and adds at most 3 to the depth of a block.
func (f *flank) extend(blocks []ID, length int64) {
	if len(blocks) <= 1 || f.made.err != nil {
		return
	}
	middle, before := 0, int64(0)
	for before+f.made.lengths[blocks[middle]] <= length/2 {
		before += f.made.lengths[blocks[middle]]
		middle++
	}
	if after := blocks[middle+1:]; len(after) > 0 {
		f.extend(after, length-before-f.made.lengths[blocks[middle]])
		blocks[middle] = f.join(blocks[middle], after[0])
	}

	// Recursing on pairs, not on the blocks before the middle, keeps the size linear.
	odd := middle % 2
	if odd == 1 {
		before -= f.made.lengthOf(blocks[0])
	}
	pairs := make([]ID, middle/2)
	for i := range pairs {
		pairs[i] = f.join(blocks[odd+2*i], blocks[odd+2*i+1])
	}
	f.extend(pairs, before)
	for i := middle - 1; i >= 0; i-- {
		if i%2 == odd {
			blocks[i] = f.join(pairs[i/2], blocks[middle])
		} else {
			blocks[i] = f.join(blocks[i], blocks[i+1])
		}
	}
}
