package ampo

import (
	"context"
	"errors"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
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
	// out holds the points that are out singly, by their IDs.
	out map[int]*job
	// IDs go on across restarts, so that a late value is never taken for that of a new point.
	firstID, nextRunsID int
	end                 ending
}

// NewAskTell starts a run, or resumes it from [Options.Checkpoint]. The
// problem's Func, Residuals and Batch are not used, and neither is [Options.Workers].
func NewAskTell(p Problem, o Options) (*AskTell, error) {
	a := new(AskTell)
	if err := a.open(p, o); err != nil {
		return nil, err
	}
	return a, a.end.err
}

func (a *AskTell) open(p Problem, o Options) error {
	if a.evaluator == nil {
		a.evaluator, a.out = newEvaluator(&a.engine), map[int]*job{}
	}
	p.Func, p.Residuals, p.Batch = nil, nil, nil
	if err := a.init(p, o, true); err != nil {
		return err
	}
	a.evaluator.setUp(1)
	if err := a.begin(); err != nil {
		return errors.Join(err, a.closeHistory())
	}
	a.moveOn()
	return nil
}

// Reuse stops the run and is then [NewAskTell] in the same memory, which is several times faster if
// both problems are small and have one shape. After an error, only another Reuse begins a run.
func (a *AskTell) Reuse(p Problem, o Options) error {
	var err error
	if a.evaluator != nil {
		err = a.Stop()
		a.evaluator.forget()
	}
	if a.end.err != nil {
		a.engine = engine{}
	}
	a.strip()
	clear(a.out)
	a.from, a.to, a.firstID, a.nextRunsID, a.end = 0, 0, 0, 0, ending{}
	if err == nil {
		err = a.open(p, o)
	}
	if err != nil {
		a.engine, a.end = engine{best: search.Point{Score: search.Worst}}, ending{Failed, err}
	}
	return a.end.err
}

// Restart begins a new run in the same memory, with another seed and other start points. Points that are out are
// forgotten. It refuses a run with a checkpoint or a history, which belong to one run.
func (a *AskTell) Restart(seed uint64, start ...[]float64) error {
	if a.method == nil {
		return a.end.err // of Reuse
	}
	if a.options.Checkpoint != "" || a.options.History != "" {
		return invalid("a run with a checkpoint or a history cannot be restarted")
	}
	if err := a.setStart(start); err != nil {
		return err
	}
	clear(a.out)
	a.options.Seed, a.from, a.to, a.firstID, a.end = seed, 0, 0, a.nextRunsID, ending{}
	a.step(func() { a.end.record(a.begin()) })
	return a.end.err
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
	case len(a.out) > 0:
		return nil, invalid("a batch was asked for while single points are out")
	}
	v := a.evaluator
	a.from, a.to = a.ledger.nextGap(0, v.x.Rows)
	if a.to-a.from > v.rowsInACall {
		a.to, a.ledger.patchy = a.from+v.rowsInACall, true
	}
	return v.lend(a.from, a.to), nil
}

// Tell takes the objective's value for each point of the last Ask, in order. Constraint values and
// residuals, if the problem counts any, must be in that Batch by now; with residuals, pass its F as it is.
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
	a.step(func() { a.evaluator.completeLent(from, to) })
	return a.end.err
}

// AskOne returns a Batch of one point, with its ID. Any number may be out at once, and each is valid until
// [AskTell.TellOne] takes it. The Batch is nil if there is no point until another has been told.
//
// With [Options.InFlight] there are usually that many points to be had. Without it, they are those of one Ask.
func (a *AskTell) AskOne() (id int, b *Batch, err error) {
	if a.from < a.to {
		return -1, nil, invalid("a single point was asked for while a batch is out")
	}
	for !a.Done() {
		j := a.take()
		if j == nil {
			return -1, nil, nil
		}
		if !j.values.done[0] {
			id = a.firstID + j.first
			a.out[id], a.nextRunsID = j, max(a.nextRunsID, id+1)
			return id, j.lend(0, 1), nil
		}
		a.step(func() { a.put(j) })
	}
	return -1, nil, ErrFinished
}

// TellOne is [AskTell.Tell] for a point from AskOne. Points may be told in any order, with the same result.
// One that is told after the run has ended, or has been restarted, changes nothing.
func (a *AskTell) TellOne(id int, value float64) error {
	j := a.out[id]
	if j == nil && (id < 0 || id >= a.firstID) {
		return invalid("no point with the ID %d is out", id)
	}
	if delete(a.out, id); j == nil || a.Done() {
		return nil
	}
	j.values.F[0], j.values.done[0] = value, true
	a.step(func() {
		j.completeLent(0, 1)
		a.put(j)
	})
	return a.end.err
}

// lend presents rows to a caller whose values count only once they are told.
func (v *evaluator) lend(from, to int) *Batch {
	b := v.present(0, from, to)
	v.kept = append(v.kept[:0], make([]bool, to-from)...)
	b.kept = v.kept
	return b
}

func (v *evaluator) completeLent(from, to int) {
	if v.space.Constrained || v.extras {
		v.complete(0, from, to)
	}
}

// step makes a change, in which the caller's functions may panic, and moves on.
func (a *AskTell) step(change func()) {
	guard(&a.end, func() {
		change()
		a.moveOn()
	}, func() {
		if a.Done() {
			a.end.record(a.closeHistory()) // still open only after a panic
			a.salvage(a.end.reason)
		}
	})
}

// moveOn completes each iteration whose values are all in, and sees whether the run ends.
func (a *AskTell) moveOn() {
	if !a.Done() {
		a.end.reason, a.end.err = a.evaluator.catchUp()
	}
	if a.Done() {
		a.end.record(a.close())
	}
}

// Stop ends the run as [Cancelled], saves its checkpoint and closes its history. Rows of the last
// Ask that were marked by [Batch.Keep] or [Batch.Fail] still count. It does nothing once the run is done.
func (a *AskTell) Stop() error {
	if a.Done() {
		return nil
	}
	from, to := a.from, a.to
	a.from, a.to = 0, 0
	a.step(func() {
		if from < to {
			copy(a.ledger.done[from:to], a.evaluator.kept)
			a.evaluator.completeLent(from, to)
		}
		a.end.reason = Cancelled
	})
	return a.end.err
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
	if !a.Done() {
		return a.interimResult(), nil
	}
	r, err := a.result(a.end.reason, a.end.err)
	if r.Reason == Cancelled {
		err = context.Canceled
	}
	r.X, r.Warnings = slices.Clone(r.X), slices.Clone(r.Warnings)
	return r, err
}
