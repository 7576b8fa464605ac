// Package chunk reduces a stream of records to its distinct content.
//
// Text is cut into chunks at places that the text itself decides, so that equal
// stretches are cut alike wherever they stand, and each different chunk is kept
// once. The chunks' numbers are cut and kept in the same way, level by level,
// until a record is one chunk. Chunks are equal only if their contents are.
package chunk

import (
	"encoding/binary"
	"slices"
)

// A Ref names a chunk.
type Ref struct {
	Level  int32
	Number uint32
}

// Nothing stands for an empty record.
var Nothing = Ref{Level: -1}

// A Forest holds the chunks of every level. The zero value is empty.
type Forest struct {
	// Levels holds a dictionary for each level, from 0 up.
	Levels []*Dictionary

	open    [][]uint32 // by level: the current record's chunks that are in no higher one yet
	content []byte     // scratch
}

// Full reports that a level has run out of numbers, and that chunks may be lost.
func (f *Forest) Full() bool { return slices.ContainsFunc(f.Levels, (*Dictionary).full) }

// Leaf returns the number of the chunk of level 0 with the given symbols, at most [MaxLen].
func (f *Forest) Leaf(symbols []int64) uint32 {
	var hash uint32
	f.content, hash = appendContent(f.content[:0], symbols)
	return f.level(0).intern(f.content, hash, len(symbols))
}

// Branch returns the number of the chunk above level 0 with the given parts, at most [MaxLen].
func (f *Forest) Branch(level int, parts []uint32) uint32 {
	below, content, hash := f.Levels[level-1].hashes, f.content[:0], uint64(0)
	for _, part := range parts {
		content = binary.LittleEndian.AppendUint32(content, part)
		hash = mix(hash, uint64(below[part]))
	}
	f.content = content
	return f.level(level).intern(content, uint32(mix(hash, 0)), len(parts))
}

func (f *Forest) level(level int) *Dictionary {
	if level == len(f.Levels) {
		f.Levels, f.open = append(f.Levels, newDictionary()), append(f.open, nil)
	}
	return f.Levels[level]
}

// push adds a chunk to the current record.
func (f *Forest) push(level int, number uint32) {
	f.open[level] = append(f.open[level], number)
	if endsChunk(len(f.open[level]), f.Levels[level].hashes[number]) {
		f.raise(level)
	}
}

// raise turns the open chunks of a level into one of the level above.
func (f *Forest) raise(level int) {
	number := f.Branch(level+1, f.open[level])
	f.open[level] = f.open[level][:0]
	f.push(level+1, number)
}

// endRecord returns the one chunk that holds the current record.
func (f *Forest) endRecord() Ref {
	for level := 0; level < len(f.open); level++ {
		open := f.open[level]
		if len(open) == 0 {
			continue
		}
		if len(open) == 1 && !slices.ContainsFunc(f.open[level+1:], func(above []uint32) bool { return len(above) > 0 }) {
			f.open[level] = open[:0]
			return Ref{int32(level), open[0]}
		}
		f.raise(level)
	}
	return Nothing
}
