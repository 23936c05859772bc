package fit

import (
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

const (
	// blockRows is the number of rows that are factored at a time, few enough to stay in cache.
	blockRows = 1024
	// A column counts as a combination of the earlier ones if less than this share of it is its own.
	dependent = 1e-13
	// roundoff is that share before the last block, while more of the column may still come.
	roundoff = 1e-15
)

// qr is the R of a tall matrix's QR factorisation. It takes the matrix a block of rows at a time,
// stacked under the R so far, and applies Gram–Schmidt with reorthogonalisation. The last column is
// the target of a least-squares problem.
type qr struct {
	width int
	// r[j] is column j of R, down to the diagonal, divided by norms[j]. A dependent column has a row of zeros.
	r     [][]float64
	norms []float64

	// stack has a row for each column, whose first lead entries hold R.
	stack       soa.Matrix
	lead        int
	projections soa.Matrix
}

func newQR(width, rows int) *qr {
	q := &qr{width: width, norms: make([]float64, width), projections: soa.NewMatrix(1, width)}
	if rows > blockRows {
		q.lead = soa.Pad(width)
	}
	q.stack = soa.NewMatrix(width, q.lead+min(rows, blockRows))
	for j := range width {
		q.r = append(q.r, make([]float64, j+1))
	}
	return q
}

// reset starts a new matrix.
func (q *qr) reset() { clear(q.norms) }

// block is where the next rows of column j go.
func (q *qr) block(j int) []float64 { return q.stack.PaddedRow(j)[q.lead:] }

// absorb takes in a block of rows, and reports whether they were finite. From column
// forgiven up to the target, what is not finite counts as 0: those are derivatives,
// which overflow or come to 0·∞ where the model itself is flat.
func (q *qr) absorb(rows, forgiven int, isLast bool) bool {
	for j := range q.width {
		v := q.stack.PaddedRow(j)
		clear(v[q.lead+rows:])
		if q.lead > 0 {
			clear(v[:q.lead])
			for i, share := range q.r[j] {
				v[i] = share * q.norms[j]
			}
		}
		size := norm(v)
		if !isFinite(size) && forgiven <= j && j < q.width-1 {
			for i := range v {
				if !isFinite(v[i]) {
					v[i] = 0
				}
			}
			size = norm(v)
		}
		if !isFinite(size) {
			return false
		}
		switch {
		case j == q.width-1:
			q.orthogonalise(j, size, 0)
		case isLast:
			q.orthogonalise(j, size, dependent)
		default:
			q.orthogonalise(j, size, roundoff)
		}
	}
	return true
}

func (q *qr) orthogonalise(j int, size, leastShare float64) {
	const tiny = 1e-290 // its reciprocal is finite, with room to spare
	column, r := q.stack.Slice(j, j+1), q.r[j]
	clear(r)
	if size < tiny {
		q.norms[j] = 0
		clear(column.Data)
		return
	}
	q.norms[j] = size
	left := size
	for pass := 0; pass < 2 && j > 0; pass++ {
		projections := soa.Matrix{Data: q.projections.Data[:soa.Pad(j)], Rows: 1, Cols: j}
		for i := range j {
			dot, _ := kernels.DotAndNorm(q.stack.PaddedRow(i), column.Data)
			r[i], projections.Data[i] = r[i]+dot/size, -dot
		}
		kernels.Product(column, projections, q.stack.Slice(0, j), 1)
		if left = norm(column.Data); left > size/8 {
			break
		}
	}
	if left < max(tiny, leastShare*size) {
		clear(column.Data)
		return
	}
	r[j] = left / size
	kernels.ScaleRows(column, column, []float64{1 / left})
}

// norm is the Euclidean norm, also where the squares overflow or vanish.
func norm(v []float64) float64 {
	squares, sum := kernels.DotAndNorm(v, v)
	switch {
	case 1e-280 < squares && squares < 1e280:
		return math.Sqrt(squares)
	case sum == 0 || !isFinite(sum):
		return sum
	}
	squares = 0
	for _, value := range v {
		squares += square(value / sum)
	}
	return sum * math.Sqrt(squares)
}

// misfit returns the sum of the squared residuals that the coefficients leave of the target,
// and the sum of the squares of what they explain.
func (q *qr) misfit(coefficients []float64) (left, explained float64) {
	last := q.width - 1
	for i, share := range q.r[last] {
		fitted := 0.0
		for j := i; j < last; j++ {
			fitted += float64(q.r[j][i] * (q.norms[j] * coefficients[j]))
		}
		left += square(float64(share*q.norms[last]) - fitted)
		explained += square(fitted)
	}
	return left, explained
}
