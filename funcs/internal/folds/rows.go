package folds

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// RowFold reduces each row of a matrix to one value.
type RowFold int

// In these, x is a coordinate less the origin's, and w is its weight.
const (
	SumSquares       RowFold = iota // Σx²
	SumAbs                          // Σ|x|
	MaxAbs                          // max|x|
	ProductAbs                      // Π|x|
	SumVersines                     // Σ(1 − cos 2πx)
	SumAlpine                       // Σ|x·sin x + 0.1x|
	SumCsendes                      // Σx⁶(2 + sin(1/x))
	ProductCosines                  // Πcos(wx)
	SumQuartics                     // Σwx⁴
	SumRastrigin                    // Σ(x² − 10·cos 2πx + 10)
	SumPrefixSquares                // Σᵢ(x₁ + … + xᵢ)²
)

// Frame is what a [RowFold] knows about each coordinate.
type Frame struct {
	// Origin and Weights start as zeros. The zeros beyond their length must stay.
	Origin, Weights []float64

	live        []int64 // a padded row, negative except in the padding
	rowsPerCall int
}

// valuesPerCall bounds an assembly call, which cannot be preempted, unless four rows are longer.
const valuesPerCall = 1 << 14

// NewFrame returns a frame for rows of cols ≥ 1 values.
func NewFrame(cols int) *Frame {
	stride := soa.Pad(cols)
	f := &Frame{Origin: soa.NewVector(cols), Weights: soa.NewVector(cols), live: make([]int64, stride), rowsPerCall: max(4, valuesPerCall/stride)}
	for j := range cols {
		f.live[j] = -1
	}
	return f
}

// Fold sets dst[i] from row i of x. The rows are padded as in a [soa.Matrix],
// except that the last needs no padding.
func (f *Frame) Fold(fold RowFold, dst, x []float64) {
	cols := len(f.Origin)
	stride := soa.Pad(cols)
	if fold == SumPrefixSquares {
		foldPrefixSquares(dst, x, f.Origin)
		return
	}
	for from := 0; from < len(dst); from += f.rowsPerCall {
		to := min(from+f.rowsPerCall, len(dst))
		f.foldOnce(fold, dst[from:to], x[from*stride:(to-1)*stride+cols:len(x)])
	}
}

// foldOnce needs at least one row.
func (f *Frame) foldOnce(fold RowFold, dst, x []float64) {
	switch fold {
	case SumSquares:
		squareRows(dst, x, f.Origin, f.Weights, f.live)
	case SumAbs:
		absRows(dst, x, f.Origin, f.Weights, f.live)
	case MaxAbs:
		maxAbsRows(dst, x, f.Origin, f.Weights, f.live)
	case ProductAbs:
		productAbsRows(dst, x, f.Origin, f.Weights, f.live)
		f.redoNaNs(fold, dst, x)
	case SumVersines:
		versineRows(dst, x, f.Origin, f.Weights, f.live)
	case SumAlpine:
		alpineRows(dst, x, f.Origin, f.Weights, f.live)
		f.redoNaNs(fold, dst, x)
	case SumCsendes:
		csendesRows(dst, x, f.Origin, f.Weights, f.live)
	case ProductCosines:
		griewankRows(dst, x, f.Origin, f.Weights, f.live)
	case SumQuartics:
		quarticRows(dst, x, f.Origin, f.Weights, f.live)
	case SumRastrigin:
		rastriginRows(dst, x, f.Origin, f.Weights, f.live)
	}
}

// redoNaNs settles the rows that a kernel gave up on: those with the sine of a
// huge angle, or with a partial product of 0 and another of +Inf.
func (f *Frame) redoNaNs(fold RowFold, dst, x []float64) {
	for i, value := range dst {
		if !math.IsNaN(value) {
			continue
		}
		if row := rowOf(x, i, f.Origin); fold == SumAlpine {
			sumRows(dst[i:i+1], row, f.Origin, alpineTerm)
		} else {
			dst[i] = scaledProductAbs(row, f.Origin)
		}
	}
}

// scaledProductAbs keeps the exponent apart, so that only the result can overflow.
func scaledProductAbs(row, origin []float64) float64 {
	product, exponent := 1.0, 0
	for j, x := range row {
		factor, shift := math.Frexp(math.Abs(x - origin[j]))
		scaled, carry := math.Frexp(product * factor)
		product, exponent = scaled, exponent+shift+carry
	}
	return math.Ldexp(product, exponent)
}
