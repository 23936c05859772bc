package ampo

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

func (v *evaluator) evaluateBatch(worker, from, to int) error {
	for from < to {
		start, end := v.ledger.nextGap(from, to)
		if start == end || v.mustStop(start, len(v.scratch) > 1 || v.extras) {
			break
		}
		end = start + min(end-start, v.rowsInACall)
		if err := v.callBatch(worker, start, end); err != nil {
			return err
		}
		from = end
	}
	return nil
}

func (v *evaluator) callBatch(worker, from, to int) error {
	b := v.present(worker, from, to)
	if v.ledger.Violation != nil || v.extras {
		// Deferred, because rows that the objective keeps count even if it panics.
		defer v.complete(worker, from, to)
	}
	if err := v.batch(v.ctx, b); err != nil {
		return err
	}
	if err := v.accept(b.F, from, to); err != nil || !slices.Contains(b.failures, errAbandoned) {
		return err
	}
	return v.ctx.Err()
}

// present copies rows of the batch for the caller's code.
func (v *evaluator) present(worker, from, to int) *Batch {
	b := &v.scratch[worker].batch
	stride := soa.Pad(v.x.Cols)
	b.X.Data, b.X.Rows, b.X.Cols = v.x.Data[from*stride:to*stride], to-from, v.x.Cols
	b.F, b.First, b.kept = v.ledger.F[from:to:to], v.first+from, v.ledger.done[from:to]
	if !v.lends {
		b.X = v.copies.X.Slice(from, to)
		kernels.Copy(b.X, v.x.Slice(from, to))
	}
	fillNaN(b.F)
	if len(v.space.Integers) > 0 {
		for i := range b.X.Rows {
			v.space.Round(b.X.Row(i))
		}
	}
	if v.ledger.Violation != nil {
		b.Constraints, b.Equalities = v.copies.Constraints.Slice(from, to), v.copies.Equalities.Slice(from, to)
		fillNaN(b.Constraints.Data)
		fillNaN(b.Equalities.Data)
	}
	if v.extras {
		v.presentExtras(&v.scratch[worker], to-from)
	}
	return b
}

// accept takes the values of rows from to to-1, which may be in place already.
func (v *evaluator) accept(values []float64, from, to int) error {
	f := v.ledger.F[from:to]
	if len(values) != len(f) {
		return invalid("there are %d values for a batch of %d points", len(values), len(f))
	}
	if &values[0] != &f[0] {
		copy(f, values)
	}
	for done := v.ledger.done[from:to]; len(done) > 0; {
		done = done[copy(done, allDone[:]):]
	}
	return nil
}

// Copying from these is faster than a loop of stores.
var allDone, allNaN = func() (done [256]bool, nan [256]float64) {
	for i := range done {
		done[i], nan[i] = true, math.NaN()
	}
	return done, nan
}()

func fillNaN(values []float64) {
	for len(values) > 0 {
		values = values[copy(values, allNaN[:]):]
	}
}
