package ampo

import (
	"context"

	"github.com/ampo-go/ampo/soa"
)

// Problem is what to minimize.
//
// Its functions get a copy of each point, which they may overwrite but must not
// keep. They are called from one goroutine at a time unless [Options.Workers]
// or [Options.InFlight] is above 1, and that goroutine is not the caller's.
type Problem struct {
	// Lower and Upper are the finite bounds of each variable, inclusive. No
	// point outside them is ever evaluated. Equal bounds fix a variable.
	Lower, Upper []float64

	// Func is the objective for one point. NaN and +Inf rank last; −Inf ends
	// the run at once, so Evals then depends on the workers.
	// Set one of Func, Residuals and Batch.
	Func func(x []float64) float64

	// Residuals stores the ResidualCount residuals of one point in r. The objective is the
	// sum of their squares, and the local search takes Gauss–Newton steps on them.
	Residuals func(x, r []float64)

	// ResidualCount, if not 0, makes this a least-squares problem. Batch, or the user of
	// an [AskTell], then stores values in [Batch.Residuals] and not in [Batch.F].
	ResidualCount int

	// Batch is the objective for many points at once. An error ends the run.
	// The context ends with the run's own, but not at [Options.TimeLimit].
	Batch func(ctx context.Context, b *Batch) error

	// ReadOnly is a promise that no function here writes to the points that it is
	// given. It saves their copies, which cost as much as a very cheap objective.
	ReadOnly bool

	// Grain is the number of points whose multiples Batch evaluates best, for
	// when workers share a batch. The default is 8, a vector's worth. Use 1 if
	// Batch takes its points one by one and their costs vary; each then reaches
	// [Options.History] as soon as it is done.
	Grain int

	// Constraints are each feasible at ≤ 0. NaN is infeasible.
	Constraints []func(x []float64) float64

	// Equalities are each feasible within ±EqualityTolerance of 0.
	Equalities []func(x []float64) float64

	// EqualityTolerance defaults to 1e-4, as in the CEC 2006 benchmark.
	EqualityTolerance float64

	// BatchConstraints and BatchEqualities count the values that Batch, or the
	// user of an [AskTell], stores for each point in [Batch.Constraints] and
	// [Batch.Equalities]. They apply in addition to the functions above.
	BatchConstraints, BatchEqualities int

	// Integer is empty, or marks for each variable whether it takes whole numbers only.
	Integer []bool

	// Log is empty, or marks for each variable whether to search its logarithm, so
	// that each order of magnitude gets the same attention. Its bounds must have
	// one sign. Functions, start points and results have the variable itself.
	Log []bool

	// Name tells this objective from others with the same bounds: a checkpoint
	// is resumed only under the name that it was saved with.
	Name string
}

// Batch is a set of points and the room for their values, which start as NaN.
type Batch struct {
	// X holds a point in each row.
	X soa.Matrix

	// F takes the objective's value for each row.
	F []float64

	// Constraints, Equalities and Residuals take a row of values for each point.
	Constraints, Equalities, Residuals soa.Matrix

	// Seconds may take the time that each row took, for [Options.History], and is nil
	// without one. A row that is left at NaN gets an equal share of the call's time.
	Seconds []float64

	// First is the number, from 0, of the first row's evaluation within the
	// run. It does not depend on the workers, so it can seed simulated noise.
	First int

	kept []bool
	// failures has room for each row's if the run skips them.
	failures []error
	// ctx is that of the call, and nil for an AskTell.
	ctx     context.Context
	columns []float64
}

// Keep marks row i as complete, so that it counts even if the call goes on to
// fail. A call that returns nil needs no Keep. Different rows may be marked
// from different goroutines.
func (b *Batch) Keep(i int) {
	if b.kept != nil {
		b.kept[i] = true
	}
}

// Fail reports that row i could not be evaluated. With [Options.SkipFailures] the row is then
// complete and counts as NaN, and Fail returns nil. Otherwise it returns cause, for Batch to
// return in its turn. So it does once the call's context has ended, since the point may then
// be sound, and a resumed run should try it again. Different rows may be marked from different goroutines.
func (b *Batch) Fail(i int, cause error) error {
	if b.failures == nil || cause == nil {
		return cause
	}
	if b.ctx != nil && b.ctx.Err() != nil {
		b.failures[i] = errAbandoned
		return cause
	}
	b.failures[i] = cause
	b.Keep(i)
	return nil
}
