package cec2006

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/testproblems"
)

func TestBestKnownPointsAreFeasibleAndGiveTheMinimum(t *testing.T) {
	// The points lie on their active constraints, so rounding puts some just outside.
	const rounding = 1e-9
	all := All()
	if len(all) != len(bestKnown) {
		t.Fatalf("%d problems for %d points", len(all), len(bestKnown))
	}
	for _, p := range all {
		best := bestKnown[p.Name]
		x := slices.Clone(best.x)
		if p.Dim() != len(x) || len(p.Upper) != len(x) || len(p.Constraints) != best.inequalities || len(p.Equalities) != best.equalities {
			t.Fatalf("%s: %d variables, %d inequalities and %d equalities", p.Name, p.Dim(), len(p.Constraints), len(p.Equalities))
		}
		if f := p.Func(x); !(math.Abs(f-p.Minimum) <= 1e-12*math.Abs(p.Minimum)) {
			t.Errorf("%s: the value is %v, want %v", p.Name, f, p.Minimum)
		}
		violation := 0.0
		for i, v := range x {
			violation = max(violation, p.Lower[i]-v, v-p.Upper[i])
		}
		for _, g := range p.Constraints {
			violation = max(violation, g(x))
		}
		for _, h := range p.Equalities {
			violation = max(violation, math.Abs(h(x))-testproblems.EqualityTolerance)
		}
		if feasible := violation <= rounding; feasible != (p.Name != "g20") {
			t.Errorf("%s: the largest violation is %v", p.Name, violation)
		}
		if !slices.Equal(x, best.x) {
			t.Errorf("%s changed its argument", p.Name)
		}
	}
}

func evaluate(p problem, x []float64) float64 {
	total := p.Func(x)
	for _, g := range p.Constraints {
		total += g(x)
	}
	for _, h := range p.Equalities {
		total += h(x)
	}
	return total
}

func TestEvaluationAllocatesNothing(t *testing.T) {
	for _, p := range All() {
		if n := testing.AllocsPerRun(10, func() { evaluate(p, bestKnown[p.Name].x) }); n != 0 {
			t.Errorf("%s allocates %v times", p.Name, n)
		}
	}
}

func BenchmarkEvaluation(b *testing.B) {
	for _, p := range All() {
		b.Run(p.Name, func(b *testing.B) {
			x := bestKnown[p.Name].x
			for b.Loop() {
				evaluate(p, x)
			}
		})
	}
}
