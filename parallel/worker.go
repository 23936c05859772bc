package parallel

import (
	"fmt"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// spinTime is how long a worker polls before it sleeps. Waking a thread takes
// about this long, and the next batch usually comes sooner.
const spinTime = 100 * time.Microsecond

// Abort is the error for a task that panicked or called runtime.Goexit.
type Abort struct {
	// Value is what was passed to panic, or nil after runtime.Goexit.
	Value any
	Stack []byte
}

func (a *Abort) Error() string {
	if a.Value == nil {
		return "a task called runtime.Goexit"
	}
	return fmt.Sprintf("a task panicked: %v", a.Value)
}

type helper struct {
	asleep atomic.Bool
	bell   chan struct{}
}

func (h *helper) wake() {
	if h.asleep.Load() && h.asleep.CompareAndSwap(true, false) {
		h.bell <- struct{}{}
	}
}

func (p *Pool) help(h *helper, worker int) {
	defer p.running.Done()
	needed := func() bool {
		cursor := p.cursor.Load()
		return uint32(cursor) < uint32(cursor>>32) || p.closing.Load()
	}
	for !p.closing.Load() {
		p.work(worker)
		if p.spinUntil(needed) {
			continue
		}
		h.asleep.Store(true)
		// Work that came just now may have missed the flag. If it did see it, the bell rings.
		if !needed() || !h.asleep.CompareAndSwap(true, false) {
			<-h.bell
		}
	}
}

// spinUntil polls for at most spinTime, and reports whether ready came true.
func (p *Pool) spinUntil(ready func() bool) bool {
	if !p.spin {
		return false
	}
	for start := time.Now(); time.Since(start) < spinTime; {
		if ready() {
			return true
		}
	}
	return false
}

// work does chunks until none is left, and returns the number of items in them.
func (p *Pool) work(worker int) (done int) {
	for {
		cursor := p.cursor.Load()
		from, n := int(uint32(cursor)), int(cursor>>32)
		if from >= n {
			return done
		}
		// Chunks shrink toward the end, so that the workers finish together.
		limits := p.limits.Load()
		grain, largest := int(limits>>32), int(uint32(limits))
		size := min(max(min((n-from)/(2*p.size), largest)/grain, 1)*grain, n-from)
		if p.cursor.CompareAndSwap(cursor, cursor+uint64(size)) {
			p.runChunk(worker, from, from+size)
			done += size
		}
	}
}

func (p *Pool) runChunk(worker, from, to int) {
	defer func() {
		settled := to - from
		if p.Failing() {
			// This goroutine may be exiting, so it writes off the rest of the batch here.
			cursor := p.cursor.Swap(0)
			settled += int(cursor>>32) - int(uint32(cursor))
		}
		if p.unfinished.Add(int64(-settled)) == 0 {
			p.finished <- struct{}{}
		}
	}()
	p.call(worker, from, to)
}

// call runs the task and records how it failed, if it did.
func (p *Pool) call(worker, from, to int) {
	returned := false
	defer func() {
		if !returned {
			p.fail(&Abort{Value: recover(), Stack: debug.Stack()})
		}
	}()
	if err := p.task(worker, from, to); err != nil {
		p.fail(err)
	}
	returned = true
}

func (p *Pool) fail(err error) { p.failure.CompareAndSwap(nil, &err) }
