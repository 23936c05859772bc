package trial

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/testproblems"
)

// example is least at (2, 1).
func example() testproblems.Problem {
	return testproblems.Problem{Lower: []float64{0, 0}, Upper: []float64{5, 5}, Integer: []bool{true, false},
		Func:        func(x []float64) float64 { return x[0] + x[1] },
		Constraints: []func([]float64) float64{func(x []float64) float64 { return 2 - x[0] }},
		Equalities:  []func([]float64) float64{func(x []float64) float64 { return x[1] - 1 }},
		Minimum:     3, Tolerance: 0.1}
}

func TestARunEndsAtTheFirstFeasibleSolution(t *testing.T) {
	r, values := NewRecorder(Request{}, example()), make([]float64, 3)
	for _, x := range [][]float64{{1, 1}, {2, 0.9}, {3, 1}, {2, math.NaN()}} {
		if r.Evaluate(values, x); r.Over() {
			t.Fatalf("%v counts as a solution", x)
		}
	}
	r.Evaluate(values, []float64{1.6, 1})
	solved := r.Outcome()
	r.Evaluate(values, []float64{4, 4})
	if !solved.Solved || solved.Evals != 5 || r.Outcome() != solved {
		t.Errorf("%+v, and then %+v", solved, r.Outcome())
	}
}

func TestPointsAreRoundedAndClampedInACopy(t *testing.T) {
	x, values := []float64{3.4, 9}, make([]float64, 3)
	NewRecorder(Request{}, example()).Evaluate(values, x)
	if !slices.Equal(values, []float64{8, -1, 4}) || !slices.Equal(x, []float64{3.4, 9}) {
		t.Errorf("%v at %v", values, x)
	}
}

func TestASolutionAfterTheBudgetIsTooLate(t *testing.T) {
	r, values := NewRecorder(Request{}, example()), make([]float64, 3)
	for !r.Over() {
		r.Evaluate(values, []float64{5, 5})
	}
	r.Evaluate(values, []float64{2, 1})
	if o := r.Outcome(); o.Solved || o.Evals != 2*EvalsPerVariable {
		t.Errorf("%+v", o)
	}
}

func TestNoiseNeitherSolvesNorSpoils(t *testing.T) {
	for noise, x := range map[float64][]float64{-10: {4, 1}, 10: {2, 1}} {
		p := example()
		p.Clean, p.Func = p.Func, func(x []float64) float64 { return x[0] + x[1] + noise }
		r := NewRecorder(Request{}, p)
		if r.Evaluate(make([]float64, 3), x); r.Outcome().Solved != (noise > 0) {
			t.Errorf("noise of %v at %v: %+v", noise, x, r.Outcome())
		}
	}
}

func TestUnknownRequestsAreRefused(t *testing.T) {
	for _, r := range []Request{{Half: "both", Name: "hs5"}, {Half: "reported", Name: "hs5"}} {
		if _, err := r.Problem(); err == nil {
			t.Errorf("%+v was accepted", r)
		}
	}
}
