// Command slpdb builds an index of a repetitive collection, and slides patterns
// over it without decompressing. Run "slpdb help", or see docs/cli.md.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
)

func main() {
	delayFirstCollection()
	// A closed pipe then fails a write, instead of killing the process.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stopCatching := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	a := newApp()
	done := make(chan error, 1)
	go func() { done <- a.execute(ctx, os.Args[1:]) }()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		stopCatching() // a second signal kills at once
		// A command may be stalled on a pipe or a lock. Only one that writes a file is worth the wait.
		if err = ctx.Err(); a.forbidWriting() {
			err = <-done
		}
	}
	os.Exit(a.report(err))
}

// delayFirstCollection spares short queries the garbage collector: it first runs
// at a heap of 32 MB instead of 4, and as usual from then on.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(800)
		runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
