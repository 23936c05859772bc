package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// productWork bounds the multiply-adds in one call, since assembly cannot be preempted.
const productWork = 1 << 22

// Product sets dst = keep·dst + a·b, adding the terms in order with fused
// multiply-adds. With keep = 0, the old dst is ignored. dst overlaps neither factor.
func Product(dst, a, b soa.Matrix, keep float64) {
	if a.Rows != dst.Rows || a.Cols != b.Rows {
		panic("kernels: the factors do not fit")
	}
	product(dst, matrixValues(&a), b, soa.Pad(a.Cols), 1, keep)
}

// TransposedProduct is [Product] with the transpose of a.
func TransposedProduct(dst, a, b soa.Matrix, keep float64) {
	if a.Cols != dst.Rows || a.Rows != b.Rows {
		panic("kernels: the factors do not fit")
	}
	product(dst, matrixValues(&a), b, 1, soa.Pad(a.Cols), keep)
}

func product(dst soa.Matrix, a []float64, b soa.Matrix, aRow, aColumn int, keep float64) {
	checkStrides(dst.Cols, b.Cols)
	values, terms, stride := matrixValues(&dst), matrixValues(&b), soa.Pad(dst.Cols)
	most := dst.Rows
	if int64(most)*int64(len(terms)) > productWork {
		most = 4 * (productWork/4/len(terms) + 1)
	}
	for first := 0; first < dst.Rows; first += most {
		matMul(values[first*stride:], a[min(first*aRow, len(a)):], terms, min(most, dst.Rows-first), stride, aRow, aColumn, keep)
	}
}

func matMulGo(dst, a, b []float64, rows, stride, aRow, aColumn int, keep float64) {
	for i := range rows {
		// Four columns at a time keep their sums in registers.
		for j := 0; j < stride; j += 4 {
			out := (*[4]float64)(dst[i*stride+j:])
			var s0, s1, s2, s3 float64
			if keep != 0 {
				s0, s1, s2, s3 = keep*out[0], keep*out[1], keep*out[2], keep*out[3]
			}
			for from, entry := j, i*aRow; from < len(b); from, entry = from+stride, entry+aColumn {
				factor, terms := a[entry], (*[4]float64)(b[from:])
				s0, s1 = math.FMA(factor, terms[0], s0), math.FMA(factor, terms[1], s1)
				s2, s3 = math.FMA(factor, terms[2], s2), math.FMA(factor, terms[3], s3)
			}
			*out = [4]float64{s0, s1, s2, s3}
		}
	}
}

// ScaleRows sets dst[i][j] = weights[i]·x[i][j] for every row of x.
func ScaleRows(dst, x soa.Matrix, weights []float64) {
	checkStrides(dst.Cols, x.Cols)
	values := matrixValues(&x)
	scaleRows(dst.Data[:len(values):len(dst.Data)], values, weights[:x.Rows:len(weights)], soa.Pad(x.Cols))
}

func scaleRowsGo(dst, x, weights []float64, stride int) {
	for i, weight := range weights {
		out := rowOf(dst, int32(i), stride)
		for j, v := range rowOf(x, int32(i), stride) {
			out[j] = weight * v
		}
	}
}

// ColumnSquares sets dst[j] = Σᵢ weights[i]·x[i][j]², for a padded row dst.
func ColumnSquares(dst []float64, x soa.Matrix, weights []float64) {
	dst = dst[:soa.Pad(x.Cols):len(dst)]
	clear(dst)
	columnSquares(dst, matrixValues(&x), weights[:x.Rows:len(weights)])
}

func columnSquaresGo(dst, x, weights []float64) {
	for i, weight := range weights {
		for j, v := range rowOf(x, int32(i), len(dst)) {
			dst[j] = math.FMA(weight*v, v, dst[j])
		}
	}
}

// RowSquares sets dst[i] = Σⱼ weights[j]·x[i][j]², for a padded row of weights.
func RowSquares(dst []float64, x soa.Matrix, weights []float64) {
	rowSquares(dst[:x.Rows:len(dst)], matrixValues(&x), weights[:soa.Pad(x.Cols):len(weights)])
}

func rowSquaresGo(dst, x, weights []float64) {
	for i := range dst {
		var s laneSums
		for j, v := range rowOf(x, int32(i), len(weights)) {
			s[j%soa.Lanes] = math.FMA(v*weights[j], v, s[j%soa.Lanes])
		}
		dst[i] = s.total()
	}
}

// laneSums are the partial sums of a row, one for each logical lane.
type laneSums [soa.Lanes]float64

func (s *laneSums) total() float64 {
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}
