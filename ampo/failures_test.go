package ampo_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

var errDiverged = errors.New("the mesh diverged")

// crashing fails where x₁ < −2, in each form that an objective can take.
func crashing(crashes *atomic.Int64) map[string]ampo.Problem {
	f := func(x []float64) float64 {
		if x[0] < -2 {
			crashes.Add(1)
			panic(errDiverged)
		}
		return bowl(x)
	}
	batch := cube(3, -5, 5, nil)
	batch.Batch = func(_ context.Context, b *ampo.Batch) error {
		for i := range b.F {
			if b.F[i] = bowl(b.X.Row(i)); b.X.Row(i)[0] >= -2 {
				b.Keep(i)
				continue
			}
			crashes.Add(1)
			b.F[i] = -1 // a value beside a failure must not count
			if err := b.Fail(i, errDiverged); err != nil {
				return err
			}
		}
		return nil
	}
	return map[string]ampo.Problem{
		"Func": cube(3, -5, 5, f), "Batch": batch, "Residuals": squares(3, 1, -5, 5, func(x, r []float64) { r[0] = f(x) }),
	}
}

func TestSkippedFailuresAreCounted(t *testing.T) {
	var crashes atomic.Int64
	for name, p := range crashing(&crashes) {
		p.Constraints = []constraint{func(x []float64) float64 { return x[1] - 4 }}
		for _, o := range []ampo.Options{{}, {Workers: 3}, {InFlight: 5}, {Mode: ampo.Paper}} {
			o.MaxEvals = 2000
			if _, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, errDiverged) {
				t.Errorf("%s without skipping: got %v", name, err)
			}
			crashes.Store(0)
			o.SkipFailures, o.Checkpoint = true, filepath.Join(t.TempDir(), "run")
			for range 2 { // the second time from the checkpoint
				if r := solve(t, p, o); r.Evals != 2000 || r.Failures == 0 || r.Failures != int(crashes.Load()) || !(r.F >= 0 && r.F < 0.1) {
					t.Errorf("%s: %d crashes, %+v", name, crashes.Load(), r)
				}
			}
		}
	}
}

func TestARunInWhichEverythingFailsEndsEarlyAndCanBeResumed(t *testing.T) {
	for _, o := range []ampo.Options{{}, {InFlight: 8}, {Mode: ampo.Paper}, {MaxEvals: 5}} {
		o.SkipFailures, o.Checkpoint = true, filepath.Join(t.TempDir(), "run")
		r, err := ampo.Minimize(t.Context(), cube(2, -5, 5, func([]float64) float64 { panic(errDiverged) }), o)
		if !errors.Is(err, errDiverged) || !errors.Is(err, ampo.ErrNoValue) || r.Evals > 200 || r.Failures != r.Evals || !math.IsNaN(r.F) {
			t.Errorf("got %+v, %v", r, err)
		}
		if o.MaxEvals == 0 {
			if mended := solve(t, cube(2, -5, 5, bowl), o); mended.F > 1e-6 || mended.Failures != r.Failures {
				t.Errorf("after %+v got %+v", r, mended)
			}
		}
	}
}

func TestACallThatIsCancelledHasNotFailed(t *testing.T) {
	for _, o := range []ampo.Options{{}, {InFlight: 6}} {
		o.MaxEvals, o.SkipFailures = 200, true
		p := cube(3, -5, 5, ridges)
		want := solve(t, p, o)
		o.Checkpoint, o.History = filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "run.csv")
		ctx, cancel := context.WithCancel(t.Context())
		killed := cube(3, -5, 5, nil)
		killed.Batch = func(ctx context.Context, b *ampo.Batch) error {
			if b.First >= 30 {
				cancel()
				for i := range b.F {
					_ = b.Fail(i, errDiverged)
				}
				return nil
			}
			return inBatch(p).Batch(ctx, b)
		}
		if r, err := ampo.Minimize(ctx, killed, o); !errors.Is(err, context.Canceled) || r.Failures != 0 {
			t.Errorf("got %+v, %v", r, err)
		}
		got := solve(t, p, o)
		if requireSame(t, "resumed", got, want); got.Failures != 0 {
			t.Errorf("got %+v", got)
		}
	}
}

func TestFailuresFromBeforeAResumeDoNotUseUpItsPatience(t *testing.T) {
	p := cube(2, -5, 5, nil)
	o := ampo.Options{MaxEvals: 2000, InFlight: 16, SkipFailures: true, Checkpoint: filepath.Join(t.TempDir(), "run")}
	a := newAskTell(t, p, o)
	fail := func(b *ampo.Batch) {
		_ = b.Fail(0, errDiverged)
		_ = a.TellOne(b.First, 0)
	}
	// The first call hangs while many later ones fail.
	_, first, _ := a.AskOne()
	for _, b, _ := a.AskOne(); b != nil; _, b, _ = a.AskOne() {
		fail(b)
	}
	if fail(first); !a.Done() {
		t.Fatal("the run goes on")
	}
	a = newAskTell(t, p, o)
	for range 20 {
		_, b, err := a.AskOne()
		if b == nil {
			t.Fatalf("the resumed run gave up: %v", err)
		}
		fail(b)
	}
}

func TestKnownEvaluationsDoNotHideThatEveryCallFailed(t *testing.T) {
	o := ampo.Options{MaxEvals: 10, SkipFailures: true, Known: []ampo.Evaluation{{X: []float64{1, 2}, F: 3}}}
	r, err := ampo.Minimize(t.Context(), cube(2, -5, 5, func([]float64) float64 { panic(errDiverged) }), o)
	if !errors.Is(err, errDiverged) || r.F != 3 {
		t.Errorf("got %+v, %v", r, err)
	}
}
