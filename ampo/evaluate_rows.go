package ampo

import (
	"context"
	"errors"
	"math"
	"runtime/debug"
	"time"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// What a row of a batch may need besides its value: constraints, residuals, a note of its failure, a line in the history.

// residualsInACall bounds the residuals that one call stores, so that memory does not grow with the batch.
const residualsInACall = 1 << 18

// pointAsBatch lets Func and Residuals take the way of a Batch function, one point at a time.
func (v *evaluator) pointAsBatch(_ context.Context, b *Batch) (err error) {
	if v.options.SkipFailures {
		defer func() {
			if value := recover(); value != nil {
				err = b.Fail(0, &PanicError{Value: value, Stack: debug.Stack()})
			}
		}()
	}
	if v.problem.Residuals != nil {
		v.problem.Residuals(b.X.Row(0), b.Residuals.Row(0))
	} else {
		b.F[0] = v.problem.Func(b.X.Row(0))
	}
	return nil
}

// presentExtras gives the batch of a call its room for them.
func (v *evaluator) presentExtras(s *scratch, rows int) {
	b := &s.batch
	if count := v.problem.ResidualCount; count > 0 {
		if rows > s.residuals.Rows {
			s.residuals = soa.NewMatrix(min(len(v.ledger.F), v.rowsInACall), count)
		}
		b.Residuals = s.residuals.Slice(0, rows)
		fillNaN(b.Residuals.Data)
	}
	if v.options.SkipFailures {
		b.failures, b.ctx = append(b.failures[:0], make([]error, rows)...), v.ctx
	}
	if v.journal != nil {
		s.seconds, s.began = append(s.seconds[:0], make([]float64, rows)...), time.Now()
		b.Seconds = s.seconds
		fillNaN(b.Seconds)
	}
}

// complete finishes the rows whose values have come in from a call.
func (v *evaluator) complete(worker, from, to int) {
	l, s := v.ledger, &v.scratch[worker]
	var took time.Duration
	if v.journal != nil {
		took = time.Since(s.began) / time.Duration(to-from)
	}
	i := from
	// If a constraint function panics, the rows from there on are not done after all.
	defer func() { clear(l.done[i:to]) }()
	for ; i < to; i++ {
		var failure error
		if s.batch.failures != nil {
			failure = s.batch.failures[i-from]
		}
		if l.done[i] = l.done[i] && !errors.Is(failure, errAbandoned); !l.done[i] {
			continue
		}
		if v.problem.ResidualCount > 0 {
			v.sumSquares(i, s.residuals.Row(i-from), failure != nil)
		}
		if failure != nil {
			l.void(i)
			v.failures.add(v.first+i, failure)
		} else if l.Violation != nil {
			l.Violation[i] = v.violationAt(v.pointOf(worker), i, v.copies.Constraints.Row(i), v.copies.Equalities.Row(i))
		}
		if v.journal != nil {
			v.record(v.fill(v.pointOf(worker), i), i, s.seconds[i-from], took, failure)
		}
		if v.problem.Batch == nil && l.F[i] < -math.MaxFloat64 {
			v.noteUnbounded(i)
		}
	}
}

func (v *evaluator) sumSquares(row int, residuals []float64, failed bool) {
	if failed {
		search.Forget(residuals)
	}
	if v.ledger.F[row], _ = kernels.DotAndNorm(residuals, residuals); v.ledger.keepsResiduals {
		copy(v.ledger.Residuals.Row(row), residuals)
	}
}
