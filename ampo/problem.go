package ampo

import (
	"context"

	"github.com/ampo-go/ampo/soa"
)

// Problem is what to minimize.
//
// Its functions get a copy of each point, which they may overwrite but must not
// keep. They are called from one goroutine at a time unless [Options.Workers]
// is above 1, and that goroutine is not the caller's.
type Problem struct {
	// Lower and Upper are the finite bounds of each variable, inclusive. No
	// point outside them is ever evaluated. Equal bounds fix a variable.
	Lower, Upper []float64

	// Func is the objective for one point. NaN and +Inf rank last; −Inf ends
	// the run at once, so Evals then depends on the workers.
	// Set either Func or Batch.
	Func func(x []float64) float64

	// Batch is the objective for many points at once. An error ends the run.
	// The context ends with the run's own, but not at [Options.TimeLimit].
	Batch func(ctx context.Context, b *Batch) error

	// ReadOnly is a promise that no function here writes to the points that it is
	// given. It saves their copies, which cost as much as a very cheap objective.
	ReadOnly bool

	// Grain is the number of points whose multiples Batch evaluates best, for
	// when workers share a batch. The default is 8, a vector's worth. Use 1 if
	// Batch takes its points one by one and their costs vary.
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

	// Constraints and Equalities take a row of values for each point.
	Constraints, Equalities soa.Matrix

	// First is the number, from 0, of the first row's evaluation within the
	// run. It does not depend on the workers, so it can seed simulated noise.
	First int

	kept    []bool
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
