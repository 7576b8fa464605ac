package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/slpdb/slpdb/index"
	"github.com/slpdb/slpdb/internal/remedy"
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

// inFlags puts the library's advice in the command's terms. INDEX stands for the index's path.
func inFlags(r remedy.Remedy) (advice string, isUsage bool) {
	switch r {
	case remedy.BoundScore:
		return "use --min or --max instead", true
	case remedy.GiveBound:
		return "give --min, --max or search --top", true
	case remedy.GivePattern:
		return "give one with -p, -f, --values or --motifs", true
	case remedy.ChooseAlphabet:
		return "choose with --alphabet", false
	case remedy.GiveFormat:
		return "give its --input-format", false
	case remedy.GiveValues:
		return "give the pattern with --values", false
	case remedy.ListPatterns:
		return "'slpdb inspect INDEX' lists the patterns, and 'slpdb add INDEX -p TEXT' stores one", false
	case remedy.ListRecords:
		return "'slpdb inspect INDEX --records' lists the records", false
	case remedy.MoreMemory:
		return "raise --max-memory", false
	case remedy.ReplacePattern:
		return "pass --force to replace it, or choose another --name", false
	case remedy.SameDecimals:
		return "build all with the same --decimals", false
	case remedy.WaitLonger:
		return "a longer --timeout", false
	}
	return string(r), false
}

// reword returns an error's message with other advice in place of the remedy that it wraps.
func reword(err error, r remedy.Remedy, advice string) string {
	message := err.Error()
	at := strings.LastIndex(message, string(r))
	return message[:at] + advice + message[at+len(r):]
}

// explain makes an error name its file and say what to do. The first argument is the index.
func explain(err error, args []string) error {
	if err == nil || len(args) == 0 {
		return err
	}
	if system, ok := err.(*fs.PathError); ok {
		err, args = fmt.Errorf("%s: %w", system.Path, system.Err), []string{system.Path}
	}
	is := func(kinds ...error) bool {
		return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
	}
	message, isUsage := err.Error(), false
	switch r, hasRemedy := errors.AsType[remedy.Remedy](err); {
	case r == remedy.KeepDecimals: // it names an input, and a flag already
		return err
	case hasRemedy:
		var advice string
		advice, isUsage = inFlags(r)
		message = reword(err, r, strings.ReplaceAll(advice, "INDEX", args[0]))
	case is(index.ErrCorrupt):
		message += "; restore a backup, or build the index again"
	case is(index.ErrNotIndex):
		message += "; the index comes first, and 'slpdb build' makes one"
	case is(fs.ErrNotExist):
		message += "; check the path"
	case is(fs.ErrPermission):
		message += "; check the permissions of the file and of its folder"
	case !is(index.ErrInvalid, index.ErrOverflow, index.ErrRange, index.ErrTooLarge, index.ErrExist):
		return err
	}
	if !slices.ContainsFunc(args, func(arg string) bool {
		return strings.HasPrefix(message, arg+":") || strings.HasPrefix(message, arg+" ")
	}) {
		message = args[0] + ": " + message
	}
	if isUsage {
		return usagef("%s", message)
	}
	return errors.New(message)
}
