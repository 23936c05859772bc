package ampo

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/ampo-go/ampo/parallel"
	"github.com/ampo-go/ampo/soa"
)

// evaluator calls the problem's functions on the pending batch and fills in the ledger.
type evaluator struct {
	*engine
	pool    *parallel.Pool
	task    parallel.Task
	grain   int
	scratch []scratch
	// lends is set when the functions see the method's own rows.
	lends bool
	// copies holds what a Batch function sees and stores, for the whole batch.
	copies Batch

	ctx         context.Context
	cancellable bool
	alarm       alarm
	x           *soa.Matrix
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
}

// setUp fits the evaluator to its engine's problem.
func (v *evaluator) setUp() {
	if workers := max(v.options.Workers, 1); len(v.scratch) != workers {
		v.pool, v.scratch = parallel.NewPool(workers), make([]scratch, workers)
	}
	v.task, v.grain, v.lends = v.evaluatePoints, 1, v.problem.ReadOnly && len(v.space.Integers) == 0
	if v.problem.Batch != nil {
		v.task, v.grain = v.evaluateBatch, cmp.Or(v.problem.Grain, soa.Lanes)
	}
}

// forget drops what belongs to the last problem. A pool of several workers has learnt its cost, and so goes too.
func (v *evaluator) forget() {
	if clear(v.scratch); len(v.scratch) > 1 {
		v.pool, v.scratch = nil, nil
	}
	v.copies, v.ctx, v.x = Batch{}, nil, nil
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

// evaluate reports whether it finished the batch x.
func (v *evaluator) evaluate(x *soa.Matrix) (finished bool, err error) {
	v.x = x
	err = v.pool.Run(x.Rows, v.grain, v.task)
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
	if v.cancellable && v.ctx.Err() != nil || (lookAtClock || v.alarm.rung.Load()) && v.evals+row > 0 && v.clock.expired() {
		v.interrupted.Store(true)
		return true
	}
	return int64(row) > v.unbounded.Load() || v.pool.Failing()
}

func (v *evaluator) evaluatePoints(worker, from, to int) error {
	point, l, objective := v.pointOf(worker), &v.ledger, v.problem.Func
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
