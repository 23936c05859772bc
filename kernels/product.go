package kernels

import (
	"math"
	"unsafe"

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

// matMulGo works in tiles of eight sums, which stay in registers and hide the latency of each other's multiply-adds.
func matMulGo(dst, a, b []float64, rows, stride, aRow, aColumn int, keep float64) {
	if keep == 0 {
		clear(dst[:rows*stride])
	} else if keep != 1 {
		for j := range dst[:rows*stride] {
			dst[j] *= keep
		}
	}
	terms := len(b) / max(stride, 1)
	if terms == 0 || rows == 0 {
		return
	}
	// The tiles walk by pointer, because checking each index would halve their speed.
	_, _ = a[(rows-1)*aRow+(terms-1)*aColumn], dst[rows*stride-1]
	steps := tileSteps{terms: terms, aRow: 8 * aRow, aColumn: 8 * aColumn, b: 8 * stride}
	i := 0
	for ; i+2 <= rows; i += 2 {
		for j := 0; j < stride; j += 4 {
			twoRowTile((*[4]float64)(dst[i*stride+j:]), (*[4]float64)(dst[(i+1)*stride+j:]), &a[i*aRow], &b[j], &steps)
		}
	}
	for j := 0; j < stride && i < rows; j += 8 {
		oneRowTile((*[8]float64)(dst[i*stride+j:]), &a[i*aRow], &b[j], &steps)
	}
}

// tileSteps holds the number of terms, and distances in bytes.
type tileSteps struct{ terms, aRow, aColumn, b int }

func twoRowTile(upper, lower *[4]float64, a, b *float64, steps *tileSteps) {
	u0, u1, u2, u3, l0, l1, l2, l3 := upper[0], upper[1], upper[2], upper[3], lower[0], lower[1], lower[2], lower[3]
	for left := steps.terms; ; {
		x, y, row := *a, *(*float64)(unsafe.Add(unsafe.Pointer(a), steps.aRow)), (*[4]float64)(unsafe.Pointer(b))
		u0, l0 = math.FMA(x, row[0], u0), math.FMA(y, row[0], l0)
		u1, l1 = math.FMA(x, row[1], u1), math.FMA(y, row[1], l1)
		u2, l2 = math.FMA(x, row[2], u2), math.FMA(y, row[2], l2)
		u3, l3 = math.FMA(x, row[3], u3), math.FMA(y, row[3], l3)
		if left--; left == 0 {
			break
		}
		a, b = (*float64)(unsafe.Add(unsafe.Pointer(a), steps.aColumn)), (*float64)(unsafe.Add(unsafe.Pointer(b), steps.b))
	}
	*upper, *lower = [4]float64{u0, u1, u2, u3}, [4]float64{l0, l1, l2, l3}
}

func oneRowTile(out *[8]float64, a, b *float64, steps *tileSteps) {
	s0, s1, s2, s3, s4, s5, s6, s7 := out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7]
	for left := steps.terms; ; {
		x, row := *a, (*[8]float64)(unsafe.Pointer(b))
		s0, s1, s2, s3 = math.FMA(x, row[0], s0), math.FMA(x, row[1], s1), math.FMA(x, row[2], s2), math.FMA(x, row[3], s3)
		s4, s5, s6, s7 = math.FMA(x, row[4], s4), math.FMA(x, row[5], s5), math.FMA(x, row[6], s6), math.FMA(x, row[7], s7)
		if left--; left == 0 {
			break
		}
		a, b = (*float64)(unsafe.Add(unsafe.Pointer(a), steps.aColumn)), (*float64)(unsafe.Add(unsafe.Pointer(b), steps.b))
	}
	*out = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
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
	for j := 0; j < len(dst); j += 4 {
		out := (*[4]float64)(dst[j:])
		s0, s1, s2, s3 := out[0], out[1], out[2], out[3]
		for i, weight := range weights {
			v := (*[4]float64)(x[i*len(dst)+j:])
			s0, s1 = math.FMA(weight*v[0], v[0], s0), math.FMA(weight*v[1], v[1], s1)
			s2, s3 = math.FMA(weight*v[2], v[2], s2), math.FMA(weight*v[3], v[3], s3)
		}
		*out = [4]float64{s0, s1, s2, s3}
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
