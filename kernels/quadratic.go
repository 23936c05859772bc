package kernels

import (
	"sync"

	"github.com/ampo-go/ampo/soa"
)

// QuadraticForm evaluates xᵀAx for many points x. It skips the columns in which
// eight neighbouring points are all zero. Short of overflow that changes no
// bit, so a point's value does not depend on the points beside it.
//
// It is safe for concurrent use.
type QuadraticForm struct {
	size     int // of a point
	products int // columns in the panels
	factored bool
	panels   [][]float64
	scratch  sync.Pool
}

// quadraticRows is the number of points that pass over a panel while it is in the cache.
const quadraticRows = 64

type quadraticScratch struct {
	products soa.Matrix
	masks    []uint8
	used     [quadraticRows / tileRows][]int32
}

// NewQuadraticForm copies the upper triangle of the symmetric n×n matrix a.
// A dense point takes n²/2 multiply-adds.
func NewQuadraticForm(a soa.Matrix) *QuadraticForm {
	if a.Rows != a.Cols {
		panic("kernels: a quadratic form needs a square matrix")
	}
	q := &QuadraticForm{size: a.Rows, products: a.Rows}
	for first := 0; first < a.Rows; first += panelWidth {
		end := min(first+panelWidth, a.Rows)
		panel := soa.NewVector(end * panelWidth)
		for i := range end {
			row, to := a.Row(i), panel[i*panelWidth:]
			for j := max(first, i+1); j < end; j++ {
				to[j-first] = 2 * row[j]
			}
			if i >= first {
				to[i-first] = row[i]
			}
		}
		q.panels = append(q.panels, panel)
	}
	return q
}

// NewFactoredQuadraticForm copies the n×t matrix f, for A = ffᵀ. A dense point
// takes n·t multiply-adds.
func NewFactoredQuadraticForm(f soa.Matrix) *QuadraticForm {
	q := &QuadraticForm{size: f.Rows, products: f.Cols, factored: true}
	for first := 0; first < f.Cols; first += panelWidth {
		panel := soa.NewVector(f.Rows * panelWidth)
		for i := range f.Rows {
			copy(panel[i*panelWidth:][:panelWidth], f.Row(i)[first:])
		}
		q.panels = append(q.panels, panel)
	}
	return q
}

// Eval writes the value of each row of x to dst.
func (q *QuadraticForm) Eval(dst []float64, x soa.Matrix) {
	if x.Cols != q.size || len(dst) != x.Rows {
		panic("kernels: the points do not fit the quadratic form")
	}
	s, ok := q.scratch.Get().(*quadraticScratch)
	if !ok {
		s = &quadraticScratch{
			products: soa.NewMatrix(quadraticRows, len(q.panels)*panelWidth),
			masks:    make([]uint8, x.Stride()/soa.Lanes),
		}
	}
	for first := 0; first < x.Rows; first += quadraticRows {
		end := min(first+quadraticRows, x.Rows)
		q.evalRows(dst[first:end], x.Slice(first, end), s)
	}
	q.scratch.Put(s)
}

func (q *QuadraticForm) evalRows(dst []float64, x soa.Matrix, s *quadraticScratch) {
	tile := func(t int) soa.Matrix { return x.Slice(t*tileRows, min((t+1)*tileRows, x.Rows)) }
	used := s.used[:(x.Rows+tileRows-1)/tileRows]
	for t := range used {
		used[t] = appendUsedColumns(used[t][:0], s.masks, tile(t))
	}
	var reached [len(s.used)]int // how many of a tile's used columns the panels have had a row for
	stride := s.products.Stride()
	for p, panel := range q.panels {
		for t, columns := range used {
			if !q.factored {
				before := reached[t]
				reached[t] = countBelow(columns, (p+1)*panelWidth, before)
				columns = columns[:reached[t]]
				if reached[t] == before {
					columns = nil // these products would only be multiplied by zeros
				}
			}
			multiplyTile(s.products.Data[t*tileRows*stride+p*panelWidth:], stride, tile(t), panel, columns)
		}
	}
	for r := range dst {
		products := s.products.Row(r)[:q.products]
		if q.factored {
			dst[r], _ = DotAndNorm(products, products)
		} else {
			dst[r], _ = DotAndNorm(x.Row(r), products)
		}
	}
}

// countBelow counts the ascending columns below limit, given the count below the previous panel's.
func countBelow(columns []int32, limit, previous int) int {
	count := min(previous+panelWidth, len(columns))
	for count > previous && int(columns[count-1]) >= limit {
		count--
	}
	return count
}
