package index

import (
	"fmt"
	"io"
	"runtime"
)

// blameCaller is deferred around the application's code wherever it may run
// under column.Catch, which would report its run-time error as a damaged file.
func blameCaller() {
	switch cause := recover().(type) {
	case nil:
	case runtime.Error:
		panic(fmt.Errorf("in the application's code: %w", cause))
	default:
		panic(cause)
	}
}

// A callersWriter keeps its writer's panics its own.
type callersWriter struct{ io.Writer }

func (w callersWriter) Write(p []byte) (int, error) {
	defer blameCaller()
	return w.Writer.Write(p)
}
