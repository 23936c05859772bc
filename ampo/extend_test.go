package ampo_test

import (
	"errors"
	"math/rand/v2"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestARunGoesOnWithALargerBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for trial := range 40 {
		p, o := randomCase(random)
		var calls atomic.Int64
		f := p.Func
		p.Func = func(x []float64) float64 { calls.Add(1); return f(x) }
		if o.InFlight = 5 * (trial % 2); trial%4 == 0 {
			o.Mode = ampo.Paper
		}
		o.MaxEvals, o.Checkpoint, o.History = 1+random.IntN(300), filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "run.csv")
		last, _ := ampo.Minimize(t.Context(), p, o)
		for _, more := range []int{1, 1 + random.IntN(1000)} {
			saved := o.MaxEvals
			o.MaxEvals, o.Extend = saved+more, false
			_, err := ampo.Minimize(t.Context(), p, o)
			if refusal, ok := errors.AsType[*ampo.BudgetError](err); !ok || refusal.Saved != saved || !errors.Is(err, ampo.ErrCheckpoint) {
				t.Fatalf("trial %d: got %v", trial, err)
			}
			o.Extend = true
			r, _ := ampo.Minimize(t.Context(), p, o)
			if r.Reason != ampo.Exhausted && (r.Evals != o.MaxEvals || int(calls.Load()) != r.Evals || len(readHistory(t, o.History)) != r.Evals) ||
				last.Feasible && r.F > last.F {
				t.Fatalf("trial %d: after %+v and %d calls in all, got %+v", trial, last, calls.Load(), r)
			}
			last = r
		}
		o.MaxEvals--
		if _, err := ampo.Minimize(t.Context(), p, o); !errors.As(err, new(*ampo.BudgetError)) {
			t.Fatalf("trial %d: a smaller budget got %v", trial, err)
		}
	}
}

func TestAnExtendedRunIsAsGoodAsAWholeOne(t *testing.T) {
	// The first budget is small enough for a record of known points, and the second is not.
	p, o := cube(20, -3, 6, bananas), ampo.Options{MaxEvals: 500, Checkpoint: filepath.Join(t.TempDir(), "run")}
	if r := solve(t, p, o); r.F < 1e-3 {
		t.Fatalf("the first budget is enough: %+v", r)
	}
	o.MaxEvals, o.Extend = 30_000, true
	want := solve(t, p, o)
	if o.Extend = false; want.F > 1e-8 {
		t.Errorf("got %+v", want)
	}
	requireSame(t, "opened again", solve(t, p, o), want)
}

func TestVersion1CheckpointsNameTheirBudgetAndCanBeExtended(t *testing.T) {
	for _, f := range v1Fixtures(t) {
		if f.Settings.MaxEvals == 0 || f.Settings.Dim > 100 {
			continue
		}
		o := f.Settings.options(t)
		o.Checkpoint, o.MaxEvals = f.copy(t), o.MaxEvals+777
		_, err := ampo.Minimize(t.Context(), f.Settings.problem(), o)
		if refusal, ok := errors.AsType[*ampo.BudgetError](err); !ok || refusal.Saved != f.Settings.MaxEvals {
			t.Errorf("%s: got %v", f.File, err)
		}
		o.Extend = true
		if r := solve(t, f.Settings.problem(), o); r.Evals != o.MaxEvals || f.Saved.Feasible && r.F > f.Saved.F {
			t.Errorf("%s: got %+v", f.File, r)
		}
	}
}
