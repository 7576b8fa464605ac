package chunk

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/slpdb/slpdb/internal/huge"
)

const (
	// missing is the number of no chunk.
	missing = math.MaxUint32
	// maxChunks bounds a dictionary, so that 32 bits of hash can address its table.
	maxChunks = math.MaxInt32
	maxPage   = 1 << 20
	// varints is set in the hash of a chunk of level 0 that is written as
	// varints, because not all of its symbols are bytes.
	varints = 1
)

// A Dictionary numbers the different chunks of one level, in the order in which
// they came. The parts of a chunk are symbols at level 0, and above it the
// numbers of chunks of the level below.
type Dictionary struct {
	pages  [][]byte // the contents, which never move; above level 0, four bytes a part
	places []place  // by chunk
	hashes []uint32 // by chunk; they depend on its text alone, not on any numbering
	table  []entry  // linear probing, at most half full
	parts  int      // the sum of the sizes
}

type place struct {
	page, start uint32
	bytes, size uint16
}

type entry struct {
	hash  uint32
	after uint32 // the chunk's number plus one, so that 0 marks a free entry
}

func newDictionary() *Dictionary { return &Dictionary{pages: [][]byte{nil}, table: make([]entry, 16)} }

// Len returns the number of chunks.
func (d *Dictionary) Len() int { return len(d.hashes) }

// Parts returns the sum of the chunks' sizes.
func (d *Dictionary) Parts() int { return d.parts }

// Size returns the number of parts of a chunk.
func (d *Dictionary) Size(chunk int) int { return int(d.places[chunk].size) }

// Bytes returns the symbols of a chunk of level 0, if they are all bytes.
func (d *Dictionary) Bytes(chunk int) (symbols []byte, ok bool) {
	return d.content(chunk), d.hashes[chunk]&varints == 0
}

// AppendSymbols appends the symbols of a chunk of level 0 that [Dictionary.Bytes] declines.
func (d *Dictionary) AppendSymbols(dst []int64, chunk int) []int64 {
	for content := d.content(chunk); len(content) > 0; {
		symbol, n := binary.Varint(content)
		dst, content = append(dst, symbol), content[n:]
	}
	return dst
}

// AppendParts appends the parts of a chunk above level 0.
func (d *Dictionary) AppendParts(dst []uint32, chunk int) []uint32 {
	for content := d.content(chunk); len(content) > 0; content = content[4:] {
		dst = append(dst, binary.LittleEndian.Uint32(content))
	}
	return dst
}

func (d *Dictionary) content(chunk int) []byte {
	p := d.places[chunk]
	return d.pages[p.page][p.start:][:p.bytes]
}

// appendContent appends the form in which a chunk of level 0 is kept, and returns its hash too.
func appendContent(dst []byte, symbols []int64) ([]byte, uint32) {
	start := len(dst)
	for _, symbol := range symbols {
		if !isByte(symbol) {
			dst = dst[:start]
			for _, symbol := range symbols {
				dst = binary.AppendVarint(dst, symbol)
			}
			return dst, hashBytes(dst[start:]) | varints
		}
		dst = append(dst, byte(symbol))
	}
	return dst, hashBytes(dst[start:]) &^ varints
}

func (d *Dictionary) home(hash uint32) int {
	return int(uint64(hash*0x9e3779b1) * uint64(len(d.table)) >> 32)
}

// probe returns the entry of a chunk, or the free one where it would go.
func (d *Dictionary) probe(content []byte, hash uint32) *entry {
	for i := d.home(hash); ; i = (i + 1) & (len(d.table) - 1) {
		e := &d.table[i]
		if e.after == 0 || e.hash == hash && bytes.Equal(d.content(int(e.after-1)), content) {
			return e
		}
	}
}

// find returns the number of a chunk, or missing.
func (d *Dictionary) find(content []byte, hash uint32) uint32 {
	return d.probe(content, hash).after - 1
}

// intern returns the number of a chunk, which it adds if it is new. A full
// dictionary answers 0.
func (d *Dictionary) intern(content []byte, hash uint32, size int) uint32 {
	e := d.probe(content, hash)
	if e.after != 0 {
		return e.after - 1
	}
	if d.full() {
		return 0
	}
	if last := d.pages[len(d.pages)-1]; len(content) > cap(last)-len(last) {
		d.pages = append(d.pages, make([]byte, 0, min(2*cap(last)+len(content), maxPage)))
	}
	page := len(d.pages) - 1
	d.places = append(d.places, place{uint32(page), uint32(len(d.pages[page])), uint16(len(content)), uint16(size)})
	d.pages[page] = append(d.pages[page], content...)
	d.hashes = append(d.hashes, hash)
	d.parts += size
	*e = entry{hash, uint32(d.Len())}
	if 2*d.Len() > len(d.table) {
		d.grow()
	}
	return uint32(d.Len() - 1)
}

func (d *Dictionary) full() bool { return d.Len() == maxChunks }

func (d *Dictionary) grow() {
	old := d.table
	d.table = huge.Make[entry](2 * len(old))
	for _, e := range old {
		if e.after == 0 {
			continue
		}
		i := d.home(e.hash)
		for d.table[i].after != 0 {
			i = (i + 1) & (len(d.table) - 1)
		}
		d.table[i] = e
	}
}
