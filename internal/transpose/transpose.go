// Package transpose turns points in rows into variables in rows.
package transpose

import "github.com/ampo-go/ampo/soa"

// maxCols bounds the work in one assembly call, which cannot be preempted.
const maxCols = 1 << 12

// Columns writes column j of x to dst[j*dstStride:], and repeats its last value
// up to a multiple of [soa.Lanes], for which dstStride must leave room.
func Columns(dst []float64, dstStride int, x soa.Matrix) {
	if x.Rows == 0 || x.Cols == 0 {
		return
	}
	stride := x.Stride()
	_ = dst[(x.Cols-1)*dstStride+soa.Pad(x.Rows)-1]
	for i := 0; i < x.Rows; i += soa.Lanes {
		rows := min(soa.Lanes, x.Rows-i)
		for j := 0; j < x.Cols; j += maxCols {
			to, from, cols := dst[j*dstStride+i:], x.Data[i*stride+j:], min(maxCols, x.Cols-j)
			if len(x.Data) < (i+rows)*stride { // the assembly reads columns in pairs
				blockGo(to, from, dstStride, stride, rows, cols)
			} else {
				block(to, from, dstStride, stride, rows, cols)
			}
		}
	}
}

func blockGo(dst, x []float64, dstStride, stride, rows, cols int) {
	for lane := range soa.Lanes {
		for j, v := range x[min(lane, rows-1)*stride:][:cols] {
			dst[j*dstStride+lane] = v
		}
	}
}
