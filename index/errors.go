package index

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/slpdb/slpdb/convolution"
	"github.com/slpdb/slpdb/slp"
	"github.com/slpdb/slpdb/storage"
)

// Errors, for [errors.Is].
var (
	// ErrCorrupt reports a damaged file.
	ErrCorrupt = storage.ErrCorrupt
	// ErrNotIndex reports a file or bucket that holds something else.
	ErrNotIndex = storage.ErrNotIndex
	// ErrVersion reports a file in a newer format.
	ErrVersion = storage.ErrVersion
	// ErrLocked reports a file that another process held past the timeout.
	ErrLocked = storage.ErrLocked
	// ErrClosed reports the use of a closed index.
	ErrClosed = storage.ErrClosed
	// ErrReadOnly reports a change to an index that is open for reading.
	ErrReadOnly = storage.ErrReadOnly
	// ErrExist reports a file, bucket or pattern name that is taken.
	ErrExist = fs.ErrExist
	// ErrNotFound reports an unknown record or stored pattern.
	ErrNotFound = errors.New("not found")
	// ErrRange reports a position outside a record.
	ErrRange = errors.New("out of range")
	// ErrInvalid reports a pattern, query, input or option that makes no sense, or not on this index.
	ErrInvalid = fs.ErrInvalid
	// ErrOverflow reports a pattern whose scores might not fit an int64.
	ErrOverflow = convolution.ErrOverflow
	// ErrTooLarge reports work past a limit, such as [Options.MaxMemory].
	ErrTooLarge = slp.ErrTooLarge
)

// A kindError is a sentence that matches a sentinel without repeating its words.
type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.kind, e.error} }

func errorf(kind error, format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), kind}
}
