package sqp

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/soa"
)

func randomMatrix(random *rand.Rand, rows, cols int) soa.Matrix {
	m := soa.NewMatrix(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Row(i)[j] = random.NormFloat64()
		}
	}
	return m
}

func dense(m soa.Matrix) *mat.Dense {
	return mat.NewDense(m.Rows, m.Stride(), m.Data).Slice(0, m.Rows, 0, m.Cols).(*mat.Dense)
}

// inverseHessianTimes returns Zᵀ·Z·v.
func inverseHessianTimes(b *bfgs, v []float64) []float64 {
	var zv, product mat.VecDense
	zv.MulVec(dense(b.z), mat.NewVecDense(len(v), v))
	product.MulVec(dense(b.z).T(), &zv)
	return product.RawVector().Data
}

// The conditions of Karush, Kuhn and Tucker prove a convex program solved.
func TestQuadraticProgramsMeetTheKKTConditions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 500 {
		n, m := 1+random.IntN(12), random.IntN(20)
		b, slopes, inside := newBFGS(new(arena), n, m), randomMatrix(random, 1+m, n), randomMatrix(random, 1, n).Row(0)
		b.z = randomMatrix(random, n, n)
		if m > 1 && trial%3 == 0 {
			copy(slopes.Row(2), slopes.Row(1)) // dependent constraints
		}
		valueAt := func(k int, d []float64) float64 {
			if k < n {
				return d[k]
			}
			return floats.Dot(slopes.Row(1+k-n), d)
		}
		down, up, d := soa.NewVector(n+m), soa.NewVector(n+m), soa.NewVector(n)
		for k := range down {
			slack := []float64{0, 0.3, 3, math.Inf(1)}[min(random.IntN(9), 1+random.IntN(3))]
			down[k], up[k] = valueAt(k, inside)-slack, valueAt(k, inside)+min(slack, random.Float64())
		}
		if !b.solve(d, soa.NewVector(n), nil, slopes, down, up) {
			t.Fatalf("trial %d: a feasible program was not solved", trial)
		}
		gradient := append([]float64(nil), slopes.Row(0)...)
		for k, multiplier := range b.program.multipliers {
			value := valueAt(k, d)
			if value < down[k]-1e-7 || value > up[k]+1e-7 || multiplier > 0 && value < up[k]-1e-7 || multiplier < 0 && value > down[k]+1e-7 {
				t.Fatalf("trial %d: range %d, from %v to %v, has the value %v and the multiplier %v", trial, k, down[k], up[k], value, multiplier)
			}
			if k < n {
				gradient[k] += multiplier
			} else {
				floats.AddScaled(gradient, multiplier, slopes.Row(1+k-n))
			}
		}
		if residual := floats.AddTo(gradient, inverseHessianTimes(b, gradient), d); largest(residual) > 1e-8*(1+largest(b.program.multipliers)) {
			t.Fatalf("trial %d: the Lagrangian is not stationary: %v", trial, residual)
		}
	}
}

func TestConflictingConstraintsShareTheMiss(t *testing.T) {
	// d ≥ 3 and, in other units, d ≤ 1.
	b, slopes, d, weights := newBFGS(new(arena), 1, 2), soa.NewMatrix(3, 1), soa.NewVector(1), soa.NewVector(2)
	slopes.Row(1)[0], slopes.Row(2)[0] = -1, 1000
	down, up := []float64{-9, math.Inf(-1), math.Inf(-1)}, []float64{9, -3, 1000}
	if b.reset([]float64{1}); b.solve(d, soa.NewVector(1), nil, slopes, down, up) {
		t.Errorf("a step of %v meets both", d)
	}
	if miss := b.restore(d, weights, slopes, down, up); math.Abs(d[0]-2) > 0.01 || math.Abs(miss-1) > 0.01 {
		t.Errorf("a step of %v misses by %v", d, miss)
	}
}

// After n exact line searches on a quadratic, BFGS has its inverse Hessian (Nocedal and Wright, theorem 6.4).
func TestTheModelBecomesTheInverseHessian(t *testing.T) {
	const n = 7
	random := rand.New(rand.NewPCG(3, 4))
	root := dense(randomMatrix(random, n, n))
	var hessian mat.Dense
	hessian.Mul(root.T(), root)
	times := func(v []float64) []float64 {
		var product mat.VecDense
		product.MulVec(&hessian, mat.NewVecDense(n, v))
		return product.RawVector().Data
	}
	b, slopes, d, p, down, up, roots := newBFGS(new(arena), n, 0), randomMatrix(random, 1, n), soa.NewVector(n), soa.NewVector(n), soa.NewVector(n), soa.NewVector(n), soa.NewVector(n)
	floats.AddConst(math.Inf(-1), down)
	floats.AddConst(math.Inf(1), up)
	// A model that starts too soft is never scaled.
	floats.AddConst(1e3, roots)
	b.reset(roots)
	for range n {
		b.solve(d, p, nil, slopes, down, up)
		alpha := -floats.Dot(slopes.Row(0), d) / floats.Dot(d, times(d))
		scale(d, alpha)
		scale(p, alpha)
		b.learn(d, p, times(d))
		floats.Add(slopes.Row(0), times(d))
	}
	v := randomMatrix(random, 1, n).Row(0)
	if got := inverseHessianTimes(b, times(v)); !floats.EqualApprox(got, v, 1e-5) {
		t.Errorf("got %v, want %v", got, v)
	}
}
