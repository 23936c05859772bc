package gonumopt

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
)

func valueless([]float64) float64 { return math.NaN() }

func TestARunThatGonumEndsIsSaved(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		const budget = 900
		problem, rest := optimize.Problem{Func: bowl}, &optimize.Settings{Converger: optimize.NeverTerminate{}}
		want, err := optimize.Minimize(problem, initial, rest, newMethod(ampo.Options{Mode: mode, MaxEvals: budget}))
		if err != nil {
			t.Fatal(err)
		}
		// An iteration limit ends a run between batches, and an evaluation limit within one.
		for _, settings := range []optimize.Settings{{MajorIterations: 7}, {FuncEvaluations: 333}} {
			method := newMethod(ampo.Options{Mode: mode, MaxEvals: budget, Checkpoint: filepath.Join(t.TempDir(), "run")})
			settings.Concurrent = concurrent
			first, err := optimize.Minimize(problem, initial, &settings, method)
			if err != nil {
				t.Fatal(err)
			}
			got, err := optimize.Minimize(problem, initial, rest, method)
			if err != nil || got.F != want.F || !slices.Equal(got.X, want.X) || first.FuncEvaluations+got.FuncEvaluations != budget {
				t.Errorf("got %+v, %v after %+v; want %+v", got, err, first, want)
			}
		}
	})
}

func TestStatusTellsOfALastSaveThatFailed(t *testing.T) {
	dir := t.TempDir()
	method := newMethod(ampo.Options{Checkpoint: filepath.Join(dir, "run"), Observer: func(*ampo.Progress) bool { return os.RemoveAll(dir) != nil }})
	got, _ := optimize.Minimize(optimize.Problem{Func: bowl}, initial, &optimize.Settings{MajorIterations: 1}, method)
	if _, err := os.Stat(dir); err == nil {
		t.Skip("this system does not remove a folder that is in use")
	}
	if _, err := method.Status(); !errors.Is(err, fs.ErrNotExist) || got.F != bowl(initial) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAFunctionWithNoValueDoesNotConverge(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		for _, converger := range []optimize.Converger{nil, &optimize.FunctionConverge{Relative: 1e-3, Iterations: 10}} {
			got, err := optimize.Minimize(optimize.Problem{Func: valueless}, initial,
				&optimize.Settings{Concurrent: concurrent, Converger: converger}, newMethod(ampo.Options{Mode: mode, MaxEvals: 12_000}))
			if !errors.Is(err, ampo.ErrNoValue) || got.Status != optimize.Failure || !math.IsInf(got.F, 1) {
				t.Errorf("got %+v, %v", got, err)
			}
		}
	})
}

func TestLimitsHoldWhileNoPointHasAValue(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		slow := func(x []float64) float64 { time.Sleep(time.Millisecond); return valueless(x) }
		for status, settings := range map[optimize.Status]optimize.Settings{
			optimize.RuntimeLimit: {Runtime: time.Millisecond}, optimize.IterationLimit: {MajorIterations: 1},
		} {
			settings.Concurrent = concurrent
			method := newMethod(ampo.Options{Mode: mode})
			got, _ := optimize.Minimize(optimize.Problem{Func: slow}, initial, &settings, method)
			if _, err := method.Status(); got.Status != status || got.FuncEvaluations != 1 || !math.IsInf(got.F, 1) || !errors.Is(err, ampo.ErrNoValue) {
				t.Errorf("got %+v, and Status gives %v", got, err)
			}
		}
	})
}

// Each value is lower than the last, so the default Converger has no reason to stop.
func TestProgressCountsAfterALongTimeWithoutAValue(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		const budget = 18_000
		var calls atomic.Int32
		late := func(x []float64) float64 {
			if n := calls.Add(1); n > 11_000 {
				return -float64(n)
			}
			return valueless(x)
		}
		got, err := optimize.Minimize(optimize.Problem{Func: late}, initial,
			&optimize.Settings{Concurrent: concurrent}, newMethod(ampo.Options{Mode: mode, MaxEvals: budget}))
		if err != nil || got.F != -budget {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
