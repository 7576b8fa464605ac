package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/index"
)

const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

// A usageError is a fault in the command line.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func exitCode(err error) int {
	switch {
	case err == nil || errors.Is(err, errClosedPipe):
		return exitSuccess
	case errors.As(err, new(usageError)):
		return exitUsage
	}
	return exitFailure
}

// report tells the user of a failure, and returns the exit code.
func (a *app) report(err error) int {
	a.console.endProgress()
	code := exitCode(err)
	if errors.Is(err, context.Canceled) {
		a.console.println("interrupted; no file was changed")
	} else if code != exitSuccess {
		a.console.println(err.Error())
	}
	return code
}

// A remedy says what to do about one of the library's errors.
type remedy struct {
	kind   error
	phrase string // narrows the kind
	advice string
	// replaces is set where the phrase is the library's own advice, which knows no flags.
	replaces bool
	usage    bool
}

// remedies lists the narrower first. INDEX stands for the index's path.
func remedies() []remedy {
	return []remedy{
		{kind: index.ErrExist, phrase: "is already stored", advice: "pass --force to replace it, or choose another --name"},
		{kind: index.ErrExist, phrase: "file already exists", advice: "pass --force to replace it"},
		{kind: index.ErrLocked, phrase: "longer timeout", advice: "longer --timeout", replaces: true},
		{kind: index.ErrTooLarge, phrase: "of memory", advice: "raise --max-memory, or use a shorter window or pattern"},
		{kind: index.ErrTooLarge, phrase: "bound the score", advice: "use --min or --max", replaces: true},
		{kind: index.ErrCorrupt, advice: "restore a backup, or build the index again"},
		{kind: index.ErrNotIndex, advice: "the index comes first, and 'slpdb build' makes one"},
		{kind: index.ErrNotFound, phrase: "stored pattern", advice: "'slpdb inspect INDEX' lists the patterns, and 'slpdb add INDEX -p TEXT' stores one"},
		{kind: index.ErrNotFound, phrase: "record", advice: "'slpdb inspect INDEX --records' lists the records"},
		{kind: fs.ErrNotExist, advice: "check the path"},
		{kind: index.ErrInvalid, phrase: "a min, a max or the top few", advice: "--min, --max or search --top", replaces: true, usage: true},
		{kind: index.ErrInvalid, phrase: "bound the score itself", advice: "use --min or --max", replaces: true, usage: true},
		{kind: index.ErrInvalid, phrase: "none is stored", advice: "give one with -p, -f, --values or --motifs", usage: true},
		{kind: index.ErrInvalid, phrase: "the pattern as values", advice: "the pattern with --values", replaces: true},
		{kind: index.ErrInvalid, phrase: "give its format", advice: "give its --input-format", replaces: true},
		{kind: index.ErrInvalid, phrase: "is outside 1 to", usage: true},
		{kind: index.ErrInvalid}, {kind: index.ErrOverflow}, {kind: index.ErrRange}, {kind: index.ErrTooLarge}, {kind: index.ErrExist},
	}
}

// explain makes an error name its file and say what to do. The first argument is the index.
func explain(err error, args []string) error {
	if err == nil || len(args) == 0 {
		return err
	}
	if system, ok := err.(*fs.PathError); ok {
		err, args = fmt.Errorf("%s: %w", system.Path, system.Err), []string{system.Path}
	}
	message := err.Error()
	for _, r := range remedies() {
		at := strings.LastIndex(message, r.phrase)
		if at < 0 || !errors.Is(err, r.kind) {
			continue
		}
		if advice := strings.ReplaceAll(r.advice, "INDEX", args[0]); r.replaces {
			message = message[:at] + advice + message[at+len(r.phrase):]
		} else if advice != "" {
			message += "; " + advice
		}
		if !slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(message, arg+":") }) {
			message = args[0] + ": " + message
		}
		if r.usage {
			return usagef("%s", message)
		}
		return errors.New(message)
	}
	return err
}
