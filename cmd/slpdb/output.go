package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"syscall"
)

// errClosedPipe ends a command whose reader has had enough.
var errClosedPipe = errors.New("closed pipe")

// flushSize is what a Linux pipe holds.
const flushSize = 64 << 10

// An output buffers the results. Formats append to buf, and call spill after each row.
type output struct {
	buf         []byte
	w           io.Writer
	beforeWrite func()
	err         error // the first failure
}

func newOutput(w io.Writer, beforeWrite func()) *output {
	// Room for the row that fills it, so that it need not grow.
	return &output{buf: make([]byte, 0, 2*flushSize), w: w, beforeWrite: beforeWrite}
}

// spill writes the buffer if it is full.
func (o *output) spill() error {
	if len(o.buf) < flushSize {
		return nil
	}
	return o.flush()
}

func (o *output) flush() error {
	if len(o.buf) > 0 && o.err == nil {
		o.beforeWrite()
		if _, err := o.w.Write(o.buf); err != nil {
			o.err = writeError(err)
		}
	}
	o.buf = o.buf[:0]
	return o.err
}

func (o *output) Write(p []byte) (int, error) {
	o.buf = append(o.buf, p...)
	return len(p), o.spill()
}

func writeError(err error) error {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	if errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)) {
		return errClosedPipe
	}
	if system, ok := err.(*fs.PathError); ok {
		err = system.Err
	}
	return fmt.Errorf("standard output: %w; the results are incomplete", err)
}
