package ampo_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

var modes = []ampo.Mode{ampo.Paper, ampo.Adaptive}

func inBothModes(t *testing.T, test func(t *testing.T, o ampo.Options)) {
	t.Helper()
	for _, mode := range modes {
		t.Run(mode.String(), func(t *testing.T) { test(t, ampo.Options{Mode: mode, Seed: 1}) })
	}
}

func cube(dim int, lower, upper float64, f func([]float64) float64) ampo.Problem {
	return ampo.Problem{Lower: slices.Repeat([]float64{lower}, dim), Upper: slices.Repeat([]float64{upper}, dim), Func: f}
}

// bowl has its minimum, 0, at 1.25 in every coordinate.
func bowl(x []float64) (sum float64) {
	for _, v := range x {
		sum += float64((v - 1.25) * (v - 1.25))
	}
	return sum
}

// ridges is multimodal and coupled, and has the same bits in every build.
func ridges(x []float64) (sum float64) {
	previous := 0.0
	for _, v := range x {
		u := v + float64(0.5*previous) - 1.3
		sum += float64(u*u) + float64(3*math.Abs(u-math.Round(u)))
		previous = v
	}
	return sum
}

// inBatch moves the objective from Func to Batch.
func inBatch(p ampo.Problem) ampo.Problem {
	f := p.Func
	p.Func, p.Batch = nil, func(_ context.Context, b *ampo.Batch) error {
		for i := range b.F {
			b.F[i] = f(b.X.Row(i))
			b.Keep(i)
		}
		return nil
	}
	return p
}

func inBothForms(t *testing.T, p ampo.Problem, test func(t *testing.T, p ampo.Problem)) {
	t.Helper()
	t.Run("Func", func(t *testing.T) { test(t, p) })
	t.Run("Batch", func(t *testing.T) { test(t, inBatch(p)) })
}

// costly takes long enough for the workers to share its batches.
func costly(f func([]float64) float64) func([]float64) float64 {
	return func(x []float64) float64 {
		for start := time.Now(); time.Since(start) < 8*time.Microsecond; {
			runtime.Gosched()
		}
		return f(x)
	}
}

func solve(t *testing.T, p ampo.Problem, o ampo.Options) ampo.Result {
	t.Helper()
	r, err := ampo.Minimize(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func requireSame(t *testing.T, what string, got, want ampo.Result) {
	t.Helper()
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	if !sameBits(got.F, want.F) || !slices.EqualFunc(got.X, want.X, sameBits) || got.Violation != want.Violation ||
		got.Evals != want.Evals || got.Iterations != want.Iterations || got.Reason != want.Reason {
		t.Fatalf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func requireNoNewGoroutines(t *testing.T, before int) {
	t.Helper()
	for waited := 0; runtime.NumGoroutine() > before; waited++ {
		if waited == 5000 {
			t.Fatalf("%d goroutines are left", runtime.NumGoroutine()-before)
		}
		time.Sleep(time.Millisecond)
	}
}
func newAskTell(t testing.TB, p ampo.Problem, o ampo.Options) *ampo.AskTell {
	t.Helper()
	a, err := ampo.NewAskTell(p, o)
	if err != nil {
		t.Fatal(err)
	}
	return a
}
