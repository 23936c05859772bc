package sqp

import (
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// arena cuts small vectors from one block, because allocating them one by one would take longer than a small solve.
type arena struct{ free []float64 }

// arenaBlock holds all that a search of two or three variables needs.
const arenaBlock = 504

// vector has room for its padding, so that asRow can show it to the kernels.
func (a *arena) vector(n int) []float64 {
	padded := soa.Pad(n)
	if padded > arenaBlock/4 {
		return soa.NewVector(n)
	}
	if padded > len(a.free) {
		a.free = soa.NewVector(arenaBlock)
	}
	v := a.free[:n:padded]
	a.free = a.free[padded:]
	return v
}

func (a *arena) matrix(rows, cols int) soa.Matrix {
	return soa.Matrix{Data: a.vector(rows * soa.Pad(cols)), Rows: rows, Cols: cols}
}

func asRow(v []float64) soa.Matrix {
	return soa.Matrix{Data: v[:soa.Pad(len(v))], Rows: 1, Cols: len(v)}
}

// combine sets dst = Σᵢ weights[i]·rows[i].
func combine(dst, weights []float64, rows soa.Matrix) {
	kernels.Product(asRow(dst), asRow(weights), rows, 0)
}

// algebra holds the room for products with a column.
type algebra struct{ column, result soa.Matrix }

func newAlgebra(a *arena, rows, cols int) *algebra {
	return &algebra{column: a.matrix(cols, 1), result: a.matrix(rows, 1)}
}

// apply sets dst = a·v.
func (s *algebra) apply(dst []float64, a soa.Matrix, v []float64) {
	if a.Rows == 0 {
		return
	}
	for j, value := range v[:a.Cols] {
		s.column.Data[j*soa.Lanes] = value
	}
	kernels.Product(s.result.Slice(0, a.Rows), a, s.column.Slice(0, a.Cols), 0)
	for i := range dst[:a.Rows] {
		dst[i] = s.result.Data[i*soa.Lanes]
	}
}

// cholesky overwrites the lower triangle of a symmetric matrix with L, where L·Lᵀ = a. It reports whether a is positive definite.
func cholesky(a soa.Matrix) bool {
	for k := range a.Rows {
		row := a.Row(k)
		for j := range k {
			row[j] = (row[j] - dot(row[:j], a.Row(j))) / a.Row(j)[j]
		}
		if row[k] = math.Sqrt(row[k] - dot(row[:k], row)); !(row[k] > 0) || !finite(row[k]) {
			return false
		}
	}
	return true
}

func dot(a, b []float64) (sum float64) {
	for j, v := range b[:len(a)] {
		sum += float64(a[j] * v)
	}
	return sum
}

func addScaled(dst []float64, factor float64, v []float64) {
	for j, value := range v[:len(dst)] {
		dst[j] += float64(factor * value)
	}
}

func scale(v []float64, factor float64) {
	for j := range v {
		v[j] *= factor
	}
}

// largest is the maximum norm, or NaN if a value is.
func largest(v []float64) (most float64) {
	for _, value := range v {
		most = max(most, math.Abs(value))
	}
	return most
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
