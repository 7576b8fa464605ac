// Package parallel spreads independent jobs over the cores that GOMAXPROCS allows.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/slpdb/slpdb/internal/column"
)

// Workers returns the number of goroutines to give [For] for so many jobs.
func Workers(jobs int) int { return max(1, min(jobs, runtime.GOMAXPROCS(0))) }

// For runs job(worker, i) for each i in [0, jobs), starting them in order.
// Worker is below workers and picks per-goroutine scratch space. For stops at
// the first error, damaged column or cancellation, and returns it.
func For(ctx context.Context, workers, jobs int, job func(worker, i int) error) error {
	var (
		next  atomic.Int64
		first atomic.Pointer[error]
		group sync.WaitGroup
	)
	work := func(worker int) {
		err := column.Try(func() error {
			for first.Load() == nil {
				if err := ctx.Err(); err != nil {
					return err
				}
				i := int(next.Add(1) - 1)
				if i >= jobs {
					break
				}
				if err := job(worker, i); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			first.CompareAndSwap(nil, &err)
		}
	}
	for worker := 1; worker < min(workers, jobs); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if err := first.Load(); err != nil {
		return *err
	}
	return nil
}

// Ranges runs job on consecutive ranges of at most step items that cover [0, n).
func Ranges(ctx context.Context, n, step int, job func(lo, hi int) error) error {
	jobs := (n + step - 1) / step
	return For(ctx, Workers(jobs), jobs, func(_, i int) error { return job(i*step, min(n, (i+1)*step)) })
}

// Do runs independent tasks, side by side if there are cores for it.
func Do(ctx context.Context, tasks ...func() error) error {
	return For(ctx, Workers(len(tasks)), len(tasks), func(_, i int) error { return tasks[i]() })
}
