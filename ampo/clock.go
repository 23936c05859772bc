package ampo

import (
	"sync/atomic"
	"time"
)

// clockSpacing is the work between two looks at the clock, each of which costs
// as much as a cheap evaluation.
const clockSpacing = 2 * time.Microsecond

// clock keeps the time limit.
type clock struct {
	began time.Time
	limit time.Duration

	// stride is the number of evaluations between two looks at the clock.
	stride  int
	pacedAt time.Duration
}

func (c *clock) start(limit time.Duration) {
	c.began, c.limit = time.Now(), limit
	c.stride, c.pacedAt = 1, 0
}

func (c *clock) elapsed() time.Duration { return time.Since(c.began) }

func (c *clock) expired() bool { return c.limit > 0 && c.elapsed() >= c.limit }

// pace sets the stride from the time that the last batch took; evals is its size.
func (c *clock) pace(evals int) {
	if c.limit == 0 {
		return
	}
	now := c.elapsed()
	each := (now-c.pacedAt)/time.Duration(evals) + 1
	c.pacedAt, c.stride = now, int(clockSpacing/each)+1
}

// alarm catches an objective that turns slow within a stride. It is only a prompt to
// look at the clock, so one that rings late, in a later run, does no harm.
type alarm struct {
	rung  atomic.Bool
	timer *time.Timer
}

func (a *alarm) set(limit time.Duration) {
	if a.rung.Store(false); limit == 0 {
		return
	}
	if a.timer == nil {
		a.timer = time.AfterFunc(limit, func() { a.rung.Store(true) })
	} else {
		a.timer.Reset(limit)
	}
}

func (a *alarm) stop() {
	if a.timer != nil {
		a.timer.Stop()
	}
}
