package samples

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func optima() map[string][]float64 {
	decay, growth := []float64{80, 0.0025, 20}, []float64{8e-15, 1.5, 0.02}
	hs71 := []float64{1, 4.74299964, 3.82114998, 1.37940830}
	return map[string][]float64{
		"decay": decay, "decay-rough-start": decay, "decay-near-start": decay, "decay-positive": decay,
		"growth": growth, "growth-start": growth,
		"diode": {1e-14, 1.6, 25},
		"hs71":  hs71, "hs71-integer": hs71,
		"sum-to-one": {0.48, 0.24, 0.16, 0.12},
		// Where the derivative vanishes.
		"resonance":    {37 + math.Hypot(97.2/2.57-37, math.Sqrt(22.6/0.106)/2.57)},
		"cut-parabola": {7},
	}
}

func TestOptimaGiveTheMinimum(t *testing.T) {
	optima := optima()
	if len(All()) != len(optima) {
		t.Fatalf("%d samples for %d optima", len(All()), len(optima))
	}
	for _, s := range All() {
		x := optima[s.Name]
		if f := s.Func(x); !s.Solved(x) || math.Abs(f-s.Minimum) > 1e-3*s.Tolerance {
			t.Errorf("%s: %v at the optimum (feasible: %v), want %v", s.Name, f, s.Feasible(x), s.Minimum)
		}
	}
}

func TestStartsAreInTheBoxAndLeaveWorkToDo(t *testing.T) {
	for _, s := range All() {
		if s.Start != nil && (!s.Feasible(s.Start) || s.Solved(s.Start)) {
			t.Errorf("%s: the start is feasible: %v, solved: %v", s.Name, s.Feasible(s.Start), s.Solved(s.Start))
		}
	}
}

func TestRandomPointsAreUnchangedAndNoBetterThanTheMinimum(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, s := range All() {
		for range 2000 {
			x := make([]float64, s.Dim())
			for i := range x {
				x[i] = s.Lower[i] + r.Float64()*(s.Upper[i]-s.Lower[i])
			}
			before := slices.Clone(x)
			if f := s.Func(x); s.Feasible(x) && f < s.Minimum-0.5*s.Tolerance || !slices.Equal(x, before) {
				t.Fatalf("%s: %v at %v, which is now %v", s.Name, f, before, x)
			}
		}
	}
}
