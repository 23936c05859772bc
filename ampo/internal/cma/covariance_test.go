package cma

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// mismatch is the condition number of covariance × Hessian, which is 1 if one is a multiple of the other's inverse.
func mismatch(r *run, q quadratic) float64 {
	var product mat.Dense
	product.Mul(q.b, r.root().T())
	return math.Pow(mat.Cond(&product, 2), 2)
}

// What remains of the 1e6 is sampling noise, which grows with c₁ and c_μ.
func TestCovarianceApproachesTheInverseHessian(t *testing.T) {
	for _, c := range []struct {
		name      string
		n, lambda int
		curvature func(axis, n int) float64
		most      float64
	}{
		{"ellipsoid", 10, 10, ellipsoid, 5.5},
		{"cigar", 20, 12, cigar, 6.5},
		{"discus", 10, 10, discus, 5.5},
		{"ellipsoid with a large population", 10, 100, ellipsoid, 4.2},
	} {
		t.Run(c.name, func(t *testing.T) {
			checkBetween(t, "the condition of covariance × Hessian", meanOverSeeds(8, func(seed uint64) float64 {
				q, r := rotatedQuadratic(c.n, seed, c.curvature), newRun(cube(c.n), c.lambda, seed)
				r.evalsTo(t, q.at, 1e-16)
				return mismatch(r, q)
			}), 1, c.most)
		})
	}
}

// Each case needs one part of the update most, and slows down if its rate is too low.
func TestEachUpdateLearnsTheShapeThatItIsFor(t *testing.T) {
	for _, c := range []struct {
		name      string
		n, lambda int
		curvature func(axis, n int) float64
		most      float64
	}{
		{"rank-one, one long axis", 20, 12, cigar, 7800},
		{"rank-μ, a large population", 10, 100, ellipsoid, 9500},
		{"negative weights, one short axis", 20, 12, discus, 7400},
	} {
		t.Run(c.name, func(t *testing.T) {
			checkBetween(t, "the number of evaluations to 1e-8", meanOverSeeds(8, func(seed uint64) float64 {
				return newRun(cube(c.n), c.lambda, seed).evalsTo(t, rotatedQuadratic(c.n, seed, c.curvature).at, 1e-8)
			}), 0, c.most)
		})
	}
}

func separableEllipsoid(n int) objective {
	curvatures := make([]float64, n)
	for j := range curvatures {
		curvatures[j] = ellipsoid(j, n)
	}
	return func(x []float64) (sum float64) {
		for j, v := range x {
			sum += curvatures[j] * (v - 1) * (v - 1)
		}
		return sum
	}
}

// This is the claim of dd-CMA: a separable function need not wait for the full covariance.
func TestScalesSpeedUpASeparableFunction(t *testing.T) {
	const n = 20
	evals := func(f objective) float64 {
		return meanOverSeeds(4, func(seed uint64) float64 { return newRun(cube(n), DefaultSize(n), seed).evalsTo(t, f, 1e-8) })
	}
	checkBetween(t, "the cost against the rotated function", evals(separableEllipsoid(n))/evals(rotatedQuadratic(n, 1, ellipsoid).at), 0, 0.46)
}

func TestScalesAloneLearnTheHessianPastMaxCorrelated(t *testing.T) {
	const n = MaxCorrelated + 1
	r := newRun(cube(n), DefaultSize(n), 1)
	if r.correlated() || !newRun(cube(n-1), MinSize, 1).correlated() {
		t.Fatalf("correlations must be learnt up to %d variables and no further", MaxCorrelated)
	}
	checkBetween(t, "the number of evaluations for each variable", r.evalsTo(t, separableEllipsoid(n), 1e-8)/n, 0, 240)
	products := make([]float64, n)
	for j := range products {
		products[j] = r.scales[j] * r.scales[j] * ellipsoid(j, n)
	}
	checkBetween(t, "the condition of covariance × Hessian", slices.Max(products)/slices.Min(products), 1, 8)
}

// Random selection carries no information. The scales' update is then unbiased in
// their logarithm, and the factor's in the factor itself, but for p_c, which
// h_σ and each update shorten a little.
func TestRandomSelectionDoesNotBiasTheCovariance(t *testing.T) {
	const n, generations, seeds = 10, 20, 200
	var logScales float64
	factors := mat.NewDense(n, n, nil)
	for seed := range uint64(seeds) {
		r, f := newRun(cube(n), DefaultSize(n), seed), noise(seed)
		r.Start(r.Size(), make([]float64, n), 1e-6)
		r.advance(f, 15) // fills the paths
		for j := range n {
			r.scales[j] = 1
			clear(r.factor.Row(j))
			r.factor.Row(j)[j] = 1
		}
		r.beta = 1
		r.advance(f, generations)
		for _, scale := range r.scales[:n] {
			logScales += math.Log(scale) / (n * seeds)
		}
		factors.Apply(func(i, j int, sum float64) float64 { return sum + r.factor.Row(i)[j]/seeds }, factors)
	}
	checkBetween(t, "the change of a scale's logarithm in a generation", logScales/generations, -0.005, 0.002)
	checkBetween(t, "the growth of the factor in a generation", (factors.Trace()/n-1)/generations, -0.003, 0.002)
	checkBetween(t, "the condition of the mean factor", mat.Cond(factors, 2), 1, 1.1)
}

func TestPointsAreDrawnWithTheLearntCovariance(t *testing.T) {
	const n, lambda, generations = 4, 8, 2500
	r := newRun(cube(n), lambda, 1)
	r.evalsTo(t, rotatedQuadratic(n, 1, ellipsoid).at, 1e-6)
	points := mat.NewDense(lambda*generations, n, nil)
	for g := range generations {
		r.Ask(r.x)
		for i := range lambda {
			for j, v := range r.x.Row(i) {
				points.Set(g*lambda+i, j, (v-r.mean[j])/r.sigma)
			}
		}
	}
	var inverse, z mat.Dense
	if err := inverse.Inverse(r.root()); err != nil {
		t.Fatal(err)
	}
	z.Mul(points, &inverse)
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, &z, nil)
	if !mat.EqualApprox(&covariance, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 0.03) {
		t.Errorf("the whitened points have the covariance\n%.3f\nwant I", mat.Formatted(&covariance))
	}
}

func TestCorrelationStrengthOfTwoVariables(t *testing.T) {
	for _, rho := range []float64{0, 0.6, -0.99} {
		r := newRun(cube(2), MinSize, 1)
		r.factor.Row(0)[1], r.factor.Row(1)[1] = 3*rho, 3*math.Sqrt(1-rho*rho)
		checkBetween(t, "the strength times 1 − ρ²", r.correlationStrength()*(1-rho*rho), 1-1e-12, 1+1e-12)
	}
}
