package ampo

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/ampo-go/ampo/parallel"
	"github.com/ampo-go/ampo/soa"
)

// evaluator calls the problem's functions on the pending batch and fills in the ledger.
type evaluator struct {
	*engine
	// ledger and failures are the engine's, unless this evaluates a job.
	ledger   *ledger
	failures *failureTally
	// batch is the objective, if it takes the way of a Batch function, for rowsInACall at most.
	batch       func(context.Context, *Batch) error
	rowsInACall int
	// extras is set if a row needs more than its value and its constraints.
	extras bool

	pool    *parallel.Pool
	task    parallel.Task
	grain   int
	scratch []scratch
	// lends is set when the functions see the method's own rows.
	lends bool
	// copies holds what a Batch function sees and stores, for the whole batch.
	copies Batch
	// kept marks the rows that the user of an AskTell has kept.
	kept []bool

	ctx         context.Context
	cancellable bool
	alarm       alarm
	x           *soa.Matrix
	// first is the number of the evaluation in its first row.
	first int
	// interrupted is set once the rest of the batch is not to be evaluated.
	interrupted atomic.Bool
	// unbounded is the first row that gave −Inf. Earlier rows are still
	// evaluated, so that the result does not depend on the workers.
	unbounded atomic.Int64
}

// scratch is the memory that one worker reuses.
type scratch struct {
	point []float64
	batch Batch

	residuals soa.Matrix
	seconds   []float64
	began     time.Time
}

func newEvaluator(e *engine) *evaluator {
	return &evaluator{engine: e, ledger: &e.ledger, failures: &e.failures}
}

// setUp fits the evaluator to its engine's problem.
func (v *evaluator) setUp(workers int) {
	p, o := &v.problem, &v.options
	if workers = max(workers, 1); len(v.scratch) != workers {
		v.pool, v.scratch = parallel.NewPool(workers), make([]scratch, workers)
	}
	v.lends, v.extras = p.ReadOnly && len(v.space.Integers) == 0, p.ResidualCount > 0 || o.SkipFailures || o.History != ""
	v.batch, v.rowsInACall, v.grain = p.Batch, math.MaxInt, 1
	if p.ResidualCount > 0 {
		v.rowsInACall = max(residualsInACall/soa.Pad(p.ResidualCount), 1)
	}
	switch {
	case p.Batch != nil:
		// Points that are evaluated one by one reach the history one by one.
		if v.grain = cmp.Or(p.Grain, soa.Lanes); v.grain == 1 && o.History != "" {
			v.rowsInACall = 1
		}
	case (p.Func != nil || p.Residuals != nil) && (v.extras || o.InFlight > 1):
		v.batch, v.rowsInACall = v.pointAsBatch, 1
	}
	if v.batch != nil {
		v.task = v.evaluateBatch
	} else {
		v.task = v.evaluatePoints
	}
}

// forget drops what belongs to the last problem. A pool of several workers has learnt its cost, and so goes too.
func (v *evaluator) forget() {
	if clear(v.scratch); len(v.scratch) > 1 {
		v.pool, v.scratch = nil, nil
	}
	v.copies, v.ctx, v.x, v.batch = Batch{}, nil, nil, nil
}

// reserve makes room for the copies of the largest batch.
func (v *evaluator) reserve() {
	rows := len(v.ledger.F)
	if rows <= v.copies.Constraints.Rows {
		return
	}
	v.copies.Constraints, v.copies.Equalities = soa.NewMatrix(rows, v.problem.BatchConstraints), soa.NewMatrix(rows, v.problem.BatchEqualities)
	if !v.lends {
		v.copies.X = soa.NewMatrix(rows, v.space.Dim)
	}
}

// prepareBatch makes x the batch, whose first evaluation has that number. It may be called again for the same one.
func (v *evaluator) prepareBatch(x *soa.Matrix, first int, needsResiduals bool) {
	v.x, v.first = x, first
	v.reserve()
	v.ledger.keepResiduals(needsResiduals, x.Rows, v.space.Residuals)
	if v.journal != nil && !needsResiduals {
		v.recall()
	}
}

// evaluate reports whether it finished the batch x.
func (v *evaluator) evaluate(x *soa.Matrix) (finished bool, err error) {
	if v.x, v.first = x, v.evals; v.batch != nil {
		v.prepareBatch(x, v.evals, v.needsResiduals())
	}
	err = v.pool.Run(x.Rows, v.grain, v.task)
	if v.ledger.patchy && len(v.scratch) > 1 {
		// Rows that were done already have taught the pool that the objective costs nothing.
		v.pool.Close()
		v.pool = parallel.NewPool(len(v.scratch))
	}
	return err == nil && !v.interrupted.Load() && v.unbounded.Load() == math.MaxInt64, err
}

func (v *evaluator) prepare(ctx context.Context) {
	v.ctx, v.cancellable = ctx, ctx.Done() != nil
	v.interrupted.Store(false)
	v.unbounded.Store(math.MaxInt64)
}

// mustStop is asked before each call of the objective. The run's first is made
// however short the time limit, so that there is a result.
func (v *evaluator) mustStop(row int, lookAtClock bool) bool {
	if v.cancellable && v.ctx.Err() != nil || (lookAtClock || v.alarm.rung.Load()) && v.first+row > 0 && v.clock.expired() {
		v.interrupted.Store(true)
		return true
	}
	return int64(row) > v.unbounded.Load() || v.pool.Failing()
}

func (v *evaluator) evaluatePoints(worker, from, to int) error {
	point, l, objective := v.pointOf(worker), v.ledger, v.problem.Func
	watchful := v.cancellable || v.clock.limit > 0 || to-from < v.x.Rows
	untilClock := 0
	for i := from; i < to; i++ {
		if l.done[i] {
			continue
		}
		if watchful {
			if v.mustStop(i, untilClock == 0) {
				return nil
			}
			if untilClock--; untilClock < 0 {
				untilClock = v.clock.stride - 1
			}
		}
		f := objective(v.fill(point, i))
		if l.Violation != nil {
			l.Violation[i] = v.violationAt(point, i, nil, nil)
		}
		l.F[i], l.done[i] = f, true
		if f < -math.MaxFloat64 && v.noteUnbounded(i) {
			return nil
		}
	}
	return nil
}

func (v *evaluator) pointOf(worker int) []float64 {
	s := &v.scratch[worker]
	if s.point == nil {
		s.point = soa.NewVector(v.space.Dim)
	}
	return s.point[:len(s.point):len(s.point)]
}

// fill returns a row of the batch for a function, as a copy in point if it must be one.
func (v *evaluator) fill(point []float64, row int) []float64 {
	if v.lends {
		return v.x.Data[row*soa.Pad(v.x.Cols):][:len(point):len(point)]
	}
	copy(point, v.x.Data[row*soa.Pad(v.x.Cols):])
	v.space.Round(point)
	return point
}

func (v *evaluator) noteUnbounded(row int) bool {
	if v.ledger.Violation != nil && v.ledger.Violation[row] != 0 {
		return false
	}
	for {
		if first := v.unbounded.Load(); first <= int64(row) || v.unbounded.CompareAndSwap(first, int64(row)) {
			return true
		}
	}
}

// violationAt completes a row's constraint values, of which a batch may have given the first of each kind,
// and returns the sum of their misses. That is NaN if one of them is.
func (v *evaluator) violationAt(point []float64, row int, inequalities, equalities []float64) float64 {
	values := v.ledger.ConstraintsAt(row)
	next := copy(values, inequalities)
	for _, g := range v.problem.Constraints {
		values[next] = g(v.fill(point, row))
		next++
	}
	next += copy(values[next:], equalities)
	for _, h := range v.problem.Equalities {
		values[next] = h(v.fill(point, row))
		next++
	}
	return v.space.Constraints.Violation(values)
}
