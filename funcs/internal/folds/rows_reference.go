package folds

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// The cheap folds have loops of their own, since a call would cost more than their term.

var ones = Block{1, 1, 1, 1, 1, 1, 1, 1}

func rowOf(x []float64, i int, origin []float64) []float64 {
	return x[i*soa.Pad(len(origin)):][:len(origin)]
}

func sumLanes(p *Block) float64 {
	return ((p[0] + p[4]) + (p[2] + p[6])) + ((p[1] + p[5]) + (p[3] + p[7]))
}

func multiplyLanes(p *Block) float64 {
	return ((p[0] * p[4]) * (p[2] * p[6])) * ((p[1] * p[5]) * (p[3] * p[7]))
}

func sumRows(dst, x, origin []float64, t term) {
	for i := range dst {
		var partial Block
		for j, v := range rowOf(x, i, origin) {
			partial[j%lanes] += t(v-origin[j], 0)
		}
		dst[i] = sumLanes(&partial)
	}
}

func squareRowsGo(dst, x, origin, _ []float64, _ []int64) {
	square := func(v float64) float64 { return float64(v * v) }
	for i := range dst {
		var p0, p1, p2, p3, p4, p5, p6, p7 float64
		row, j := rowOf(x, i, origin), 0
		for ; j+lanes <= len(row); j += lanes {
			v, o := (*Block)(row[j:j+lanes]), (*Block)(origin[j:j+lanes])
			p0, p1, p2, p3 = p0+square(v[0]-o[0]), p1+square(v[1]-o[1]), p2+square(v[2]-o[2]), p3+square(v[3]-o[3])
			p4, p5, p6, p7 = p4+square(v[4]-o[4]), p5+square(v[5]-o[5]), p6+square(v[6]-o[6]), p7+square(v[7]-o[7])
		}
		partial := Block{p0, p1, p2, p3, p4, p5, p6, p7}
		for lane, v := range row[j:] {
			partial[lane%lanes] += square(v - origin[j+lane])
		}
		dst[i] = sumLanes(&partial)
	}
}

func absRowsGo(dst, x, origin, _ []float64, _ []int64) {
	for i := range dst {
		var partial Block
		for j, v := range rowOf(x, i, origin) {
			partial[j%lanes] += math.Abs(v - origin[j])
		}
		dst[i] = sumLanes(&partial)
	}
}

// maxAbsRowsGo compares bits, which order as the magnitudes do, with NaN on top.
func maxAbsRowsGo(dst, x, origin, _ []float64, _ []int64) {
	for i := range dst {
		var largest uint64
		for j, v := range rowOf(x, i, origin) {
			largest = max(largest, math.Float64bits(v-origin[j])&math.MaxInt64)
		}
		dst[i] = math.Float64frombits(largest)
	}
}

func productAbsRowsGo(dst, x, origin, _ []float64, _ []int64) {
	for i := range dst {
		partial := ones
		for j, v := range rowOf(x, i, origin) {
			partial[j%lanes] *= v - origin[j]
		}
		dst[i] = math.Abs(multiplyLanes(&partial))
	}
}

func quarticRowsGo(dst, x, origin, weights []float64, _ []int64) {
	weights = weights[:len(origin)]
	for i := range dst {
		var partial Block
		for j, v := range rowOf(x, i, origin) {
			v -= origin[j]
			partial[j%lanes] += weightedSquareTerm(v*v, weights[j])
		}
		dst[i] = sumLanes(&partial)
	}
}

func griewankRowsGo(dst, x, origin, weights []float64, _ []int64) {
	for i := range dst {
		partial := ones
		for j, v := range rowOf(x, i, origin) {
			partial[j%lanes] *= griewankTerm(v-origin[j], weights[j])
		}
		dst[i] = multiplyLanes(&partial)
	}
}

func versineRowsGo(dst, x, origin, _ []float64, _ []int64) {
	sumRows(dst, x, origin, versineTerm)
}

func alpineRowsGo(dst, x, origin, _ []float64, _ []int64) {
	sumRows(dst, x, origin, alpineTerm)
}

func csendesRowsGo(dst, x, origin, _ []float64, _ []int64) {
	sumRows(dst, x, origin, csendesTerm)
}

func rastriginRowsGo(dst, x, origin, _ []float64, _ []int64) {
	sumRows(dst, x, origin, rastriginTerm)
}
