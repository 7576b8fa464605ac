package column

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// ErrCorrupt reports stored data that fails a checksum or an invariant.
var ErrCorrupt = errors.New("index is damaged")

// Damagef returns an [ErrCorrupt] with its cause.
func Damagef(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCorrupt, fmt.Sprintf(format, args...))
}

// failure is the panic that carries an error out of an inner loop.
type failure struct{ err error }

// Corrupt abandons the running query with an [ErrCorrupt].
func Corrupt(cause string) { panic(failure{Damagef("%s", cause)}) }

// Arm makes a fault in a memory map, as when the file shrinks, a panic of this
// goroutine and not the death of the process. It returns the setting to restore:
//
//	defer column.Catch(column.Arm(), &err)
func Arm() bool { return debug.SetPanicOnFault(true) }

// Catch ends what [Arm] began, and stores in *err a failed check, a fault or an
// index out of range, which stored numbers that contradict each other cause.
// No caller's code may run under it, or its panics would be blamed on the file.
func Catch(armed bool, err *error) {
	debug.SetPanicOnFault(armed)
	switch cause := recover().(type) {
	case nil:
	case failure:
		*err = cause.err
	case runtime.Error:
		*err = fmt.Errorf("%w: %w", ErrCorrupt, cause)
	default:
		panic(cause)
	}
}

// Try runs read under [Catch].
func Try(read func() error) (err error) {
	defer Catch(Arm(), &err)
	return read()
}
