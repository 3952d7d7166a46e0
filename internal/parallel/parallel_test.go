package parallel

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestEachIndexIsRunOnceByOneWorkerAtATime(t *testing.T) {
	for _, workers := range []int{-1, 0, 1, 3, 50} {
		for _, n := range []int{0, 1, 2, 1000} {
			calls := make([]int, n)
			busy := make([]atomic.Bool, max(1, min(workers, n)))
			err := ForWorkers(t.Context(), workers, n, func(worker, i int) error {
				if busy[worker].Swap(true) {
					return errors.New("a worker's number is in use twice")
				}
				defer busy[worker].Store(false)
				calls[i]++
				return nil
			})
			if err != nil {
				t.Fatalf("%d workers, %d calls: %v", workers, n, err)
			}
			for i, count := range calls {
				if count != 1 {
					t.Fatalf("%d workers: index %d of %d was run %d times", workers, i, n, count)
				}
			}
		}
	}
}

func TestTheLowestFailureWinsEvenIfItComesLast(t *testing.T) {
	low, high := errors.New("low"), errors.New("high")
	for range 200 {
		highFailed := make(chan struct{})
		err := ForWorkers(t.Context(), 2, 10, func(_, i int) error {
			switch i {
			case 2:
				<-highFailed
				return low
			case 7:
				defer close(highFailed)
				return high
			}
			return nil
		})
		if !errors.Is(err, low) {
			t.Fatalf("got %v, want the error of index 2", err)
		}
	}
}

func TestAPanicOnAnyWorkerBecomesAnError(t *testing.T) {
	const workers = 3
	for faulty := range workers {
		var all sync.WaitGroup // makes each worker take one index
		all.Add(workers)
		err := ForWorkers(t.Context(), workers, workers, func(worker, _ int) error {
			all.Done()
			all.Wait()
			if worker == faulty {
				panic("a bug")
			}
			return nil
		})
		if err == nil || !strings.Contains(err.Error(), "error in the program: a bug") {
			t.Errorf("worker %d: got %v", faulty, err)
		}
	}
}

func TestNothingBeginsAfterAFailureOrACancellation(t *testing.T) {
	failure := errors.New("failure")
	for _, want := range []error{failure, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		err := ForWorkers(ctx, 1, 10, func(_, i int) error {
			calls++
			if i < 3 {
				return nil
			}
			if errors.Is(want, failure) {
				return failure
			}
			cancel()
			return nil
		})
		cancel()
		if !errors.Is(err, want) || calls != 4 {
			t.Errorf("got %v after %d calls, want %v after 4", err, calls, want)
		}
	}
}

func TestLoopsNest(t *testing.T) {
	var sum atomic.Int64
	err := For(t.Context(), 30, func(i int) error {
		return For(t.Context(), 30, func(j int) error {
			sum.Add(int64(30*i + j))
			return nil
		})
	})
	if want := int64(899 * 900 / 2); err != nil || sum.Load() != want {
		t.Errorf("got %d and %v, want %d", sum.Load(), err, want)
	}
}

func BenchmarkEmptyBody(b *testing.B) {
	if err := For(b.Context(), b.N, func(int) error { return nil }); err != nil {
		b.Fatal(err)
	}
}
