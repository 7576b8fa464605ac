package input

import (
	"context"
	"io"

	"github.com/slpdb/slpdb/internal/ctxio"
)

// pieceSize is the bytes read, or handed to a sink, at a time: few calls, yet within a core's cache.
const pieceSize = 256 << 10

// piece is the result of one Read.
type piece struct {
	data []byte
	err  error
}

// aheadReader takes pieces from a goroutine that reads a few ahead.
type aheadReader struct {
	ctx     context.Context
	full    chan piece
	free    chan []byte
	current piece
	taken   int // bytes of current
}

// readAhead reads r in a goroutine of its own. Stop waits for that to let go of
// r, unless ctx is done: a read from a stalled pipe cannot be interrupted.
func readAhead(ctx context.Context, r io.Reader) (ahead io.Reader, stop func()) {
	const depth = 8
	a := &aheadReader{ctx: ctx, full: make(chan piece, depth), free: make(chan []byte, depth)}
	for range depth {
		a.free <- nil
	}
	running, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		a.produce(running, ctxio.Reader(running, r))
	}()
	return a, func() {
		cancel()
		select {
		case <-done:
		case <-ctx.Done():
		}
	}
}

func (a *aheadReader) produce(ctx context.Context, source io.Reader) {
	for err := error(nil); err == nil; {
		var buffer []byte
		select {
		case buffer = <-a.free:
		case <-ctx.Done():
			return
		}
		if buffer == nil {
			buffer = make([]byte, pieceSize)
		}
		var n int
		n, err = fill(source, buffer[:pieceSize])
		a.full <- piece{buffer[:n], err}
	}
}

func (a *aheadReader) Read(p []byte) (int, error) {
	for a.taken == len(a.current.data) {
		if a.current.err != nil {
			return 0, a.current.err
		}
		select {
		case next := <-a.full:
			if a.current.data != nil {
				a.free <- a.current.data
			}
			a.current, a.taken = next, 0
		case <-a.ctx.Done():
			return 0, a.ctx.Err()
		}
	}
	n := copy(p, a.current.data[a.taken:])
	a.taken += n
	return n, nil
}

// fill reads until p is full or r fails. Unlike io.ReadFull, it keeps r's own
// error, so that a stream that is cut off differs from one that ends.
func fill(r io.Reader, p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var read int
		read, err = r.Read(p[n:])
		n += read
	}
	return n, err
}
