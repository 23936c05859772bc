package ampo

import (
	"github.com/ampo-go/ampo/internal/transpose"
	"github.com/ampo-go/ampo/soa"
)

// Columns returns the transpose of X: its Row(j) holds variable j of every
// point, in one slice as long as F. That suits an objective made of vector
// operations, such as those of gonum's floats and of package kernels.
//
// Each call copies X afresh into memory that the Batch reuses. The caller may
// overwrite the result, which is valid until the next call and no longer than
// the points are. Each row's padding repeats the last point, so an elementwise
// function can run over all of Data at once.
//
// Each worker has a Batch of its own. Goroutines that share one must not call
// Columns at the same time.
func (b *Batch) Columns() soa.Matrix {
	stride := soa.Pad(b.X.Rows)
	size := b.X.Cols * stride
	if len(b.columns) < size {
		b.columns = soa.NewVector(max(size, 2*len(b.columns)))
	}
	transpose.Columns(b.columns, stride, b.X)
	return soa.Matrix{Data: b.columns[:size:size], Rows: b.X.Cols, Cols: b.X.Rows}
}
