package ampo_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestPointsWithoutAValueRankLast(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			r := solve(t, cube(4, -5, 5, func(x []float64) float64 {
				if x[0] < 1 || x[1] > 2 {
					return bad
				}
				return bowl(x)
			}), o)
			if !(r.F < 1e-8) {
				t.Errorf("with %v on most of the box, f = %v", bad, r.F)
			}
		}
	})
}

func TestNoValueAnywhereIsAnError(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		r, err := ampo.Minimize(t.Context(), cube(3, -1, 1, func([]float64) float64 { return math.NaN() }), o)
		if !errors.Is(err, ampo.ErrNoValue) || !strings.Contains(err.Error(), "NaN") || r.X != nil || r.Feasible || r.Evals != 30000 {
			t.Errorf("got %+v, %v", r, err)
		}
	})
}

func TestMinusInfinityStopsAtOnce(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		var callsAfter atomic.Int64
		p := cube(2, -5, 5, costly(func(x []float64) float64 {
			if callsAfter.Load() > 0 || bowl(x) < 0.01 {
				callsAfter.Add(1)
			}
			if bowl(x) < 0.01 {
				return math.Inf(-1)
			}
			return bowl(x)
		}))
		want := solve(t, p, o)
		if want.Reason != ampo.Unbounded || !math.IsInf(want.F, -1) || bowl(want.X) >= 0.01 || callsAfter.Load() != 1 {
			t.Fatalf("got %+v, and %d calls from that one on", want, callsAfter.Load())
		}
		o.Workers = 7
		inBothForms(t, p, func(t *testing.T, p ampo.Problem) {
			if r := solve(t, p, o); r.Reason != ampo.Unbounded || !slices.Equal(r.X, want.X) {
				t.Errorf("got %+v, want the point %v", r, want.X)
			}
		})
	})
}

func TestTiesEndNormallyAndRepeat(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for name, f := range map[string]func([]float64) float64{
			"constant":  func([]float64) float64 { return 7 },
			"staircase": func(x []float64) float64 { return 7 + math.Floor(bowl(x)) },
		} {
			r := solve(t, cube(5, -5, 5, f), o)
			if r.F != 7 || r.Reason != ampo.BudgetSpent || r.Evals != 50000 {
				t.Errorf("%s: got %+v", name, r)
			}
			requireSame(t, name, solve(t, cube(5, -5, 5, f), o), r)
		}
	})
}

func TestScaleAndOffsetOfTheValuesDoNotMatter(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		plain := solve(t, cube(4, -5, 5, ridges), o)
		// A power of two scales without rounding, so every decision must be the same.
		if r := solve(t, cube(4, -5, 5, func(x []float64) float64 { return ridges(x) * 0x1p-40 }), o); !slices.Equal(r.X, plain.X) {
			t.Errorf("scaling moves the result from %v to %v", plain.X, r.X)
		}
		for name, c := range map[string]struct {
			f    func([]float64) float64
			want float64
		}{
			"f + 1e6":   {func(x []float64) float64 { return bowl(x) + 1e6 }, 1.25},
			"f · 1e-12": {func(x []float64) float64 { return bowl(x) * 1e-12 }, 1.25},
			"−f":        {func(x []float64) float64 { return -bowl(x) }, -5},
		} {
			if r := solve(t, cube(4, -5, 5, c.f), o); r.Evals != 40000 || math.Abs(r.X[3]-c.want) > 1e-4 {
				t.Errorf("%s: got %+v", name, r)
			}
		}
	})
}

func TestFunctionsMayOverwriteTheirArgument(t *testing.T) {
	vandal := func(f func([]float64) float64) func([]float64) float64 {
		return func(x []float64) float64 {
			defer clear(x[:cap(x)])
			return f(x)
		}
	}
	limit := func(x []float64) float64 { return 2 - x[0] }
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 5000
		p := cube(5, -5, 5, ridges)
		p.Constraints = append(p.Constraints, limit, limit)
		want := solve(t, p, o)
		p.Func, p.Constraints = vandal(ridges), append(p.Constraints[:0], vandal(limit), vandal(limit))
		inBothForms(t, p, func(t *testing.T, p ampo.Problem) { requireSame(t, "overwritten", solve(t, p, o), want) })
	})
}

func TestAbortsKeepTheBestPointAndLeaveNoGoroutine(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for want, abort := range map[string]func(){"boom": func() { panic("boom") }, "Goexit": runtime.Goexit} {
			for _, workers := range []int{1, 2, 7} {
				for _, form := range []func(ampo.Problem) ampo.Problem{inBatch, func(p ampo.Problem) ampo.Problem { return p }} {
					var mu sync.Mutex
					calls, best, before := 0, math.Inf(1), runtime.NumGoroutine()
					o.Workers = workers
					r, err := ampo.Minimize(t.Context(), form(cube(3, -5, 5, costly(func(x []float64) float64 {
						mu.Lock()
						defer mu.Unlock()
						if calls++; calls == 333 {
							abort()
						}
						best = min(best, bowl(x))
						return bowl(x)
					}))), o)
					aborted, ok := errors.AsType[*ampo.PanicError](err)
					if !ok || !strings.Contains(err.Error(), want) || !strings.Contains(string(aborted.Stack), "objective_test.go") {
						t.Fatalf("%s, %d workers: got the error %v", want, workers, err)
					}
					if r.Reason != ampo.Failed || r.F != best || bowl(r.X) != best || r.Evals != calls-1 {
						t.Errorf("%s, %d workers: got %+v, want f = %v from %d evaluations", want, workers, r, best, calls-1)
					}
					requireNoNewGoroutines(t, before)
				}
			}
		}
	})
}

func TestAFailedBatchCountsOnlyWhatItKept(t *testing.T) {
	broken := errors.New("broken")
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(2, -5, 5, nil)
		p.Batch = func(_ context.Context, b *ampo.Batch) error {
			b.F[0], b.F[1] = -1, 5
			b.Keep(1)
			return broken
		}
		if r, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, broken) || r.F != 5 || r.Evals != 1 || r.Reason != ampo.Failed {
			t.Errorf("got %+v, %v", r, err)
		}
	})
}

func TestAPanickingObserverKeepsTheBestPoint(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.Observer = func(*ampo.Progress) bool { panic("boom") }
		r, err := ampo.Minimize(t.Context(), cube(2, -5, 5, bowl), o)
		if _, ok := errors.AsType[*ampo.PanicError](err); !ok || r.F != bowl(r.X) || r.Iterations != 1 {
			t.Errorf("got %+v, %v", r, err)
		}
	})
}

func TestBatchesNumberTheirEvaluationsAndHonourMinBatch(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, least := range []int{1, 16, 64, 301} {
			o.MaxEvals, o.MinBatch = 30000, least
			next, p := 0, cube(4, -5, 5, nil)
			p.Batch = func(_ context.Context, b *ampo.Batch) error {
				if b.First != next || len(b.F)%least != 0 && next+len(b.F) != o.MaxEvals {
					t.Errorf("a batch of %d starts at %d, want a multiple of %d at %d", len(b.F), b.First, least, next)
				}
				for i := range b.F {
					b.F[i] = bowl(b.X.Row(i))
				}
				next += len(b.F)
				return nil
			}
			if r := solve(t, p, o); r.F > 1e-4 {
				t.Errorf("with batches of %d, f = %v", least, r.F)
			}
		}
	})
}
