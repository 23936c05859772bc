package ampo_test

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// decades is rough, and has its minimum, 0, at (3e-9, −2e4, 0.5).
func decades() ampo.Problem {
	return ampo.Problem{Lower: []float64{1e-15, -1e9, -1}, Upper: []float64{10, -1e-3, 1}, Log: []bool{true, true, false},
		Func: func(x []float64) float64 {
			return ridges([]float64{math.Log(x[0]/3e-9) + 1.3}) + ridges([]float64{math.Log(x[1]/-2e4) + 1.3}) + square(x[2]-0.5)
		}}
}

func TestLogarithmicVariablesGetTheSameAttentionInEachDecade(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		r := solve(t, policed(t, decades()), o)
		if math.Abs(r.X[0]/3e-9-1) > 1e-6 || math.Abs(r.X[1]/-2e4-1) > 1e-6 {
			t.Errorf("got %+v", r)
		}
		p, low := decades(), 0
		p.Func = func(x []float64) float64 {
			if x[0] < 1e-7 {
				low++
			}
			return 0
		}
		for o.Seed, o.MaxEvals = 0, 1; o.Seed < 1000; o.Seed++ {
			solve(t, p, o)
		}
		if low < 450 || low > 550 {
			t.Errorf("%d of 1,000 first points were in the lower half of the decades", low)
		}
	})
}

func TestLogarithmicVariablesReachTheirBoundsAndKeepTheirStart(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := decades()
		p.Func = func(x []float64) float64 { return math.Log(x[0]) + math.Log(-x[1]) }
		if r := solve(t, policed(t, p), o); r.X[0] != 1e-15 || r.X[1] != -1e-3 {
			t.Errorf("got %+v", r)
		}
		o.Start, o.MaxEvals = [][]float64{{3e-9, -2e4, 0.5}}, 500
		if r := solve(t, decades(), o); r.F > 1e-14 {
			t.Errorf("from the answer: got %+v", r)
		}
	})
}

func TestALogarithmicIntegerIsWhole(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := ampo.Problem{Lower: []float64{1, -5}, Upper: []float64{1e9, 5}, Integer: []bool{true, false}, Log: []bool{true, false},
			Func: func(x []float64) float64 {
				if x[0] != math.Round(x[0]) {
					t.Fatalf("evaluated %v", x)
				}
				return square(math.Log(x[0]/37)) + square(x[1]-1)
			}}
		if r := solve(t, policed(t, p), o); r.X[0] != 37 || r.F > 1e-12 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestACheckpointKnowsWhichVariablesAreLogarithmic(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		plain := decades()
		plain.Log = nil
		for _, pair := range [][2]ampo.Problem{{decades(), plain}, {plain, decades()}} {
			o := o
			o.MaxEvals = 2000
			want := solve(t, pair[0], o)
			o.Checkpoint, o.Observer = filepath.Join(t.TempDir(), "run"), func(p *ampo.Progress) bool { return p.Iteration == 15 }
			solve(t, pair[0], o)
			if _, err := ampo.Minimize(t.Context(), pair[1], o); !errors.Is(err, ampo.ErrCheckpoint) || !strings.Contains(err.Error(), "logarithmic") {
				t.Errorf("got %v", err)
			}
			requireSame(t, "resumed", solve(t, pair[0], o), want)
		}
	})
}

func TestTheUnitsOfConstraintsDoNotSteerTheSearch(t *testing.T) {
	// Powers of two leave every digit as it is. The feasible set is tiny, and stairs keep the model-based search out.
	points := func(unit float64) (tried [][]float64) {
		p := cube(4, -5, 5, func(x []float64) float64 { tried = append(tried, slices.Clone(x)); return ridges(x) })
		p.Constraints = []constraint{
			func(x []float64) float64 { return unit * (math.Round(20*math.Abs(x[0]-x[1]-3)) - 0.5) },
			func(x []float64) float64 { return (math.Round(20*math.Abs(x[2]+x[3]+4)) - 0.5) / unit },
		}
		solve(t, p, ampo.Options{MaxEvals: 2000})
		return tried
	}
	if !slices.EqualFunc(points(1), points(0x1p30), slices.Equal) {
		t.Error("other units led to other points")
	}
}

func TestAnEqualityToleranceThatSaysNothingIsWarnedOf(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(2, 0, 3e-5, bowl)
		p.Equalities = []constraint{
			func(x []float64) float64 { return 1e6 * (x[0] - x[1]) },
			func(x []float64) float64 { return x[0] + x[1] - 4e-6 },
		}
		o.MaxEvals, o.Checkpoint = 1000, filepath.Join(t.TempDir(), "run")
		for range 2 { // the second run is resumed
			if r := solve(t, p, o); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "equality 2 of 2") {
				t.Errorf("got %q", r.Warnings)
			}
		}
		o.Checkpoint, p.EqualityTolerance = "", 1e-9
		if r := solve(t, p, o); r.Warnings != nil {
			t.Errorf("with a tight tolerance: got %q", r.Warnings)
		}
		o.Start, o.MaxEvals = [][]float64{{2e-6, 2e-6}}, 1
		if r := solve(t, p, o); r.Warnings != nil {
			t.Errorf("after one feasible point: got %q", r.Warnings)
		}
	})
}
