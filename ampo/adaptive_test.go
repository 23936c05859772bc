package ampo_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/ampo"
)

// rotated gives a function a dense random rotation, and moves its origin to a random point within ±4.
func rotated(dim int, seed uint64, f func(z []float64) float64) func([]float64) float64 {
	random := rand.New(rand.NewPCG(seed, 7))
	gaussian, optimum := mat.NewDense(dim, dim, nil), make([]float64, dim)
	for i := range dim {
		optimum[i] = 8*random.Float64() - 4
		for j := range dim {
			gaussian.Set(i, j, random.NormFloat64())
		}
	}
	var qr mat.QR
	var axes mat.Dense
	qr.Factorize(gaussian)
	qr.QTo(&axes)
	return func(x []float64) float64 {
		offset, z := floats.SubTo(make([]float64, dim), x, optimum), make([]float64, dim)
		for i := range z {
			z[i] = floats.Dot(axes.RawRowView(i), offset)
		}
		return f(z)
	}
}

// ellipsoid is rotated, has condition 1e6, and its minimum is 0.
func ellipsoid(dim int, seed uint64) func([]float64) float64 {
	growth := math.Pow(1e6, 1/float64(dim-1))
	return rotated(dim, seed, func(z []float64) (sum float64) {
		for _, v := range z {
			sum = sum*growth + v*v
		}
		return sum
	})
}

func TestRotatedEllipsoidWithin3000EvaluationsADimension(t *testing.T) {
	for _, dim := range []int{5, 10, 30} {
		var used []int
		for seed := range uint64(7) {
			r := solve(t, cube(dim, -5, 5, ellipsoid(dim, seed)), ampo.Options{Seed: seed, MaxEvals: 3000 * dim, Target: new(1e-8)})
			if used = append(used, r.Evals/dim); r.Reason != ampo.TargetReached {
				t.Errorf("%d dimensions, seed %d: f = %v", dim, seed, r.F)
			}
		}
		t.Logf("%d dimensions: %d to %d evaluations for each", dim, slices.Min(used), slices.Max(used))
	}
}

func shiftedSphere(dim int) ampo.Problem {
	random, optimum := rand.New(rand.NewPCG(uint64(dim), 3)), make([]float64, dim)
	for j := range optimum {
		optimum[j] = 160*random.Float64() - 80
	}
	return cube(dim, -100, 100, func(x []float64) float64 {
		floats.Sub(x, optimum)
		return floats.Dot(x, x)
	})
}

func TestShiftedSphereWithin1000EvaluationsADimension(t *testing.T) {
	for _, dim := range []int{10, 100, 1000} {
		r := solve(t, shiftedSphere(dim), ampo.Options{Seed: 1, MaxEvals: 1000 * dim, Target: new(1e-6)})
		if r.Reason != ampo.TargetReached {
			t.Errorf("%d dimensions: f = %v", dim, r.F)
		}
		t.Logf("%d dimensions: %d evaluations for each", dim, r.Evals/dim)
	}
}

func TestTenThousandDimensions(t *testing.T) {
	inBothModes(t, func(t *testing.T, o ampo.Options) {
		o.MaxEvals = 50
		first := solve(t, shiftedSphere(10_000), o)
		o.MaxEvals = 3000
		if r := solve(t, shiftedSphere(10_000), o); !(r.F < 0.99*first.F) {
			t.Errorf("f went from %v to %v", first.F, r.F)
		}
	})
}

func TestOffsetsAndWidthsDoNotCostAccuracy(t *testing.T) {
	for name, p := range map[string]ampo.Problem{
		"far from the origin": cube(6, 1e6, 1e6+1, nil),
		"unlike widths":       {Lower: []float64{0, -1e-6, 1e-3, 5, -3e6, 2e9}, Upper: []float64{1e-9, 0, 2e-3, 1005, -2e6, 3e9}},
	} {
		p.Func = func(x []float64) float64 {
			for j := range x {
				x[j] = 10*(x[j]-p.Lower[j])/(p.Upper[j]-p.Lower[j]) - 5
			}
			return ridges(x)
		}
		if r := solve(t, p, ampo.Options{Seed: 1}); r.F > 1e-7 {
			t.Errorf("%s: f = %v", name, r.F)
		}
	}
}

func TestFixedVariablesChangeNothing(t *testing.T) {
	for _, p := range []ampo.Problem{cube(5, -5, 5, ridges), mixed()} {
		o := ampo.Options{MaxEvals: 5000, Start: [][]float64{{1, 1, 1, 1, 1}}}
		want := solve(t, p, o)
		fixed := slices.Repeat([]float64{2}, 300)
		p.Lower, p.Upper, o.Start[0] = append(p.Lower, fixed...), append(p.Upper, fixed...), append(o.Start[0], fixed...)
		if p.Integer != nil {
			p.Integer = append(p.Integer, make([]bool, len(fixed))...)
		}
		p.Func, want.X = func(x []float64) float64 { return ridges(x[:5]) }, append(want.X, fixed...)
		o.Checkpoint, o.Observer = filepath.Join(t.TempDir(), "run"), func(p *ampo.Progress) bool { return p.Iteration == 99 }
		solve(t, p, o)
		requireSame(t, "with fixed variables", solve(t, p, o), want)
	}
}

func TestAGoodStartPointIsRefinedAtOnce(t *testing.T) {
	// The basin is too small to be found from anywhere else.
	p := cube(10, -100, 100, func(x []float64) float64 { return min(bowl(x), 1) })
	for seed := range uint64(5) {
		r := solve(t, p, ampo.Options{Seed: seed, MaxEvals: 1500, Start: [][]float64{slices.Repeat([]float64{1.35}, 10)}})
		if r.F > 1e-6 {
			t.Errorf("seed %d: f = %v", seed, r.F)
		}
	}
}

func TestManyBinaryVariables(t *testing.T) {
	p := cube(500, 0, 1, func(x []float64) (wrong float64) {
		for j, v := range x {
			wrong += math.Abs(v - float64(j%2))
		}
		return wrong
	})
	p.Integer = slices.Repeat([]bool{true}, 500)
	if r := solve(t, p, ampo.Options{MaxEvals: 20_000}); r.F != 0 {
		t.Errorf("%v bits are wrong", r.F)
	}
}

func TestAHugeBudgetActsAsNone(t *testing.T) {
	o := ampo.Options{TimeLimit: time.Hour, Observer: func(p *ampo.Progress) bool { return p.Evals > 50_000 }}
	want := solve(t, cube(4, -5, 5, ridges), o)
	o.MaxEvals = math.MaxInt
	requireSame(t, "the largest budget", solve(t, cube(4, -5, 5, ridges), o), want)
}

func TestManyVariablesWithKinksOrRipples(t *testing.T) {
	const dim = 100
	kinks := func(x []float64) (sum float64) {
		for j, v := range x {
			sum += float64(1+j%3) * math.Abs(v-3*math.Sin(float64(j*j)))
		}
		return sum
	}
	ripples := func(x []float64) float64 { // Ackley's
		var squares, waves float64
		for j, v := range x {
			v = 5 * (v - 3*math.Sin(float64(j*j)))
			squares, waves = squares+v*v/dim, waves+math.Cos(2*math.Pi*v)/dim
		}
		return 20 + math.E - 20*math.Exp(-0.2*math.Sqrt(squares)) - math.Exp(waves)
	}
	for name, c := range map[string]struct {
		f    func([]float64) float64
		most float64
	}{"kinks": {kinks, 0.2}, "ripples": {ripples, 0.2}} {
		var values []float64
		for seed := range uint64(7) {
			values = append(values, solve(t, cube(dim, -5, 5, c.f), ampo.Options{Seed: seed, MaxEvals: 100 * dim}).F)
		}
		if slices.Sort(values); values[3] > c.most {
			t.Errorf("%s: got %.2g", name, values)
		}
	}
}
