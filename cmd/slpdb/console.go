package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/slpdb/slpdb/cmd/slpdb/internal/humanize"
	"github.com/slpdb/slpdb/index"
)

const (
	// progressDelay keeps quick commands from flickering.
	progressDelay    = 500 * time.Millisecond
	progressInterval = 100 * time.Millisecond
)

// A console writes messages to standard error and, on a terminal, a progress bar below them.
type console struct {
	mu       sync.Mutex
	w        io.Writer
	columns  int // of the terminal; 0 if there is to be no bar
	drawn    int // the width of the bar on the screen
	nextDraw time.Time
}

func newConsole(file *os.File) *console {
	c := &console{w: file, nextDraw: time.Now().Add(progressDelay)}
	if columns, _, err := term.GetSize(int(file.Fd())); err == nil {
		if c.columns = columns; columns == 0 {
			c.columns = 80
		}
	}
	return c
}

func (c *console) println(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintf(c.w, "slpdb: %s\n", printable(message))
}

func (c *console) withProgress(ctx context.Context) context.Context {
	if c.columns == 0 {
		return ctx
	}
	return index.WithProgress(ctx, func(stage string, done, total int64) { c.draw(time.Now(), stage, done, total) })
}

func (c *console) draw(now time.Time, stage string, done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.columns == 0 || now.Before(c.nextDraw) {
		return
	}
	line := stage + " " + humanize.Int(done)
	if total > 0 {
		const width = 30
		share := min(1, max(0, float64(done)/float64(total)))
		line = fmt.Sprintf("%s [%-*s] %3.0f%%", stage, width, strings.Repeat("=", int(share*width)), 100*share)
	}
	// A line that wraps could not be erased.
	line = line[:min(len(line), c.columns-1)]
	fmt.Fprintf(c.w, "\r%-*s", c.drawn, line)
	c.drawn, c.nextDraw = len(line), now.Add(progressInterval)
}

// endProgress takes the bar away for good. Results may reach the same screen, even through a pipe.
func (c *console) endProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.columns = 0
}

func (c *console) erase() {
	if c.drawn > 0 {
		fmt.Fprintf(c.w, "\r%*s\r", c.drawn, "")
		c.drawn = 0
	}
}

func stdoutIsTerminal() bool { return term.IsTerminal(int(os.Stdout.Fd())) }
