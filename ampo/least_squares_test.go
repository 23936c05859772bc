package ampo_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/internal/testproblems/nist"
)

func squares(dim, count int, lower, upper float64, residuals func(x, r []float64)) ampo.Problem {
	p := cube(dim, lower, upper, nil)
	p.Residuals, p.ResidualCount = residuals, count
	return p
}

// summed is the same problem as a plain sum of squares.
func summed(p ampo.Problem) ampo.Problem {
	residuals, r := p.Residuals, make([]float64, p.ResidualCount)
	p.Residuals, p.ResidualCount, p.Func = nil, 0, func(x []float64) (sum float64) {
		residuals(x, r)
		for _, v := range r {
			sum += float64(v * v)
		}
		return sum
	}
	return p
}

func residualsInBatch(p ampo.Problem) ampo.Problem {
	residuals := p.Residuals
	p.Residuals, p.Batch = nil, func(_ context.Context, b *ampo.Batch) error {
		for i := range b.X.Rows {
			residuals(b.X.Row(i), b.Residuals.Row(i))
		}
		return nil
	}
	return p
}

// saturation fits x₁·t/(x₂ + t) + x₃ to exact data from 3, 0.4 and 1.
func saturation(count int) ampo.Problem {
	return squares(3, count, 0, 50, func(x, r []float64) {
		for i := range r {
			t := 4 * float64(i+1) / float64(count)
			r[i] = x[0]*t/(x[1]+t) + x[2] - (3*t/(0.4+t) + 1)
		}
	})
}

func medianEvals(t *testing.T, p ampo.Problem, target float64) int {
	t.Helper()
	var evals []int
	for seed := range uint64(11) {
		r := solve(t, p, ampo.Options{Seed: seed, Target: &target})
		if r.Reason != ampo.TargetReached {
			t.Errorf("seed %d: got %+v", seed, r)
		}
		evals = append(evals, r.Evals)
	}
	slices.Sort(evals)
	return evals[len(evals)/2]
}

func TestResidualsSaveEvaluations(t *testing.T) {
	valley := squares(10, 18, -3, 6, func(x, r []float64) {
		for j := range 9 {
			r[2*j], r[2*j+1] = 10*(x[j+1]-float64(x[j]*x[j])), 1-x[j]
		}
	})
	polynomial := squares(7, 30, -100, 100, func(x, r []float64) {
		for i := range r {
			r[i] = 0
			for j, c := range x {
				r[i] = math.FMA(r[i], float64(i)/30, c-float64(j*j-9))
			}
		}
	})
	onBound, onCircle := saturation(20), saturation(20)
	onBound.Lower[2] = 1.5
	onCircle.Constraints = []constraint{func(x []float64) float64 { return float64(x[0]*x[0]) + float64(x[2]*x[2]) - 9 }}
	// Brown and Dennis's residuals stay large, and Gauss–Newton steps alone take thousands of evaluations.
	large := squares(4, 20, -50, 50, func(x, r []float64) {
		for i := range r {
			t := float64(i+1) / 5
			r[i] = square(x[0]+t*x[1]-math.Exp(t)) + square(x[2]+x[3]*math.Sin(t)-math.Cos(t))
		}
	})
	for _, c := range []struct {
		name string
		p    ampo.Problem
		most float64
	}{
		{"valley", valley, 0.5}, {"polynomial", polynomial, 0.3}, {"saturation", saturation(20), 0.5},
		{"on a bound", onBound, 0.8}, {"on a circle", onCircle, 1.2}, {"large residuals", large, 1.5},
	} {
		target := solve(t, summed(c.p), ampo.Options{}).F*(1+1e-9) + 1e-16
		with, without := medianEvals(t, c.p, target), medianEvals(t, summed(c.p), target)
		if t.Logf("%s: %d evaluations with residuals, %d without", c.name, with, without); float64(with) > c.most*float64(without) {
			t.Fail()
		}
	}
}

func TestNISTAsResiduals(t *testing.T) {
	sets, err := nist.Load(refdata.Path(t, "nist"))
	if err != nil {
		t.Fatal(err)
	}
	// MINPACK's medians are 13 and 6 evaluations for each parameter.
	for start, most := range map[int]float64{1: 16, 2: 8} {
		var costs []float64
		for _, set := range sets {
			known := set.Problem(start)
			p, o := posed(known, ampo.Options{MaxEvals: 2000 * set.Dim(), Target: new(known.Minimum + known.Tolerance)})
			p.Func, p.ResidualCount, p.Residuals = nil, len(set.Y), func(x, r []float64) { set.Residuals(r, x) }
			r := solve(t, p, o)
			if costs = append(costs, float64(r.Evals)/float64(set.Dim())); r.Reason != ampo.TargetReached {
				t.Errorf("%s from start %d: got %+v", set.Name, start, r)
			}
		}
		slices.Sort(costs)
		if t.Logf("start %d: a median of %.1f evaluations for each parameter", start, costs[len(costs)/2]); costs[len(costs)/2] > most {
			t.Fail()
		}
	}
}

func TestResidualsGiveTheSameBitsInEveryForm(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		// The larger problem has too many residuals for a whole batch to be asked for at once.
		for count, budget := range map[int]int{13: 1500, 50_000: 120} {
			p := saturation(count)
			o.MaxEvals, o.Workers = budget, 1
			want := solve(t, p, o)
			if sum := summed(p).Func(want.X); math.Abs(want.F-sum) > 1e-9*sum {
				t.Errorf("F is %v, and the sum of squares %v", want.F, sum)
			}
			o.Workers = 3
			batched := residualsInBatch(p)
			requireSame(t, "a batch on three workers", solve(t, batched, o), want)

			a := newAskTell(t, p, o)
			for !a.Done() {
				b, _ := a.Ask()
				if err := batched.Batch(t.Context(), b); err != nil || a.Tell(b.F) != nil || len(b.Residuals.Data) > 300_000 {
					t.Fatalf("a batch of %d points failed", len(b.F))
				}
			}
			got, _ := a.Result()
			requireSame(t, "ask and tell", got, want)
		}
	})
}

func TestAReusedFitAllocatesNothing(t *testing.T) {
	s, err := ampo.NewSolver(saturation(20), ampo.Options{MaxEvals: 3000})
	if err != nil {
		t.Fatal(err)
	}
	seed := uint64(0)
	if n := testing.AllocsPerRun(10, func() { seed++; s.SetSeed(seed); _, _ = s.Run(t.Context()) }); n > 0 {
		t.Errorf("%v allocations in a run", n)
	}
}

func TestResidualsThatAreMissingOrUselessDoNoHarm(t *testing.T) {
	p := squares(3, 2, -5, 5, func(x, r []float64) { r[0], r[1] = math.Sqrt(x[0]-1)-0.01, math.Sqrt(math.Abs(x[1]-2)) })
	if r := solve(t, p, ampo.Options{}); r.F > 1e-10 {
		t.Errorf("got %+v", r)
	}
}
