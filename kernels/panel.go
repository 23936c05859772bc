package kernels

import (
	"math"
	"math/bits"

	"github.com/ampo-go/ampo/soa"
)

// A panel is panelWidth columns of a matrix, stored row after row, and a tile
// is the up to tileRows rows that are multiplied by it at once.
const (
	panelWidth = 24
	tileRows   = 8
)

// multiplyTile writes the first panelWidth columns of dst, which has a row for
// each row of x, by summing over the columns of x that used lists, in order:
//
//	dst[r][c] = FMA(x[r][i], panel[i][c], dst[r][c])
func multiplyTile(dst []float64, dstStride int, x soa.Matrix, panel []float64, used []int32) {
	stride := x.Stride()
	for row := 0; row < x.Rows; {
		to, from := dst[row*dstStride:], x.Data[row*stride:]
		switch left := x.Rows - row; {
		case left >= 8:
			panelProduct8(to, dstStride, from, stride, panel, used)
			row += 8
		case left >= 4:
			panelProduct4(to, dstStride, from, stride, panel, used)
			row += 4
		case left >= 2:
			panelProduct2(to, dstStride, from, stride, panel, used)
			row += 2
		default:
			panelProduct1(to, dstStride, from, stride, panel, used)
			row++
		}
	}
}

func panelProduct1Go(dst []float64, _ int, x []float64, _ int, panel []float64, used []int32) {
	for column := 0; column < panelWidth; column += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for _, i := range used {
			w, p := x[i], (*[8]float64)(panel[int(i)*panelWidth+column:])
			s0, s1, s2, s3 = math.FMA(w, p[0], s0), math.FMA(w, p[1], s1), math.FMA(w, p[2], s2), math.FMA(w, p[3], s3)
			s4, s5, s6, s7 = math.FMA(w, p[4], s4), math.FMA(w, p[5], s5), math.FMA(w, p[6], s6), math.FMA(w, p[7], s7)
		}
		*(*[8]float64)(dst[column:]) = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

func panelProduct2Go(dst []float64, dstStride int, x []float64, xStride int, panel []float64, used []int32) {
	panelProductRowsGo(2, dst, dstStride, x, xStride, panel, used)
}

func panelProduct4Go(dst []float64, dstStride int, x []float64, xStride int, panel []float64, used []int32) {
	panelProductRowsGo(4, dst, dstStride, x, xStride, panel, used)
}

func panelProduct8Go(dst []float64, dstStride int, x []float64, xStride int, panel []float64, used []int32) {
	panelProductRowsGo(8, dst, dstStride, x, xStride, panel, used)
}

func panelProductRowsGo(rows int, dst []float64, dstStride int, x []float64, xStride int, panel []float64, used []int32) {
	for r := range rows {
		panelProduct1Go(dst[r*dstStride:], dstStride, x[r*xStride:], xStride, panel, used)
	}
}

// appendUsedColumns appends the columns in which some row of x is not zero.
// x has at least one row, and masks a byte for each block of a row.
func appendUsedColumns(used []int32, masks []uint8, x soa.Matrix) []int32 {
	nonzeroColumns(masks, x.Data, x.Stride())
	if tail := x.Cols % soa.Lanes; tail != 0 {
		masks[len(masks)-1] &= 1<<tail - 1
	}
	for block, mask := range masks {
		first := int32(block * soa.Lanes)
		if mask == math.MaxUint8 {
			used = append(used, first, first+1, first+2, first+3, first+4, first+5, first+6, first+7)
			continue
		}
		for ; mask != 0; mask &= mask - 1 {
			used = append(used, first+int32(bits.TrailingZeros8(mask)))
		}
	}
	return used
}

func nonzeroColumnsGo(masks []uint8, x []float64, stride int) {
	clear(masks)
	for column := range len(masks) * soa.Lanes {
		for i := column; i < len(x); i += stride {
			if x[i] != 0 {
				masks[column/soa.Lanes] |= 1 << (column % soa.Lanes)
				break
			}
		}
	}
}

// Gram writes the products of all pairs of rows of a, each summed in order:
//
//	dst[i][j] = FMA(a[i][t], a[j][t], dst[i][j])
func Gram(dst, a soa.Matrix) {
	if dst.Rows != a.Rows || dst.Cols != a.Rows {
		panic("kernels: Gram needs a row and a column for each row of its input")
	}
	all := make([]int32, a.Cols)
	for t := range all {
		all[t] = int32(t)
	}
	panel, products := soa.NewVector(a.Cols*panelWidth), soa.NewVector(tileRows*panelWidth)
	for first := 0; first < a.Rows; first += panelWidth {
		end := min(first+panelWidth, a.Rows)
		for j := first; j < end; j++ {
			for t, value := range a.Row(j) {
				panel[t*panelWidth+j-first] = value
			}
		}
		for top := 0; top < end; top += tileRows {
			tile := a.Slice(top, min(top+tileRows, end))
			multiplyTile(products, panelWidth, tile, panel, all)
			for r := range tile.Rows {
				for c, product := range products[r*panelWidth:][:end-first] {
					dst.Row(top + r)[first+c], dst.Row(first + c)[top+r] = product, product
				}
			}
		}
	}
}
