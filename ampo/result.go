package ampo

import (
	"errors"
	"fmt"
	"time"
)

// Result is the best point of a run, also of one that was stopped or failed.
type Result struct {
	// X is the best feasible point or, if there was none, the least violating
	// one. It is nil, and F is NaN, when no evaluation gave a number.
	X []float64
	F float64

	// Feasible reports whether X meets every constraint.
	Feasible bool
	// Violation is the sum of the amounts by which X misses its constraints.
	Violation float64

	// Evals and Iterations include those from before a checkpoint.
	Evals, Iterations int
	// Failures counts the evaluations among them that [Options.SkipFailures] skipped.
	Failures int
	// Elapsed is the time that this call took.
	Elapsed time.Duration
	Reason  StopReason

	// Warnings holds sentences about the problem that its author should read,
	// such as that an equality's tolerance is too wide to mean anything.
	Warnings []string
}

// StopReason says why a run ended.
type StopReason string

// The reasons. A run returns an error with Cancelled and Failed, and ErrNoValue with any.
const (
	BudgetSpent   StopReason = "budget"
	TimeUp        StopReason = "time"
	TargetReached StopReason = "target"
	Stalled       StopReason = "stall"
	Unbounded     StopReason = "unbounded" // the objective returned −Inf
	Exhausted     StopReason = "exhausted" // every point was evaluated
	Stopped       StopReason = "observer"
	Cancelled     StopReason = "cancelled" // the error is the context's
	Failed        StopReason = "failed"
)

var (
	// ErrInvalid is wrapped by every error about a Problem or Options.
	ErrInvalid = errors.New("invalid input")
	// ErrNoValue ends a run in which the objective was NaN or +Inf at every point.
	ErrNoValue = errors.New("the objective was NaN or +Inf at every point evaluated")
	// ErrCheckpoint is wrapped by the error for a checkpoint that is damaged or belongs to another run.
	ErrCheckpoint = errors.New("unusable checkpoint")
)

// BudgetError refuses a checkpoint that was saved with another budget. It comes wrapped with [ErrCheckpoint].
type BudgetError struct {
	// Saved is the checkpoint's budget, and Given this run's. Each is 0 for none.
	Saved, Given int
}

func (e *BudgetError) Error() string {
	saved, advice := fmt.Sprintf("a budget of %d evaluations", e.Saved), ""
	if e.Saved == 0 {
		saved = "no budget"
	} else if e.Given == 0 || e.Given > e.Saved {
		advice = "; set Extend to go on with a larger one"
	}
	return fmt.Sprintf("its budget differs: it was saved with %s%s", saved, advice)
}

// PanicError reports that one of the caller's functions panicked or called runtime.Goexit.
type PanicError struct {
	// Value is what was passed to panic, or nil after runtime.Goexit.
	Value any
	Stack []byte
}

func (e *PanicError) Error() string {
	if e.Value == nil {
		return fmt.Sprintf("runtime.Goexit was called during the run\n%s", e.Stack)
	}
	return fmt.Sprintf("panic during the run: %v\n%s", e.Value, e.Stack)
}

// Unwrap returns the panic's value if it is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}
