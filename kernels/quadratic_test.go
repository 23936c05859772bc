package kernels

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func TestQuadraticFormsMatchReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		n, rows := c.N%131, c.Rand.IntN(20)
		x := c.Matrix(rows, n, 1)
		for column := range n {
			if c.Rand.IntN(3) == 0 {
				for r := range rows {
					x.Row(r)[column] = 0
				}
			}
		}
		values := c.Floats(2*rows, 1)
		NewQuadraticForm(c.Matrix(n, n, 1)).Eval(values[:rows], x)
		NewFactoredQuadraticForm(c.Matrix(n, c.Rand.IntN(60), 1)).Eval(values[rows:], x)
		return values
	})
}

func TestGramMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		n := c.N % 61
		dst := c.Matrix(n, n, 1)
		Gram(dst, c.Matrix(n, c.Rand.IntN(20), 1))
		return dst.Data
	})
}

func sparseNormalMatrix(rng *rand.Rand, rows, cols int, density float64) soa.Matrix {
	m := soa.NewMatrix(rows, cols)
	for r := range rows {
		for c := range cols {
			if rng.Float64() < density {
				m.Row(r)[c] = rng.NormFloat64()
			}
		}
	}
	return m
}

func TestQuadraticFormsGiveTheSumOfSquaresInAnyBatch(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 30 {
			n, rows := 1+rng.IntN(100), 1+rng.IntN(140)
			factor := sparseNormalMatrix(rng, n, 1+rng.IntN(60), 1)
			x := sparseNormalMatrix(rng, rows, n, []float64{0.01, 0.1, 1}[rng.IntN(3)])
			gram := soa.NewMatrix(n, n)
			Gram(gram, factor)
			for _, form := range []*QuadraticForm{NewQuadraticForm(gram), NewFactoredQuadraticForm(factor)} {
				together, alone := make([]float64, rows), make([]float64, 1)
				form.Eval(together, x)
				for r, got := range together {
					if want := plainSumOfSquares(x.Row(r), factor); math.Abs(got-want) > 1e-11*(1+want) {
						t.Fatalf("size %d, row %d: got %v, want %v", n, r, got, want)
					}
					if form.Eval(alone, x.Slice(r, r+1)); !kerneltest.Same(got, alone[0]) {
						t.Fatalf("size %d, row %d: %v in a batch, %v alone", n, r, got, alone[0])
					}
				}
			}
		}
	})
}

func plainSumOfSquares(x []float64, factor soa.Matrix) (sum float64) {
	for t := range factor.Cols {
		var y float64
		for i, weight := range x {
			y += weight * factor.Row(i)[t]
		}
		sum += y * y
	}
	return sum
}
