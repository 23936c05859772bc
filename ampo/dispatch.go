package ampo

import (
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

// job is one point that is evaluated apart from its batch, with a ledger of its own.
type job struct {
	evaluator
	point   soa.Matrix
	values  ledger
	failure failureTally
	end     ending
}

func (e *engine) newJob() *job {
	j := &job{point: soa.NewMatrix(1, e.space.Dim)}
	j.engine, j.ledger, j.failures = e, &j.values, &j.failure
	j.setUp(1)
	j.values.reserve(1, e.space.Constraints.Count())
	return j
}

// interleaving reports whether points can be taken from beyond the pending batch.
func (e *engine) interleaving() bool { return e.lanes != nil && e.searching }

// take gives j the next point that nobody has, and reports whether there is one.
// Its values are in at once if the history has them.
func (e *engine) take(j *job) bool {
	var x []float64
	var ahead int
	var needsResiduals bool
	if e.interleaving() {
		x, ahead, needsResiduals = e.lanes.Take(e.endsBy - e.evals)
	} else if ahead = e.ledger.handOut(e.pending().Rows); ahead >= 0 {
		x, needsResiduals = e.pending().PaddedRow(ahead), e.needsResiduals()
	}
	if x == nil {
		return false
	}
	if copy(j.point.Data, x); e.saves.restored {
		e.space.Box.Clamp(j.point)
	}
	j.values.clear(1)
	j.failure.reset()
	j.end = ending{}
	j.prepareBatch(&j.point, e.evals+ahead, needsResiduals)
	return true
}

// put takes the values of a job that is done.
func (e *engine) put(j *job) {
	var outcome search.Outcome
	outcome.View(&j.values.Outcome, 0, 1)
	ahead, failed := j.first-e.evals, j.failure.count > 0
	e.failures.blame(j.first, j.failure.cause)
	if e.interleaving() {
		settle(&outcome, search.Worst)
		if e.lanes.Put(ahead, &outcome, failed); e.isEnough(outcome.Score(0)) != "" {
			e.endsBy = min(e.endsBy, j.first+1)
		}
		return
	}
	e.enter(ahead, &outcome, failed)
}

// enter completes a row of the pending batch with the outcome of one point.
func (e *engine) enter(row int, outcome *search.Outcome, failed bool) {
	l := &e.ledger
	if l.SetRow(row, outcome, 0); l.keepsResiduals {
		copy(l.Residuals.Row(row), outcome.Residuals.Data)
	}
	l.done[row], l.patchy = true, true
	e.failures.count += search.Bit(failed)
}

// catchUp completes each iteration whose values are all in. It returns a reason if the run ends.
func (v *evaluator) catchUp() (StopReason, error) {
	isComplete := func(x *soa.Matrix) bool { return x.Rows > 0 && !slices.Contains(v.ledger.done[:x.Rows], false) }
	for {
		if x := v.pending(); isComplete(x) {
			if err := v.advance(x); err != nil {
				return Failed, err
			}
		}
		if reason := v.stopReason(); reason != "" {
			return reason, nil
		}
		x := v.pending()
		v.prepareBatch(x, v.evals, v.needsResiduals())
		if v.interleaving() && !v.ledger.done[0] {
			if _, outcome, failed := v.lanes.Done(0); outcome != nil {
				v.enter(0, outcome, failed)
			}
		}
		if !isComplete(x) {
			return "", nil
		}
	}
}

// salvageAhead counts the evaluations that were made ahead of their turn, in a run that was cut short.
func (e *engine) salvageAhead() {
	for ahead := range e.lanes.Window() {
		x, outcome, failed := e.lanes.Done(ahead)
		if outcome == nil {
			continue
		}
		if outcome.Score(0).Beats(e.best.Score) {
			e.best.Set(x, outcome.Score(0))
			e.space.Round(e.best.X)
		}
		e.evals++
		e.failures.count += search.Bit(failed)
	}
}
