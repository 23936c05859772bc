package kernels

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func TestProductsMatchReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		rows, inner, keep := c.Rand.IntN(12), c.Rand.IntN(10), float64(c.Rand.IntN(2))/2
		plain, transposed, b := c.Matrix(rows, c.N, 1), c.Matrix(rows, c.N, 1), c.Matrix(inner, c.N, 1)
		Product(plain, c.Matrix(rows, inner, 1), b, keep)
		TransposedProduct(transposed, c.Matrix(inner, rows, 1), b, keep)
		return slices.Concat(plain.Data, transposed.Data)
	})
}

func TestProductsMatchGonum(t *testing.T) {
	const n = 203 // large enough for several calls
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (soa.Matrix, mat.Matrix) {
		m := soa.NewMatrix(n, n)
		for i := range m.Data {
			m.Data[i] = random.NormFloat64()
		}
		return m, mat.NewDense(n, m.Stride(), m.Data).Slice(0, n, 0, n)
	}
	a, denseA := draw()
	b, denseB := draw()
	got := soa.NewMatrix(n, n)
	Product(got, a, b, 0)
	TransposedProduct(got, a, b, 1)
	var sum, want mat.Dense
	sum.Add(denseA, denseA.T())
	want.Mul(&sum, denseB)
	for i := range n {
		if !floats.EqualApprox(got.Row(i), want.RawRowView(i), 1e-12) {
			t.Fatalf("row %d is %v, want %v", i, got.Row(i), want.RawRowView(i))
		}
	}
}
