package gonumopt

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/optimize"

	"github.com/ampo-go/ampo/ampo"
)

func bowl(x []float64) float64 { return (x[0]-1)*(x[0]-1) + (x[1]+2)*(x[1]+2) + math.Abs(x[2]-3) }

func newMethod(options ampo.Options) *Method {
	return &Method{Lower: []float64{-5, -5, -5}, Upper: []float64{5, 5, 5}, Options: options}
}

var initial = []float64{4, 4, 4}

// eachWay runs a test in both modes, with fewer and with more tasks than a batch has rows.
func eachWay(t *testing.T, test func(t *testing.T, mode ampo.Mode, concurrent int)) {
	for _, mode := range []ampo.Mode{ampo.Adaptive, ampo.Paper} {
		for _, concurrent := range []int{0, 3, 200} {
			t.Run(fmt.Sprint(mode, "/", concurrent), func(t *testing.T) { test(t, mode, concurrent) })
		}
	}
}

func TestGivesTheBitsOfMinimize(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		options := ampo.Options{Mode: mode, Seed: 3, MaxEvals: 1234}
		method := newMethod(options)
		options.Start = [][]float64{initial}
		want, err := ampo.Minimize(t.Context(), ampo.Problem{Lower: method.Lower, Upper: method.Upper, Func: bowl}, options)
		if err != nil {
			t.Fatal(err)
		}
		for range 2 {
			got, err := optimize.Minimize(optimize.Problem{Func: bowl}, initial,
				&optimize.Settings{Converger: optimize.NeverTerminate{}, Concurrent: concurrent}, method)
			if err != nil || got.F != want.F || !slices.Equal(got.X, want.X) ||
				got.FuncEvaluations != 1234 || got.Status != optimize.FunctionEvaluationLimit {
				t.Fatalf("got %+v, %v; want %+v", got, err, want)
			}
		}
	})
}

// Each value is lower than the last, so any evaluation that is dropped shows.
func TestEveryEvaluationCountsWhenGonumStopsTheRun(t *testing.T) {
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		for _, settings := range []optimize.Settings{
			{FuncEvaluations: 1}, {FuncEvaluations: 7}, {FuncEvaluations: 50}, {FuncEvaluations: 51}, {FuncEvaluations: 333},
			{MajorIterations: 1}, {MajorIterations: 4}, {Runtime: time.Nanosecond},
		} {
			var mu sync.Mutex
			var calls int
			var last []float64
			falling := func(x []float64) float64 {
				mu.Lock()
				defer mu.Unlock()
				calls, last = calls+1, slices.Clone(x)
				return -float64(calls)
			}
			settings.Concurrent = concurrent
			got, err := optimize.Minimize(optimize.Problem{Func: falling}, initial, &settings, newMethod(ampo.Options{Mode: mode}))
			if err != nil || got.F != -float64(calls) || !slices.Equal(got.X, last) || !got.Status.Early() || calls > 5000 {
				t.Errorf("%+v: got %+v, %v after %d calls", settings, got, err, calls)
			}
			if settings.MajorIterations > 0 && got.MajorIterations != settings.MajorIterations {
				t.Errorf("%d major iterations, want %d", got.MajorIterations, settings.MajorIterations)
			}
		}
	})
}

func TestEvaluationsOverlap(t *testing.T) {
	var running, most atomic.Int32
	slow := func(x []float64) float64 {
		if now := running.Add(1); now >= 3 {
			most.Store(now)
		}
		defer running.Add(-1)
		for wait := 0; wait < 20 && most.Load() == 0; wait++ {
			time.Sleep(time.Millisecond)
		}
		return bowl(x)
	}
	_, err := optimize.Minimize(optimize.Problem{Func: slow}, initial,
		&optimize.Settings{Concurrent: 3}, newMethod(ampo.Options{MaxEvals: 100, MinBatch: 3}))
	if err != nil || most.Load() != 3 {
		t.Errorf("%d at once, %v", most.Load(), err)
	}
}

func TestStatuses(t *testing.T) {
	constant := func(v float64) func([]float64) float64 { return func([]float64) float64 { return v } }
	broken := errors.New("broken")
	eachWay(t, func(t *testing.T, mode ampo.Mode, concurrent int) {
		for name, c := range map[string]struct {
			problem optimize.Problem
			options ampo.Options
			status  optimize.Status
			err     error
		}{
			"target":            {optimize.Problem{Func: bowl}, ampo.Options{Target: new(1.0)}, optimize.FunctionThreshold, nil},
			"stall":             {optimize.Problem{Func: constant(1)}, ampo.Options{StallEvals: 60}, optimize.FunctionConvergence, nil},
			"default converger": {optimize.Problem{Func: constant(1)}, ampo.Options{MaxEvals: 1e6}, optimize.FunctionConvergence, nil},
			"unbounded":         {optimize.Problem{Func: constant(math.Inf(-1))}, ampo.Options{}, optimize.FunctionNegativeInfinity, nil},
			"no value":          {optimize.Problem{Func: constant(math.NaN())}, ampo.Options{MaxEvals: 200}, optimize.Failure, ampo.ErrNoValue},
			"bad option":        {optimize.Problem{Func: bowl}, ampo.Options{MaxEvals: -1}, optimize.Failure, ampo.ErrInvalid},
			"observer": {
				optimize.Problem{Func: bowl}, ampo.Options{Observer: func(*ampo.Progress) bool { return true }}, optimize.MethodConverge, nil,
			},
			"problem's status": {optimize.Problem{Func: bowl, Status: failsAfter(20, broken)}, ampo.Options{}, optimize.Failure, broken},
		} {
			c.options.Mode = mode
			got, err := optimize.Minimize(c.problem, initial, &optimize.Settings{Concurrent: concurrent}, newMethod(c.options))
			if !errors.Is(err, c.err) || got.Status != c.status {
				t.Errorf("%s: got %v, %v", name, got.Status, err)
			}
		}
	})
}

func failsAfter(calls int, err error) func() (optimize.Status, error) {
	return func() (optimize.Status, error) {
		if calls--; calls < 0 {
			return optimize.Failure, err
		}
		return optimize.NotTerminated, nil
	}
}

func TestInitialLocation(t *testing.T) {
	problem := optimize.Problem{Func: bowl}
	if got, err := optimize.Minimize(problem, []float64{1, -2, 3}, nil, newMethod(ampo.Options{MaxEvals: 1})); err != nil || got.F != 0 {
		t.Errorf("from the optimum: %+v, %v", got, err)
	}
	if got, err := optimize.Minimize(problem, []float64{9, 0, 0}, nil, newMethod(ampo.Options{MaxEvals: 1})); err != nil || got.X[0] > 5 {
		t.Errorf("from outside: %+v, %v", got, err)
	}
	if _, err := optimize.Minimize(problem, []float64{0}, nil, newMethod(ampo.Options{})); !errors.Is(err, ampo.ErrInvalid) {
		t.Errorf("too short: %v", err)
	}
	flat := &optimize.Settings{InitValues: &optimize.Location{F: bowl(initial), Gradient: make([]float64, 3)}, GradientThreshold: 1}
	if got, err := optimize.Minimize(problem, initial, flat, newMethod(ampo.Options{MaxEvals: 200})); err != nil || got.FuncEvaluations != 200 {
		t.Errorf("with a known gradient: %+v, %v", got, err)
	}
}

func TestFinishedCheckpointGivesItsBestPoint(t *testing.T) {
	method := newMethod(ampo.Options{MaxEvals: 300, Checkpoint: filepath.Join(t.TempDir(), "run")})
	first, err := optimize.Minimize(optimize.Problem{Func: bowl}, initial, nil, method)
	if err != nil {
		t.Fatal(err)
	}
	again, err := optimize.Minimize(optimize.Problem{Func: bowl}, initial, nil, method)
	if err != nil || again.F != first.F || again.FuncEvaluations != 0 {
		t.Errorf("got %+v, %v after %+v", again, err, first)
	}
}
