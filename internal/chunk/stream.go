package chunk

import (
	"runtime"
	"slices"
	"sync"
)

const (
	// BlockSymbols is the size of block that works best.
	BlockSymbols = 1 << 18
	// lookBack is how far before the end of a full block the search for its last
	// cut starts. Cuts made from different starts soon fall together.
	lookBack = 8 * MaxLen
	// maxBlocks bounds the blocks in flight: the one writer cannot feed more.
	maxBlocks = 16
)

// A Stream cuts records into a forest. It gathers symbols in blocks of a fixed
// size, and hands each to a goroutine that ends by itself. These cut and look
// up their blocks in parallel and add what is new in order, so the result
// depends on the records alone.
type Stream struct {
	size    int           // the symbols of a full block
	filling *block        // the writer's own
	free    chan *block   // blocks that are not in flight
	added   chan struct{} // closed once every block sent so far is in the forest

	lock    sync.RWMutex // guards the rest while blocks are in flight
	forest  *Forest
	records []Ref
}

// A block is a stretch of the stream that starts and ends at cuts.
type block struct {
	text    []byte  // the shadow of each symbol
	symbols []int64 // empty, unless one of them is not a byte
	ends    []int   // where in text records end

	pieces   []piece
	contents []byte // what pieces point to if symbols is in use
}

// A piece is an occurrence of a chunk of level 0, or with size 0 the end of a record.
type piece struct {
	start, end int32 // of its content
	hash       uint32
	number     uint32
	size       int32
}

// NewStream returns a stream into forest, with blocks of so many symbols, at
// least twice [MaxLen]. Others may use the forest only between
// [Stream.Drain] and the next write.
func NewStream(forest *Forest, blockSymbols int) *Stream {
	s := &Stream{size: blockSymbols, filling: &block{}, forest: forest, added: make(chan struct{})}
	close(s.added)
	forest.level(0)
	s.free = make(chan *block, min(6*runtime.GOMAXPROCS(0), maxBlocks))
	for range cap(s.free) {
		s.free <- &block{}
	}
	return s
}

// Write adds bytes to the current record.
func (s *Stream) Write(p []byte) {
	for len(p) > 0 {
		b := s.filling
		n := min(len(p), s.size-len(b.text))
		b.text = append(b.text, p[:n]...)
		if len(b.symbols) > 0 {
			b.widen()
		}
		p = p[n:]
		s.sendIfFull()
	}
}

// WriteSymbols adds symbols to the current record.
func (s *Stream) WriteSymbols(p []int64) {
	for len(p) > 0 {
		b := s.filling
		n := min(len(p), s.size-len(b.text))
		if len(b.symbols) > 0 || slices.ContainsFunc(p[:n], func(symbol int64) bool { return !isByte(symbol) }) {
			b.widen()
			b.symbols = append(b.symbols, p[:n]...)
		}
		for _, symbol := range p[:n] {
			b.text = append(b.text, shadow(symbol))
		}
		p = p[n:]
		s.sendIfFull()
	}
}

// EndRecord ends the current record.
func (s *Stream) EndRecord() {
	b := s.filling
	if b.ends = append(b.ends, len(b.text)); len(b.ends) == s.size {
		s.send(len(b.text))
	}
}

// Drain waits until the forest holds everything written, and returns the
// records since the last call. The last record must have been ended.
func (s *Stream) Drain() []Ref {
	if len(s.filling.ends) > 0 {
		s.send(len(s.filling.text))
	}
	<-s.added
	records := s.records
	s.records = nil
	return records
}

func (s *Stream) sendIfFull() {
	b := s.filling
	if len(b.text) < s.size {
		return
	}
	cut := max(0, len(b.text)-lookBack)
	if len(b.ends) > 0 {
		cut = max(cut, b.ends[len(b.ends)-1])
	}
	for len(b.text)-cut >= MaxLen+longRun {
		cut += firstCut(b.text[cut:])
	}
	s.send(cut)
}

// send hands over the block being filled, up to cut. The rest starts the next.
func (s *Stream) send(cut int) {
	b, next := s.filling, <-s.free
	next.text, next.symbols, next.ends = append(next.text[:0], b.text[cut:]...), next.symbols[:0], next.ends[:0]
	if len(b.symbols) > 0 {
		next.symbols = append(next.symbols, b.symbols[cut:]...)
	}
	b.text = b.text[:cut]
	turn, added := s.added, make(chan struct{})
	s.filling, s.added = next, added
	go func() {
		contents := b.cut()
		s.lookUp(b.pieces, contents)
		<-turn
		s.add(b.pieces, contents)
		s.free <- b
		close(added)
	}()
}

func (s *Stream) lookUp(pieces []piece, contents []byte) {
	s.lock.RLock()
	defer s.lock.RUnlock()
	leaves := s.forest.Levels[0]
	for i := range pieces {
		if p := &pieces[i]; p.size > 0 {
			p.number = leaves.find(contents[p.start:p.end], p.hash)
		}
	}
}

func (s *Stream) add(pieces []piece, contents []byte) {
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, p := range pieces {
		switch {
		case p.size == 0:
			s.records = append(s.records, s.forest.endRecord())
		case p.number == missing:
			s.forest.push(0, s.forest.Levels[0].intern(contents[p.start:p.end], p.hash, int(p.size)))
		default:
			s.forest.push(0, p.number)
		}
	}
}

// widen extends symbols by the bytes that only text has.
func (b *block) widen() {
	for _, symbol := range b.text[len(b.symbols):] {
		b.symbols = append(b.symbols, int64(symbol))
	}
}

// cut fills b.pieces, and returns the bytes that they point into.
func (b *block) cut() []byte {
	b.pieces, b.contents = b.pieces[:0], b.contents[:0]
	start := 0
	for _, end := range b.ends {
		b.cutRecord(start, end)
		b.pieces, start = append(b.pieces, piece{}), end
	}
	b.cutRecord(start, len(b.text))
	if len(b.symbols) > 0 {
		return b.contents
	}
	return b.text
}

func (b *block) cutRecord(start, end int) {
	for start < end {
		cut := start + firstCut(b.text[start:end])
		b.pieces = append(b.pieces, piece{})
		p := &b.pieces[len(b.pieces)-1] // filled in place: copying it would wait on the stores
		if len(b.symbols) == 0 {
			p.start, p.end, p.hash = int32(start), int32(cut), hashBytes(b.text[start:cut])&^varints
		} else {
			p.start = int32(len(b.contents))
			b.contents, p.hash = appendContent(b.contents, b.symbols[start:cut])
			p.end = int32(len(b.contents))
		}
		p.size, start = int32(cut-start), cut
	}
}
