package sqp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/soa"
)

// The dense program is proved by its KKT conditions, and with a diagonal model the two must agree.
func TestAProjectionSolvesWhatTheDenseProgramDoes(t *testing.T) {
	random, conflicts := rand.New(rand.NewPCG(5, 6)), 0
	for trial := range 600 {
		n, m := 1+random.IntN(40), 1+random.IntN(8)
		slopes, roots, down, up := randomMatrix(random, 1+m, n), soa.NewVector(n), soa.NewVector(n+m), soa.NewVector(n+m)
		if m > 1 && trial%3 == 0 {
			copy(slopes.Row(2), slopes.Row(1)) // dependent constraints
		}
		for k := range roots {
			roots[k] = math.Pow(10, 3*random.Float64()-1.5)
			down[k], up[k] = -random.Float64(), []float64{0, 0.3, math.Inf(1)}[random.IntN(3)]
		}
		for k := n; k < n+m; k++ {
			up[k] = random.NormFloat64()
			down[k] = up[k] - []float64{0, 1, math.Inf(1), math.Inf(1)}[random.IntN(4)]
		}
		solve := func(model model) (d, multipliers []float64, solved bool) {
			d, multipliers = soa.NewVector(n), soa.NewVector(m)
			model.reset(roots)
			return d, multipliers, model.solve(d, soa.NewVector(n), multipliers, slopes, down, up)
		}
		want, wantMultipliers, feasible := solve(newBFGS(new(arena), n, m))
		got, multipliers, solved := solve(newConstrainedLBFGS(new(arena), n, m))
		if solved != feasible {
			t.Fatalf("trial %d: solved is %v", trial, solved)
		}
		if !feasible {
			conflicts++
			continue
		}
		addScaled(got, -1, want)
		addScaled(multipliers, -1, wantMultipliers)
		if largest(got) > 1e-8*(1+largest(want)) || largest(multipliers) > 1e-6*(1+largest(wantMultipliers)) {
			t.Fatalf("trial %d: the step is off by %v, and the multipliers by %v", trial, got, multipliers)
		}
	}
	if conflicts < 50 || conflicts > 300 {
		t.Errorf("%d of the programs conflict", conflicts)
	}
}

// allocation shares a budget among gains of c·ln(1 + x). Each variable gets c/4 − 1 within its bounds,
// and the budget is the sum of those.
func allocation(n int) problem {
	gains, budget := make([]float64, n), 0.0
	p := problem{Lower: make([]float64, n), Upper: slices.Repeat([]float64{1.2}, n), Start: slices.Repeat([]float64{1.1, 0.7, 0.9}, n)[:n]}
	for k := range gains {
		gains[k] = 5.5 + 4.5*math.Sin(float64(k*k))
		best := min(max(gains[k]/4-1, 0), 1.2)
		budget, p.Minimum = budget+best, p.Minimum-gains[k]*math.Log1p(best)
	}
	p.Func = func(x []float64) (sum float64) {
		for k, v := range x {
			sum -= gains[k] * math.Log1p(v)
		}
		return sum
	}
	p.Constraints = []function{func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v
		}
		return sum - budget
	}}
	return p
}

// cornered is a bowl whose minimum, at 0.5 in each variable, lies on that many dense constraints.
func cornered(n, m int) problem {
	random := rand.New(rand.NewPCG(7, 8))
	normals, centre := randomMatrix(random, m, n), soa.NewVector(n)
	p := within(1, nil, slices.Repeat([]float64{-0.3, 0.8, 0.1}, n)[:n]...)
	best := slices.Repeat([]float64{0.5}, n)
	copy(centre, best)
	for i := range m {
		normal, limit := normals.Row(i), dot(normals.Row(i), best)
		addScaled(centre, 0.5+random.Float64(), normal)
		p.Constraints = append(p.Constraints, func(x []float64) float64 { return dot(normal, x) - limit })
	}
	p.Func = func(x []float64) (sum float64) {
		for k, v := range x {
			sum += square(v - centre[k])
		}
		return sum
	}
	p.Minimum = p.Func(best)
	return p
}

func TestManyVariablesUnderConstraints(t *testing.T) {
	// At the start, the linearized constraint cannot be met inside the box. The nearest point outside the ball has 2 in each variable.
	const n = 300
	outside := within(3, func(x []float64) (sum float64) {
		for _, v := range x {
			sum += square(v - 1)
		}
		return sum
	}, slices.Repeat([]float64{0.05, 0.03}, n/2)...)
	outside.Lower, outside.Minimum = make([]float64, n), n
	outside.Constraints = []function{func(x []float64) float64 { return 4*n - dot(x, x) }}
	for name, c := range map[string]struct {
		p    problem
		most int
	}{
		"a budget":                   {allocation(400), 40},
		"conflict":                   {outside, 40},
		"many constraints":           {cornered(300, 100), 20},
		"the same, in a dense model": {cornered(120, 80), 20},
	} {
		r := newRun(c.p, 0)
		for r.state == Running && !(r.Gap() < 1e-9*math.Abs(c.p.Minimum)) {
			r.step(t, math.Inf(1))
		}
		if t.Logf("%s: %v after %d·D evaluations", name, r.Gap(), r.Evals/c.p.Dim()); math.Abs(r.Gap()) > 1e-9*math.Abs(c.p.Minimum) || r.Evals > c.most*c.p.Dim() {
			t.Errorf("%s ends in state %d", name, r.state)
		}
	}
}
