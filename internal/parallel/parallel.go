// Package parallel spreads a loop over the processor's cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do(i) for every i below n, and returns when all calls have.
func Each(n int, do func(i int)) {
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}

// Spans splits [0, n) into spans of the given size and returns do's result for
// each. The spans do not depend on the number of cores, so neither do the results.
func Spans[T any](n, size int, do func(lo, hi int) T) []T {
	results := make([]T, (n+size-1)/size)
	Each(len(results), func(i int) { results[i] = do(i*size, min(n, (i+1)*size)) })
	return results
}
