package ampo_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

func readHistory(t *testing.T, path string) []ampo.Evaluation {
	t.Helper()
	rows, err := ampo.ReadHistory(path)
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range rows {
		if row.Number != i+1 {
			t.Fatalf("row %d has the number %d", i+1, row.Number)
		}
	}
	return rows
}

func TestTheHistoryHoldsEveryEvaluation(t *testing.T) {
	for name, p := range crashing(new(atomic.Int64)) {
		p.Integer, p.Equalities = []bool{false, false, true}, []constraint{func(x []float64) float64 { return x[1] - 1 }}
		for _, o := range []ampo.Options{{Workers: 3}, {InFlight: 5}, {Mode: ampo.Paper}} {
			o.MaxEvals, o.SkipFailures, o.History = 333, true, filepath.Join(t.TempDir(), "run.csv")
			r := solve(t, p, o)
			rows, failures := readHistory(t, o.History), 0
			for _, e := range rows {
				want := bowl(e.X)
				if name == "Residuals" {
					want *= want
				}
				if e.X[0] < -2 && e.Status == "failed" && math.IsNaN(e.F) {
					failures++
				} else if e.Status != "ok" || e.F != want || e.Equalities[0] != e.X[1]-1 || e.X[2] != math.Round(e.X[2]) {
					t.Fatalf("%s: got %+v", name, e)
				}
			}
			if len(rows) != 333 || failures != r.Failures {
				t.Errorf("%s: %d rows and %d failures for %+v", name, len(rows), failures, r)
			}
		}
	}
}

// A checkpoint that is put back to an earlier one is what a kill leaves.
func TestWhatTheHistoryHoldsIsNotEvaluatedAgain(t *testing.T) {
	for _, o := range []ampo.Options{{}, {InFlight: 6}, {Mode: ampo.Paper}} {
		var calls atomic.Int64
		p := cube(3, -5, 5, func(x []float64) float64 { calls.Add(1); return ridges(x) })
		p.Constraints, o.MaxEvals = []constraint{func(x []float64) float64 { return x[0] - 1 }}, 900
		want := solve(t, p, o)
		o.Checkpoint, o.History = filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "run.csv")
		calls.Store(0)
		o.Observer = func(p *ampo.Progress) bool { return p.Evals >= 200 }
		solve(t, p, o)
		early := readFile(t, o.Checkpoint)
		o.Observer = func(p *ampo.Progress) bool { return p.Evals >= 600 }
		solve(t, p, o)
		writeFile(t, o.Checkpoint, early)
		o.Observer = nil
		if requireSame(t, "resumed", solve(t, p, o), want); calls.Load() != 900 || len(readHistory(t, o.History)) != 900 {
			t.Errorf("%d calls", calls.Load())
		}
	}
}

func TestKnownEvaluationsSeedARunAndAreNotRepeated(t *testing.T) {
	for _, o := range []ampo.Options{{}, {InFlight: 6}} {
		p := cube(3, -5, 5, ridges)
		p.Integer = []bool{true, false, false}
		o.MaxEvals, o.Start, o.History = 300, [][]float64{{1, 2, 3}}, filepath.Join(t.TempDir(), "run.csv")
		first := solve(t, p, o)
		o.Known = append(readHistory(t, o.History), ampo.Evaluation{X: []float64{9, 0, 0}, F: -1}, ampo.Evaluation{X: []float64{0.5, 0, 0}, F: -1})
		o.History, o.MaxEvals = filepath.Join(t.TempDir(), "next.csv"), 100
		if r := solve(t, p, o); r.Evals != 100 || r.F > first.F || r.F != ridges(r.X) {
			t.Errorf("after %+v got %+v", first, r)
		}
		for _, e := range readHistory(t, o.History) {
			if slices.ContainsFunc(o.Known, func(known ampo.Evaluation) bool { return slices.Equal(known.X, e.X) }) {
				t.Errorf("%v was evaluated again", e.X)
			}
		}
		o.History, o.Target = "", &first.F
		if r := solve(t, p, o); r.Evals != 0 || r.Reason != ampo.TargetReached {
			t.Errorf("got %+v", r)
		}
		o.Known[0].X = []float64{1}
		if _, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, ampo.ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
}

func TestStopKeepsTheRowsThatWereKept(t *testing.T) {
	p := cube(3, -5, 5, ridges)
	o := ampo.Options{MaxEvals: 200}
	want := solve(t, p, o)
	o.Checkpoint, o.History = filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "run.csv")
	a := newAskTell(t, p, o)
	b, _ := a.Ask()
	b.F[2], b.F[3] = ridges(b.X.Row(2)), -1
	b.Keep(2)
	if err := a.Stop(); err != nil {
		t.Fatal(err)
	}
	if r, err := a.Result(); !errors.Is(err, context.Canceled) || r.Evals != 1 || r.F != ridges(r.X) {
		t.Errorf("got %+v, %v", r, err)
	}
	if requireSame(t, "resumed", solve(t, p, o), want); len(readHistory(t, o.History)) != 200 {
		t.Error("the history has a gap")
	}
}

func TestARestartIsANewRun(t *testing.T) {
	for _, o := range []ampo.Options{{MaxEvals: 500}, {MaxEvals: 500, InFlight: 4}} {
		p := cube(3, -5, 5, ridges)
		a := newAskTell(t, p, o)
		_, _, _ = a.AskOne()
		o.Seed, o.Start = 7, [][]float64{{1, 2, 3}}
		for range 2 {
			if err := a.Restart(o.Seed, o.Start...); err != nil {
				t.Fatal(err)
			}
			for !a.Done() {
				b, _ := a.Ask()
				if err := errors.Join(inBatch(p).Batch(t.Context(), b), a.Tell(b.F)); err != nil {
					t.Fatal(err)
				}
			}
			got, _ := a.Result()
			requireSame(t, "restarted", got, solve(t, p, o))
		}
	}
}

func TestWorkersShareTheFirstBatchAfterTheHistory(t *testing.T) {
	p, o := cube(3, -5, 5, bowl), ampo.Options{Mode: ampo.Paper, MaxEvals: 200, Workers: 2}
	o.Checkpoint, o.History = filepath.Join(t.TempDir(), "run"), filepath.Join(t.TempDir(), "run.csv")
	_ = newAskTell(t, p, o).Stop()
	early := readFile(t, o.Checkpoint)
	o.Observer = func(p *ampo.Progress) bool { return p.Evals == 150 }
	solve(t, p, o)
	writeFile(t, o.Checkpoint, early)

	// The first call waits for the second, which only another worker can make.
	var calls atomic.Int64
	second := make(chan struct{})
	o.Observer, p.Func = nil, func(x []float64) float64 {
		if n := calls.Add(1); n == 2 {
			close(second)
		} else if n == 1 {
			select {
			case <-second:
			case <-time.After(time.Minute):
				t.Error("the batch was not shared")
			}
		}
		return bowl(x)
	}
	solve(t, p, o)
}

func TestANegatedHistorySeedsARunWithItsSign(t *testing.T) {
	p := cube(2, -5, 5, func(x []float64) float64 { return ridges(x) - 10 })
	o := ampo.Options{MaxEvals: 200, NegateHistory: true, History: filepath.Join(t.TempDir(), "run.csv")}
	first := solve(t, p, o)
	o.Known, o.History, o.MaxEvals = readHistory(t, o.History), "", 5
	if r := solve(t, p, o); o.Known[0].F != -p.Func(o.Known[0].X) || r.F > first.F || r.F != p.Func(r.X) {
		t.Errorf("after %+v got %+v", first, r)
	}
}

func TestAResumeLeavesAnotherRunsHistoryAlone(t *testing.T) {
	p := cube(3, -5, 5, ridges)
	p.Integer = []bool{true, false, false}
	for _, o := range []ampo.Options{{}, {InFlight: 4}, {Mode: ampo.Paper}} {
		for _, saved := range []int{0, 50, 300} {
			o.Seed, o.MaxEvals, o.Checkpoint, o.History = 1, 300, "", filepath.Join(t.TempDir(), "other.csv")
			solve(t, p, o)
			other, rows := o.History, readFile(t, o.History)

			o.Seed, o.Checkpoint, o.History = 2, filepath.Join(t.TempDir(), "run"), ""
			a := newAskTell(t, p, o)
			for range saved {
				id, b, _ := a.AskOne()
				_ = a.TellOne(id, ridges(b.X.Row(0)))
			}
			_ = a.Stop()
			o.History = other
			if _, err := ampo.Minimize(t.Context(), p, o); err == nil || !slices.Equal(readFile(t, other), rows) {
				t.Errorf("%+v, after %d evaluations: got %v", o, saved, err)
			}
		}
	}
}

func TestAHistoryMayBeginAtAResume(t *testing.T) {
	// The start point stays the best, so the history never has that.
	p := cube(2, -5, 5, bowl)
	o := ampo.Options{Start: [][]float64{{1.25, 1.25}}, Checkpoint: filepath.Join(t.TempDir(), "run"), Extend: true}
	for o.MaxEvals = 40; o.MaxEvals <= 160; o.MaxEvals += 40 {
		solve(t, p, o)
		o.History = o.Checkpoint + ".csv"
	}
	if rows, err := ampo.ReadHistory(o.History); len(rows) != 120 {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}

func TestAnEmptyHistorySuitsARunWhoseFirstBatchWasCutShort(t *testing.T) {
	p, o := cube(5, -5, 5, bowl), ampo.Options{MaxEvals: 3, Checkpoint: filepath.Join(t.TempDir(), "run"), Extend: true}
	solve(t, p, o)
	o.History = o.Checkpoint + ".csv"
	solve(t, p, o)
	o.MaxEvals = 50
	solve(t, p, o)
	if rows, err := ampo.ReadHistory(o.History); len(rows) != 47 {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}

func TestAHistoryIsNotShared(t *testing.T) {
	p, o := cube(2, -5, 5, bowl), ampo.Options{MaxEvals: 20, History: filepath.Join(t.TempDir(), "run.csv")}
	slower := newAskTell(t, p, o)
	solve(t, p, o)
	b, _ := slower.Ask()
	if err := errors.Join(slower.Tell(b.F), slower.Stop()); err == nil || len(readHistory(t, o.History)) != 20 {
		t.Errorf("got %v", err)
	}
	o.History += "2"
	o.Checkpoint = filepath.Dir(o.History) + "/./run.csv2"
	if _, err := ampo.Minimize(t.Context(), p, o); !errors.Is(err, ampo.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
