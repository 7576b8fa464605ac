// Package progress carries a progress callback in a context, so that the
// packages between a caller and the long loops need not know of it.
package progress

import "context"

// Func hears that done of total units of a stage are finished. Total is 0 when
// it is not known. It may be called from several goroutines at once.
type Func func(stage string, done, total int64)

type key struct{}

// With returns a context whose long calls report to report.
func With(ctx context.Context, report Func) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Report tells the context's callback, if it has one.
func Report(ctx context.Context, stage string, done, total int64) {
	if report, _ := ctx.Value(key{}).(Func); report != nil {
		report(stage, done, total)
	}
}
