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
	// alarm catches an objective that turns slow within a stride. It is only a
	// prompt to look, so one left over from an earlier run does no harm.
	alarm atomic.Bool
	timer *time.Timer
}

func (c *clock) start(limit time.Duration) {
	c.began, c.limit = time.Now(), limit
	c.stride, c.pacedAt = 1, 0
}

func (c *clock) elapsed() time.Duration { return time.Since(c.began) }

func (c *clock) expired() bool { return c.limit > 0 && c.elapsed() >= c.limit }

func (c *clock) setAlarm() {
	if c.limit == 0 {
		return
	}
	c.alarm.Store(false)
	if c.timer == nil {
		c.timer = time.AfterFunc(c.limit, func() { c.alarm.Store(true) })
	} else {
		c.timer.Reset(c.limit)
	}
}

func (c *clock) stopAlarm() {
	if c.timer != nil {
		c.timer.Stop()
	}
}

// pace sets the stride from the time that the last batch took; evals is its size.
func (c *clock) pace(evals int) {
	if c.limit == 0 {
		return
	}
	now := c.elapsed()
	each := (now-c.pacedAt)/time.Duration(evals) + 1
	c.pacedAt, c.stride = now, int(clockSpacing/each)+1
}
