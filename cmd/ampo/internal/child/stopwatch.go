package child

import "time"

const (
	// pollPeriod is how often a wait for a command looks up.
	pollPeriod = 250 * time.Millisecond
	// A tick that comes this late shows that we were not running.
	suspendedAfter = 250 * time.Millisecond
)

// stopwatch measures a wait in ticks, and leaves out those during which this process
// was suspended. That covers Ctrl-Z, SIGSTOP and a frozen container, of which only the first can be caught.
type stopwatch struct {
	timer         *time.Timer
	limit, waited time.Duration
	pause         time.Duration
	pausedAt      time.Time
}

// restart begins a wait, which a limit of 0 lets go on for ever.
func (s *stopwatch) restart(limit time.Duration) { s.limit, s.waited = limit, 0 }

// nextTick must be followed by countTick when its channel delivers.
func (s *stopwatch) nextTick() <-chan time.Time {
	s.pause, s.pausedAt = pollPeriod, time.Now()
	if s.limit > 0 {
		s.pause = min(s.pause, s.limit-s.waited)
	}
	if s.timer == nil {
		s.timer = time.NewTimer(s.pause)
	} else {
		s.timer.Reset(s.pause)
	}
	return s.timer.C
}

func (s *stopwatch) countTick() {
	if passed := time.Since(s.pausedAt); passed < s.pause+suspendedAfter {
		s.waited += passed
	}
}

func (s *stopwatch) expired() bool { return s.limit > 0 && s.waited >= s.limit }
