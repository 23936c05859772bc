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

func (e *engine) idleJob() (j *job) {
	if last := len(e.idle) - 1; last >= 0 {
		j, e.idle = e.idle[last], e.idle[:last]
		return j
	}
	j = &job{point: soa.NewMatrix(1, e.space.Dim)}
	j.engine, j.ledger, j.failures = e, &j.values, &j.failure
	j.setUp(1)
	j.values.reserve(1, e.space.Constraints.Count())
	return j
}

// interleaving reports whether points can be taken from beyond the pending batch.
func (e *engine) interleaving() bool { return e.lanes != nil && e.searching }

// take returns a job with the next point that nobody has, or nil if there is none.
// Its values are in at once if the history has them.
func (e *engine) take() *job {
	var x []float64
	var ahead int
	var needsResiduals bool
	if e.interleaving() {
		x, ahead, needsResiduals = e.lanes.Take(e.endsBy - e.evals)
	} else if ahead = e.ledger.handOut(e.pending().Rows); ahead >= 0 {
		x, needsResiduals = e.pending().PaddedRow(ahead), e.needsResiduals()
	}
	if x == nil {
		return nil
	}
	j := e.idleJob()
	if copy(j.point.Data, x); e.saves.restored {
		e.space.Box.Clamp(j.point)
	}
	j.values.clear(1)
	j.failure.reset()
	j.end = ending{}
	j.prepareBatch(&j.point, e.evals+ahead, needsResiduals)
	return j
}

// put takes a job back, with its values if it is done.
func (e *engine) put(j *job) {
	if e.idle = append(e.idle, j); !j.values.done[0] {
		return
	}
	e.landed = true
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

// countAhead adds the evaluations that were made ahead of their turn to a best point and its counters.
func (e *engine) countAhead(best *search.Point, evals, failures *int) {
	for ahead := range e.lanes.Window() {
		if x, outcome, failed := e.lanes.Done(ahead); outcome != nil {
			e.keepBetter(best, x, outcome.Score(0))
			*evals++
			*failures += search.Bit(failed)
		}
	}
}

func (e *engine) keepBetter(best *search.Point, x []float64, score search.Score) {
	if score.Beats(best.Score) {
		best.Set(x, score)
		e.space.Round(best.X)
	}
}

// interimResult is that of a run that goes on. It includes the points that are done but not yet counted.
func (e *engine) interimResult() Result {
	r, _ := e.result("", nil)
	best := search.NewPoint(e.space.Dim)
	best.Set(e.best.X, e.best.Score)
	if e.interleaving() {
		e.countAhead(&best, &r.Evals, &r.Failures)
	} else {
		x := e.pending()
		for i, done := range e.ledger.done[:x.Rows] {
			if done {
				var outcome search.Outcome
				outcome.View(&e.ledger.Outcome, i, i+1)
				settle(&outcome, search.Worst)
				e.keepBetter(&best, x.PaddedRow(i), outcome.Score(0))
				r.Evals++
			}
		}
	}
	e.setBest(&r, &best)
	r.Warnings = slices.Clone(r.Warnings)
	return r
}
