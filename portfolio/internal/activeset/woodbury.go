package activeset

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// woodbury solves with the matrix of a crowd of free legs without forming it. That matrix is
// D + GGᵀ, where D comes from the covariance's ridge and G has a column for each period and one
// for the constant. With W = GᵀD^-½, its inverse is D^-½(I − Wᵀ(I + WWᵀ)⁻¹W)D^-½.
type woodbury struct {
	// The entries of D^-½: for a leg alone, and for the sum and the difference of an asset's two legs.
	alone, together, opposed float64
	pairs                    [][2]int
	w, gram                  soa.Matrix
	storage                  []float64
	inner                    Cholesky
}

// leastRidge, relative to the typical variance, stands in where D is singular. Like the
// ridge of [Cholesky], it bends search directions and never moves the optimum.
const leastRidge = 1e-7

func (f *woodbury) factorize(m *Model, legs []Leg, free []int) {
	least := float64(leastRidge * m.TypicalVariance)
	f.alone, f.together, f.opposed = 1/math.Sqrt(max(m.Ridge, least)), 1/math.Sqrt(least), 1/math.Sqrt(max(2*m.Ridge, least))
	periods := m.Factor.Cols
	if f.gram.Rows == 0 {
		f.gram, f.storage = soa.NewMatrix(periods+1, periods+1), soa.NewMatrix(periods+1, 2*len(m.Mean)).Data
	}
	f.w = soa.Matrix{Rows: periods + 1, Cols: len(free)}
	f.w.Data = f.storage[:f.w.Rows*f.w.Stride()]
	f.pairs = f.pairs[:0]
	place := make([]int, len(m.Mean)) // of an asset's first free leg, from 1
	stride, constant := f.w.Stride(), math.Sqrt(m.TypicalVariance)
	for p, i := range free {
		leg := legs[i]
		if place[leg.Asset] > 0 {
			f.pairs = append(f.pairs, [2]int{place[leg.Asset] - 1, p})
		}
		place[leg.Asset] = p + 1
		for t, value := range m.Factor.Row(leg.Asset) {
			f.w.Data[t*stride+p] = leg.Side * value
		}
		f.w.Data[periods*stride+p] = constant
	}
	for t := range f.w.Rows {
		f.whiten(f.w.Row(t))
	}
	kernels.Gram(f.gram, f.w)
	f.inner.Reset()
	for t := range f.w.Rows {
		f.gram.Row(t)[t]++
		f.inner.Append(f.gram.Row(t)[:t+1])
	}
}

// whiten multiplies by D^-½.
func (f *woodbury) whiten(v []float64) {
	floats.Scale(f.alone, v)
	for _, pair := range f.pairs {
		a, b := v[pair[0]]/(2*f.alone), v[pair[1]]/(2*f.alone)
		sum, difference := float64(f.together*(a+b)), float64(f.opposed*(a-b))
		v[pair[0]], v[pair[1]] = sum+difference, sum-difference
	}
}

// solve overwrites each b with the solution.
func (f *woodbury) solve(vectors ...[]float64) {
	byPeriod := make([]float64, f.w.Rows)
	for _, b := range vectors {
		f.whiten(b)
		for t := range byPeriod {
			byPeriod[t] = floats.Dot(f.w.Row(t), b)
		}
		f.inner.Solve(byPeriod)
		for t, value := range byPeriod {
			floats.AddScaled(b, -value, f.w.Row(t))
		}
		f.whiten(b)
	}
}
