package ampo_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

const v2Folder = "testdata/v2"

// v2Fixture is an entry of the manifest. Its kind is its file's name up to the first dot.
type v2Fixture struct {
	File       string
	Saved, End ampo.Result
}

// v2Run returns the problem and the options of a kind of fixture. They must never change.
func v2Run(kind string, calls *atomic.Int64) (ampo.Problem, ampo.Options) {
	f := func(x []float64) float64 { calls.Add(1); return ridges(x) }
	p, o := cube(5, -5, 5, f), ampo.Options{Seed: 2, MaxEvals: 30_000}
	for feature := range strings.SplitSeq(kind, "-") {
		switch feature {
		case "paper":
			o.Mode, o.MaxEvals = ampo.Paper, 3000
		case "mixed":
			p.Integer, p.Constraints, p.Equalities = mixed().Integer, mixed().Constraints, mixed().Equalities
		case "log":
			p.Lower[0], p.Log = 1e-6, []bool{true, false, false, false, false}
		case "wide":
			p, o.MaxEvals = cube(260, -5, 5, f), 3000
		case "fit":
			p.Func, p.ResidualCount, p.Residuals = nil, 2, func(x, r []float64) { r[0], r[1] = f(x), x[0]-2 }
		case "lanes":
			o.InFlight, o.Workers, o.MaxEvals = 4, 4, 3000
		case "failing":
			o.SkipFailures, p.Func = true, func(x []float64) float64 {
				if v := f(x); x[1] > -2 {
					return v
				}
				panic("no value")
			}
		case "known":
			o.Known = []ampo.Evaluation{{X: []float64{1, 1, 1, 1, 1}, F: ridges([]float64{1, 1, 1, 1, 1})}}
		case "short":
			o.MaxEvals = 7
		}
	}
	return p, o
}

// Every release must resume these files. Only Paper mode is held to the recorded end.
func TestVersion2CheckpointsResume(t *testing.T) {
	var fixtures []v2Fixture
	if err := json.Unmarshal(readFile(t, filepath.Join(v2Folder, "manifest.json")), &fixtures); err != nil {
		t.Fatal(err)
	}
	if files, _ := filepath.Glob(filepath.Join(v2Folder, "*.ckpt")); len(files) != len(fixtures) || len(files) == 0 {
		t.Errorf("the manifest lists %d of %d files", len(fixtures), len(files))
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, f := range fixtures {
		t.Run(f.File, func(t *testing.T) {
			var calls atomic.Int64
			kind, _, _ := strings.Cut(f.File, ".")
			p, o := v2Run(kind, &calls)
			o.Checkpoint = filepath.Join(t.TempDir(), "run")
			writeFile(t, o.Checkpoint, readFile(t, filepath.Join(v2Folder, f.File)))
			opened, err := ampo.Minimize(cancelled, p, o)
			if err != nil && !errors.Is(err, context.Canceled) || opened.Failures != f.Saved.Failures {
				t.Fatalf("got %+v, %v", opened, err)
			}
			if o.InFlight > 0 {
				opened.Iterations = f.Saved.Iterations // values that were ahead of their turn may have come to it
			}
			requireSame(t, "on opening", opened, f.Saved)

			if kind == "short" {
				o.MaxEvals, o.Extend = 100, true
			}
			r := solve(t, p, o)
			if r.Evals != o.MaxEvals || r.Evals != f.Saved.Evals+int(calls.Load()) || r.Violation > f.Saved.Violation || f.Saved.Feasible && r.F > f.Saved.F || math.IsNaN(r.F) {
				t.Errorf("%d more calls end in %+v", calls.Load(), r)
			}
			if o.Mode == ampo.Paper {
				requireSame(t, "at the end", r, f.End)
			}
		})
	}
}
