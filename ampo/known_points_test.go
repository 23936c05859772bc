package ampo_test

import (
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

func integers(dim int, lower, upper float64, f func([]float64) float64) ampo.Problem {
	p := cube(dim, lower, upper, f)
	p.Integer = slices.Repeat([]bool{true}, dim)
	return p
}

func TestAFiniteSpaceIsEvaluatedOnceAndEndsTheRun(t *testing.T) {
	fixed := integers(3, -2, 2, ridges)
	fixed.Integer[1], fixed.Lower[1], fixed.Upper[1] = false, 0.5, 0.5
	constrained, logarithmic := integers(2, 0, 9, bowl), integers(2, 1, 40, bowl)
	constrained.Constraints = []constraint{func(x []float64) float64 { return 7 - x[0] - x[1] }}
	logarithmic.Log = []bool{true, false}
	for name, c := range map[string]struct {
		p      ampo.Problem
		points int
		best   float64
	}{
		"binary":      {integers(3, 0, 1, bowl), 8, 3.0 / 16},
		"large":       {integers(3, 0, 20, bowl), 9261, 3.0 / 16},
		"one point":   {cube(2, 1, 1, bowl), 1, 2.0 / 16},
		"partly":      {fixed, 25, ridges([]float64{1, 0.5, 1})},
		"constrained": {constrained, 100, bowl([]float64{3, 4})},
		"logarithmic": {logarithmic, 1600, 2.0 / 16},
	} {
		for _, o := range []ampo.Options{{}, {MinBatch: 7, Workers: 2}, {TimeLimit: time.Hour}, {Start: [][]float64{c.p.Upper}, MaxEvals: c.points}} {
			repeats := 0
			if o.Workers == 0 {
				solve(t, countingRepeats(c.p, &repeats), o)
			}
			o.Checkpoint = filepath.Join(t.TempDir(), "run")
			r := solve(t, c.p, o)
			if r.Reason != ampo.Exhausted || r.Evals != c.points || r.F != c.best || repeats > 0 {
				t.Errorf("%s, %+v: %d repeats, and %+v", name, o, repeats, r)
			}
			requireSame(t, name+" resumed", solve(t, c.p, o), r)
		}
	}
}

func TestNoPointIsEvaluatedTwiceOnASmallBudget(t *testing.T) {
	for name, p := range map[string]ampo.Problem{
		"rounded":        integers(4, 0, 20, ridges),
		"clamped":        cube(2, 2, 7, bowl),
		"on one bound":   cube(1, 0, 45, func(x []float64) float64 { return x[0] }),
		"converged":      cube(3, -5, 5, bowl),
		"partly integer": {Lower: []float64{2, 0}, Upper: []float64{3, 3}, Integer: []bool{false, true}, Func: bowl},
	} {
		repeats := 0
		if r := solve(t, countingRepeats(p, &repeats), ampo.Options{MaxEvals: 3000}); repeats > 0 || r.Evals != 3000 {
			t.Errorf("%s: %d repeats, and %+v", name, repeats, r)
		}
	}
}

func TestEveryBatchIsAMultipleOfMinBatch(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		for _, p := range []ampo.Problem{cube(2, 2, 7, bowl), mixed(), cube(20, -5, 5, ridges), integers(4, 0, 30, ridges)} {
			for _, o.MinBatch = range []int{3, 16, 100} {
				before := 0
				o.MaxEvals, o.Observer = 30_000, func(p *ampo.Progress) bool {
					size := 0
					for _, group := range p.Groups {
						size += group.Size
					}
					if p.Evals < o.MaxEvals && (size != p.Evals-before || size%o.MinBatch != 0) {
						t.Fatalf("MinBatch %d: a batch of %d is reported as %d", o.MinBatch, p.Evals-before, size)
					}
					before = p.Evals
					return false
				}
				solve(t, p, o)
			}
		}
	})
}
