// Package parallel shares batches of work among persistent goroutines.
package parallel

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// Task does items from to to-1. No two calls in flight have the same worker,
// which is below the pool's size, so it can index scratch space.
type Task func(worker, from, to int) error

// Pool runs one batch at a time on the calling goroutine and its helpers.
// Helpers start with the first batch that is worth sharing, and sleep when idle.
type Pool struct {
	size    int
	helpers []helper
	running sync.WaitGroup
	spin    bool
	cost    costModel

	task   Task
	limits atomic.Uint64 // the smallest chunk<<32 | the largest
	// cursor is the batch's length<<32 | its first unclaimed item. Claiming
	// items by swapping it is what entitles a helper to read task.
	cursor     atomic.Uint64
	unfinished atomic.Int64
	finished   chan struct{}
	failure    atomic.Pointer[error]
	closing    atomic.Bool
}

// NewPool returns a pool in which up to workers goroutines, the caller's among them, work at once.
func NewPool(workers int) *Pool {
	return &Pool{size: max(workers, 1), finished: make(chan struct{}, 1)}
}

// Run does items 0 to n-1 in chunks that are multiples of grain, unless that
// would leave workers without one; n is below 2³¹. Chunks are handed out in
// order as workers come free. A batch that looks cheaper than sharing it is one
// call on the caller's goroutine.
//
// Once a task fails, Run starts no further chunk, waits for those in flight and
// returns the first error. A panic or a runtime.Goexit in a task is an [*Abort];
// a Goexit on the caller's goroutine still ends it, after that wait.
func (p *Pool) Run(n, grain int, task Task) (err error) {
	if n <= 0 {
		return nil
	}
	if int64(n) > math.MaxInt32 {
		return fmt.Errorf("a batch of %d items is past the limit of %d", n, math.MaxInt32)
	}
	p.task = task
	if p.failure.Load() != nil {
		p.failure.Store(nil)
	}
	if p.size == 1 || n == 1 || !p.cost.worthSharing(n) {
		return p.runInline(n)
	}
	grain = min(max(grain, 1), (n+p.size-1)/p.size)
	p.limits.Store(uint64(grain)<<32 | uint64(p.cost.chunk(n, grain)))
	p.unfinished.Store(int64(n))
	p.cursor.Store(uint64(n) << 32)
	p.wakeHelpers((n+grain-1)/grain - 1)
	defer func() {
		p.awaitBatch()
		if err = p.firstFailure(); err != nil {
			p.Close() // a helper may have exited
		}
	}()
	start := now()
	done := p.work(0)
	p.cost.record(now()-start, done)
	return nil
}

// Failing reports whether a task of the current batch has failed, so that a
// long chunk can give up early.
func (p *Pool) Failing() bool { return p.failure.Load() != nil }

// Close ends the helpers and waits for them. A later Run starts new ones.
func (p *Pool) Close() {
	if p.helpers == nil {
		return
	}
	p.closing.Store(true)
	for i := range p.helpers {
		p.helpers[i].wake()
	}
	p.running.Wait()
	p.helpers = nil
	p.closing.Store(false)
}

func (p *Pool) runInline(n int) error {
	if p.size > 1 && p.cost.wantsSample(n) {
		start := now()
		p.call(0, 0, n)
		p.cost.record(now()-start, n)
	} else {
		p.call(0, 0, n)
	}
	return p.firstFailure()
}

func (p *Pool) firstFailure() error {
	if failure := p.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

func (p *Pool) wakeHelpers(count int) {
	if p.helpers == nil {
		p.helpers = make([]helper, 0, p.size-1)
		// With more workers than processors, spinning would take one from a worker that has work.
		p.spin = p.size <= runtime.GOMAXPROCS(0)
	}
	for i := range min(count, p.size-1) {
		if i < len(p.helpers) {
			p.helpers[i].wake()
			continue
		}
		p.helpers = p.helpers[:i+1]
		p.helpers[i].bell = make(chan struct{}, 1)
		p.running.Add(1)
		go p.help(&p.helpers[i], i+1)
	}
}

func (p *Pool) awaitBatch() {
	p.spinUntil(func() bool { return p.unfinished.Load() == 0 })
	<-p.finished
}
