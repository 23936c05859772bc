package ampo_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

func TestBudgetIsExact(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		var calls atomic.Int64
		inBothForms(t, cube(3, -5, 5, costly(func(x []float64) float64 { calls.Add(1); return bowl(x) })), func(t *testing.T, p ampo.Problem) {
			for _, o.MaxEvals = range []int{1, 20, 51, 1001} {
				for _, o.Workers = range []int{1, 2, 7} {
					calls.Store(0)
					if r := solve(t, p, o); int(calls.Load()) != o.MaxEvals || r.Evals != o.MaxEvals || r.F != bowl(r.X) || r.Reason != ampo.BudgetSpent {
						t.Errorf("budget %d, %d workers: %d calls, %+v", o.MaxEvals, o.Workers, calls.Load(), r)
					}
				}
			}
		})
	})
}

func TestCancellingStopsAfterTheCallsInFlight(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, o.Workers = range []int{1, 3} {
			ctx, cancel := context.WithCancel(t.Context())
			var calls, late atomic.Int64
			r, err := ampo.Minimize(ctx, cube(3, -5, 5, costly(func(x []float64) float64 {
				if ctx.Err() != nil {
					late.Add(1)
				}
				if calls.Add(1) == 103 {
					cancel()
				}
				return bowl(x)
			})), o)
			if !errors.Is(err, context.Canceled) || r.Reason != ampo.Cancelled || r.F != bowl(r.X) ||
				r.Evals != int(calls.Load()) || int(late.Load()) >= o.Workers {
				t.Errorf("%d workers: %d calls, %d of them late, %+v, %v", o.Workers, calls.Load(), late.Load(), r, err)
			}
		}
	})
}

func TestTimeLimitStopsAfterTheCallsInFlight(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.TimeLimit = 20 * time.Millisecond
		slow := cube(3, -5, 5, func(x []float64) float64 { time.Sleep(o.TimeLimit); return bowl(x) })
		for _, o.Workers = range []int{1, 2} {
			if r := solve(t, slow, o); r.Reason != ampo.TimeUp || r.Evals > o.Workers || r.F != bowl(r.X) {
				t.Errorf("%d workers: got %+v", o.Workers, r)
			}
		}
		o.TimeLimit = time.Nanosecond
		inBothForms(t, cube(3, -5, 5, bowl), func(t *testing.T, p ampo.Problem) {
			if r := solve(t, p, o); r.Reason != ampo.TimeUp || r.F != bowl(r.X) {
				t.Errorf("the shortest limit: got %+v", r)
			}
		})
	})
}

func TestATimeLimitLiftsTheDefaultBudgetAndDoesNotSteer(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.Observer = func(p *ampo.Progress) bool { return p.Evals > 100_000 }
		o.TimeLimit = time.Hour
		want := solve(t, cube(2, -5, 5, ridges), o)
		if want.Reason != ampo.Stopped || want.F > 1e-8 {
			t.Errorf("got %+v", want)
		}
		o.TimeLimit = 10 * time.Minute
		requireSame(t, "another limit", solve(t, cube(2, -5, 5, ridges), o), want)
	})
}

func TestTargets(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, target := range []float64{5, 0, -0.999} {
			o.Target = &target
			r := solve(t, cube(3, -5, 5, func(x []float64) float64 { return bowl(x) - 1 }), o)
			if r.Reason != ampo.TargetReached || r.F > target || r.Evals > 10000 {
				t.Errorf("target %v: got %+v", target, r)
			}
		}
	})
}

func TestStall(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.StallEvals = 700
		if r := solve(t, cube(3, -5, 5, func([]float64) float64 { return 1 }), o); r.Reason != ampo.Stalled || r.Evals <= 700 || r.Evals > 1000 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestObserverSeesEveryIterationAndMayStop(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		var last ampo.Progress
		o.Observer = func(p *ampo.Progress) bool {
			size := 0
			for _, group := range p.Groups {
				size += group.Size
			}
			if p.Iteration != last.Iteration+1 || size != p.Evals-last.Evals || p.F != bowl(p.X) ||
				p.Improved != (last.X == nil || p.F < last.F) {
				t.Errorf("after %+v came %+v", last, *p)
			}
			last = *p
			return p.Iteration == 70
		}
		if r := solve(t, cube(3, -5, 5, bowl), o); r.Reason != ampo.Stopped || r.Iterations != 70 || r.F != last.F {
			t.Errorf("got %+v", r)
		}
	})
}
