package main

import (
	"math"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// A budget stands in for the deadline, so that the machine's load has no say.
func TestPendulumEndsUpright(t *testing.T) {
	p := &pendulum{angle: math.Pi}
	if _, err := control(p, 250, ampo.Options{MaxEvals: 1000}); err != nil || math.Abs(p.tilt()) > 0.1 || math.Abs(p.speed) > 0.5 {
		t.Errorf("ended at %+v, %v", p, err)
	}
}

func TestWarmStartHoldsItUpHoweverShortTheDeadline(t *testing.T) {
	for _, deadline := range []time.Duration{time.Nanosecond, time.Millisecond} {
		p := &pendulum{}
		if _, err := control(p, 20, ampo.Options{TimeLimit: deadline}); err != nil || *p != (pendulum{}) {
			t.Errorf("%v: ended at %+v, %v", deadline, p, err)
		}
	}
}
