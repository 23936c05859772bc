package cma

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

type objective func(x []float64) float64

// run is a strategy with its last generation.
type run struct {
	*Strategy
	x     soa.Matrix
	costs []float64
}

// newRun starts a strategy somewhere in the middle of the space.
func newRun(space *search.Space, lambda int, seed uint64) *run {
	random := search.NewSource(space.Dim, 1)
	random.Seed(seed)
	r := &run{New(space, random, lambda), soa.NewMatrix(lambda, space.Dim), make([]float64, lambda)}
	r.Start(lambda, nil, GlobalSigma)
	return r
}

// tell evaluates the generation that was asked for, and returns its best cost.
func (r *run) tell(f objective) float64 {
	for i := range r.costs {
		r.costs[i] = f(r.x.Row(i))
	}
	r.Tell(r.costs)
	return slices.Min(r.costs)
}

// advance returns the best cost of the last of that many generations.
func (r *run) advance(f objective, generations int) (best float64) {
	for range generations {
		r.Ask(r.x)
		best = r.tell(f)
	}
	return best
}

// evalsTo returns the evaluations that the run needs to pass target.
func (r *run) evalsTo(t *testing.T, f objective, target float64) float64 {
	t.Helper()
	for !(r.advance(f, 1) < target) {
		if r.Finished(math.Inf(1)) || r.Generation() > 20_000 {
			t.Fatalf("the run ended at %g after %d generations, short of %g", slices.Min(r.costs), r.Generation(), target)
		}
	}
	return float64(r.Generation() * r.Size())
}

// root returns A such that points are drawn as mean + σ·z·A.
func (r *run) root() *mat.Dense {
	a := mat.NewDense(r.space.Dim, r.space.Dim, nil)
	a.Apply(func(i, j int, _ float64) float64 { return r.factor.Row(i)[j] * r.scales[j] }, a)
	return a
}

// cube is [−5, 5] in each of n variables.
func cube(n int) *search.Space {
	return search.NewSpace(slices.Repeat([]float64{-5}, n), slices.Repeat([]float64{5}, n))
}

func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

// quadratic is ‖B·(x − 1)‖², whose Hessian is 2·BᵀB.
type quadratic struct{ b *mat.Dense }

// rotatedQuadratic has curvature(i) along the ith of n random orthogonal axes.
func rotatedQuadratic(n int, seed uint64, curvature func(axis, n int) float64) quadratic {
	random := rand.New(rand.NewPCG(seed, 0))
	b := mat.NewDense(n, n, nil)
	b.Apply(func(_, _ int, _ float64) float64 { return random.NormFloat64() }, b)
	var qr mat.QR
	qr.Factorize(b)
	qr.QTo(b)
	b.Apply(func(i, _ int, v float64) float64 { return v * math.Sqrt(curvature(i, n)) }, b)
	return quadratic{b}
}

func (q quadratic) at(x []float64) (sum float64) {
	for i := range x {
		var along float64
		for j, v := range q.b.RawRowView(i) {
			along += v * (x[j] - 1)
		}
		sum += along * along
	}
	return sum
}

// Curvatures of condition 1e6.
func ellipsoid(axis, n int) float64 { return math.Pow(1e6, float64(axis)/float64(n-1)) }
func cigar(axis, _ int) float64     { return math.Pow(1e6, float64(min(axis, 1))) }
func discus(axis, n int) float64    { return 1e6 / cigar(axis, n) }

// noise makes selection random.
func noise(seed uint64) objective {
	random := rand.New(rand.NewPCG(seed, 1))
	return func([]float64) float64 { return random.Float64() }
}

func meanOverSeeds(seeds int, measure func(seed uint64) float64) (mean float64) {
	for seed := range uint64(seeds) {
		mean += measure(seed) / float64(seeds)
	}
	return mean
}

func checkBetween(t *testing.T, what string, got, least, most float64) {
	t.Helper()
	if !(got >= least && got <= most) {
		t.Errorf("%s is %.6g, want %.6g to %.6g", what, got, least, most)
	}
}
