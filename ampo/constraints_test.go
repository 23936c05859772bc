package ampo_test

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestKnownDesignsAreFound(t *testing.T) {
	for name, d := range designs {
		t.Run(name, func(t *testing.T) {
			found := 0
			for seed := range uint64(31) {
				r := solve(t, d.Problem, ampo.Options{Seed: seed, MaxEvals: 100_000})
				if r.Feasible && math.Abs(r.F-d.best) <= 1e-5*math.Abs(d.best) {
					found++
				}
			}
			if t.Logf("%d of 31 runs", found); found < 28 {
				t.Fail()
			}
		})
	}
}

func TestConstraintsHoldAtTheResult(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(3, -5, 5, bowl)
		p.Constraints = []constraint{func(x []float64) float64 { return x[0] - 0.25 }}
		p.Equalities, p.EqualityTolerance = []constraint{func(x []float64) float64 { return x[1] + x[2] - 0.5 }}, 1e-3
		o.MaxEvals = 100_000
		r := solve(t, p, o)
		if !r.Feasible || r.Violation != 0 || r.X[0] > 0.25 || math.Abs(r.X[1]+r.X[2]-0.5) > 1e-3 || math.Abs(r.F-2.998) > 1e-3 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestWithNothingFeasibleTheLeastViolatingPointIsReturned(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(2, -5, 5, func(x []float64) float64 { return -1 - bowl(x) })
		p.Constraints = []constraint{
			func(x []float64) float64 { return 2 + bowl(x) },
			func(x []float64) float64 { return -math.Sqrt(x[0]) }, // NaN on half of the box
		}
		o.Target = new(0.0)
		if r := solve(t, p, o); r.Feasible || math.Abs(r.Violation-2) > 1e-9 || r.Reason != ampo.BudgetSpent {
			t.Errorf("got %+v", r)
		}
	})
}

func TestAFeasiblePointBeatsAnyInfeasibleOneHoweverLargeItsValue(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(1, -1, 1, func(x []float64) float64 { return 1e300 * (2 + x[0]) })
		p.Constraints = []constraint{func(x []float64) float64 { return -1e-300 * x[0] }}
		if r := solve(t, p, o); !r.Feasible || math.Abs(r.X[0]) > 1e-6 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestIntegersAreWholeInsideTheBoundsAndEquallyLikely(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		counts := map[float64]int{}
		p := ampo.Problem{Lower: []float64{-1.5, 0.2}, Upper: []float64{2, 1.7}, Integer: []bool{true, true}, Func: func(x []float64) float64 {
			if x[1] != 1 || math.Signbit(x[0]) != (x[0] < 0) {
				t.Fatalf("evaluated %v", x)
			}
			counts[x[0]]++
			return 0
		}}
		o.MaxEvals, o.Start = 40_000, [][]float64{p.Lower}
		if solve(t, p, o); len(counts) != 4 {
			t.Fatalf("the values came up %v times", counts)
		}
		// Later batches follow the leader, so only first points show the odds.
		clear(counts)
		o.MaxEvals, o.Start = 1, nil
		for o.Seed = range 2000 {
			solve(t, p, o)
		}
		if ends := counts[-1] + counts[2]; o.Mode == ampo.Paper && (ends < 900 || ends > 1100) || max(counts[-1]-counts[2], counts[2]-counts[-1]) > 100 {
			t.Errorf("first points had the values %v times", counts)
		}
	})
}

func TestIntegerPlateausDoNotStallTheSearch(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(12, -1000, 1000, func(x []float64) (sum float64) {
			for j, v := range x {
				sum += square(v - float64(37*j) - 0.25)
			}
			return sum
		})
		for j := range p.Lower {
			p.Integer = append(p.Integer, j%4 != 0)
		}
		inBothForms(t, p, func(t *testing.T, p ampo.Problem) {
			if r := solve(t, p, o); math.Abs(r.F-9.0/16) > 1e-6 || r.X[5] != 185 {
				t.Errorf("got %+v", r)
			}
		})
	})
}

func TestAnObjectiveMayHaveNoValueOutsideItsConstraints(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(10, -5, 5, func(x []float64) float64 { return -math.Sqrt(1 - bowl(x)) })
		p.Constraints = []constraint{func(x []float64) float64 { return bowl(x) - 1 }}
		if r := solve(t, p, o); !r.Feasible || r.F > -1+1e-8 {
			t.Errorf("got %+v", r)
		}
	})
}

func TestARunDoesNotStallWhileItToleratesViolations(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		p := cube(10, -5, 5, bowl)
		p.Equalities, o.StallEvals = []constraint{func(x []float64) float64 { return x[0] + x[1] + x[2] - 1 }}, 1000
		for o.Seed = range 5 {
			if r := solve(t, p, o); !r.Feasible {
				t.Errorf("got %+v", r)
			}
		}
	})
}
