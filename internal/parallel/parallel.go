// Package parallel is the program's one parallel loop. It imports nothing of the program, so any package may use it.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls body for each i from 0 to n-1, on every core, and returns when no call is still running.
//
// The calls begin in the order of i, and none begins once one has failed or ctx is done. The error is that of the
// lowest i that failed, so it does not depend on the number of cores; if none failed it is ctx.Err().
// A panic in body is a failure like any other, because the caller could not recover it from another goroutine.
// A body may itself call For.
func For(ctx context.Context, n int, body func(i int) error) error {
	return ForWorkers(ctx, Workers(), n, func(_, i int) error { return body(i) })
}

// Workers is the number of goroutines that For uses: one a core.
func Workers() int { return runtime.GOMAXPROCS(0) }

// ForWorkers is For on at most the given number of goroutines, and at least one. It tells body which of them is
// calling, counting from 0. A worker makes one call at a time, so its number may index scratch space.
// Worker 0 is the caller's own goroutine, so a loop with one worker starts no other.
func ForWorkers(ctx context.Context, workers, n int, body func(worker, i int) error) error {
	l := &loop{ctx: ctx, n: n, body: body}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, n); worker++ {
		others.Go(func() { l.work(worker) })
	}
	l.work(0)
	others.Wait()
	if l.err != nil {
		return l.err
	}
	return ctx.Err()
}

// loop is what the workers share.
type loop struct {
	ctx  context.Context
	n    int
	body func(worker, i int) error

	taken  atomic.Int64
	failed atomic.Bool

	mutex    sync.Mutex
	err      error
	errIndex int
}

// work takes one index after another. An index once taken is always run: that is why no failure below the first
// one seen can be missed.
func (l *loop) work(worker int) {
	var i int
	defer func() {
		if cause := recover(); cause != nil {
			l.fail(i, fmt.Errorf("the computation met an error in the program: %v", cause))
		}
	}()
	for !l.failed.Load() && l.ctx.Err() == nil {
		i = int(l.taken.Add(1)) - 1
		if i >= l.n {
			return
		}
		if err := l.body(worker, i); err != nil {
			l.fail(i, err)
		}
	}
}

func (l *loop) fail(i int, err error) {
	l.failed.Store(true)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.err == nil || i < l.errIndex {
		l.err, l.errIndex = err, i
	}
}
