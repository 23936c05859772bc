package ampo

import (
	"errors"
	"slices"
)

// ErrFinished is returned by [AskTell.Ask] once the run has ended.
var ErrFinished = errors.New("the run has finished")

// AskTell is a run whose evaluations the caller makes:
//
//	for !a.Done() {
//		b, err := a.Ask()
//		// store a value in b.F for each row of b.X
//		err = a.Tell(b.F)
//	}
//
// It gives the same bits as [Minimize]. It is not safe for concurrent use, and
// the problem's constraint functions and the observer are called from Tell.
type AskTell struct {
	engine
	evaluator *evaluator
	// from and to are the rows that are out; they are equal when none is.
	from, to int
	end      ending
}

// NewAskTell starts a run, or resumes it from [Options.Checkpoint]. The
// problem's Func and Batch are not used, and neither is [Options.Workers].
func NewAskTell(p Problem, o Options) (*AskTell, error) {
	a := &AskTell{}
	if err := a.init(p, o, false); err != nil {
		return nil, err
	}
	a.evaluator = &evaluator{engine: &a.engine}
	a.evaluator.setUp()
	if err := a.begin(); err != nil {
		return nil, err
	}
	a.evaluator.reserve()
	a.moveOn()
	return a, a.end.err
}

// Done reports whether the run has ended.
func (a *AskTell) Done() bool { return a.end.reason != "" }

// Ask returns the next points. They are valid until Tell, which must come before the next Ask.
func (a *AskTell) Ask() (*Batch, error) {
	switch {
	case a.Done():
		return nil, ErrFinished
	case a.from < a.to:
		return nil, invalid("Ask was called twice without a Tell in between")
	}
	a.evaluator.x = a.pending()
	a.from, a.to = a.ledger.nextGap(0, a.evaluator.x.Rows)
	b := a.evaluator.present(0, a.from, a.to)
	b.kept = nil
	return b, nil
}

// Tell takes the objective's value for each point of the last Ask, in order.
// Constraint values, if the problem counts any, must be in that Batch by now.
// After an error that wraps [ErrInvalid], the run is as it was.
func (a *AskTell) Tell(values []float64) error {
	if a.from == a.to {
		return invalid("Tell was called without an Ask before it")
	}
	if err := a.evaluator.accept(values, a.from, a.to); err != nil {
		return err
	}
	from, to := a.from, a.to
	a.from, a.to = 0, 0
	guard(&a.end, func() {
		if a.space.Constrained {
			a.evaluator.addViolations(0, from, to)
		}
		a.moveOn()
	}, func() {
		if a.end.reason == Failed {
			a.salvage()
		}
	})
	return a.end.err
}

// moveOn completes the iteration if all of its values are in, and sees whether the run ends.
func (a *AskTell) moveOn() {
	if x := a.pending(); x.Rows > 0 && !slices.Contains(a.ledger.done[:x.Rows], false) {
		a.end.record(a.advance(x))
	}
	if a.end.err == nil {
		a.end.reason = a.stopReason()
	}
	if a.Done() {
		a.end.record(a.saveFinal())
	}
}

// Save writes [Options.Checkpoint] now, for a caller who quits before the run is
// done. Points that are out at the time are asked for again on resuming.
func (a *AskTell) Save() error {
	if a.options.Checkpoint == "" {
		return invalid("there is no Options.Checkpoint to save to")
	}
	if a.Done() {
		return a.end.err // saved as it ended
	}
	return a.save()
}

// Result returns the best point so far. Its Reason is empty until the run has ended.
func (a *AskTell) Result() (Result, error) {
	r, err := a.result(a.end.reason, a.end.err)
	r.X, r.Warnings = slices.Clone(r.X), slices.Clone(r.Warnings)
	return r, err
}
