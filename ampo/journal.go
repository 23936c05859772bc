package ampo

import (
	"errors"
	"math"
	"slices"
	"time"

	"github.com/ampo-go/ampo/ampo/internal/history"
)

// openFiles resumes from the checkpoint or creates it, and does the same with the history.
func (e *engine) openFiles() error {
	if e.historyFailed.Store(false); e.options.Checkpoint == "" {
		return e.openHistory(false)
	}
	return e.openCheckpoint()
}

func (e *engine) openHistory(resuming bool) (err error) {
	if e.options.History != "" {
		c := &e.space.Constraints
		shape := history.Shape{Variables: e.space.Dim, Inequalities: c.Inequalities, Equalities: c.Equalities, Negated: e.options.NegateHistory}
		var from *history.Resumption
		if resuming {
			from = e.resumption()
		}
		e.journal, err = history.Open(e.options.History, shape, from)
	}
	return err
}

func (e *engine) resumption() *history.Resumption {
	from := &history.Resumption{Evals: e.evals}
	if x := e.pending(); x.Rows > 0 {
		from.Next = slices.Clone(x.Row(0))
		e.space.Round(from.Next)
	}
	if known := &e.known; e.found() && (known.best < 0 || e.best.Score != known.outcome.Score(known.best)) {
		from.Best = e.best.X[:e.space.Dim]
	}
	return from
}

// close ends the run's use of its files.
func (e *engine) close() error { return errors.Join(e.saveFinal(), e.closeHistory()) }

func (e *engine) closeHistory() error {
	journal := e.journal
	if e.journal = nil; journal == nil {
		return nil
	}
	return journal.Close()
}

// syncHistory comes before a save, so that no checkpoint counts rows that a power cut could lose.
func (e *engine) syncHistory() {
	if e.journal != nil && e.journal.Sync() != nil {
		e.historyFailed.Store(true)
	}
}

// checkRecords returns an error if the run should not go on.
func (e *engine) checkRecords() error {
	if e.hopeless() {
		return e.noValue()
	}
	if e.historyFailed.Load() {
		return e.journal.Close() // calls in flight still refer to it
	}
	return nil
}

// recall fills in the rows that were evaluated after the last save.
func (v *evaluator) recall() {
	l := v.ledger
	for i, done := range l.done[:v.x.Rows] {
		if done {
			continue
		}
		f, failed, ok := v.journal.Recall(v.first+i, v.fill(v.pointOf(0), i), l.ConstraintsAt(i))
		if !ok {
			continue
		}
		if l.F[i], l.done[i], l.patchy = f, true, true; failed {
			l.void(i)
			v.failures.add(v.first+i, nil)
		} else if l.Violation != nil {
			l.Violation[i] = v.space.Constraints.Violation(l.ConstraintsAt(i))
		}
	}
}

// record writes a row, whose time is took unless the objective gave seconds.
func (v *evaluator) record(x []float64, row int, seconds float64, took time.Duration, failure error) {
	if seconds >= 0 && seconds < math.MaxInt32 {
		took = time.Duration(seconds * float64(time.Second))
	}
	// The journal keeps its first error, which ends the run after the batch.
	if v.journal.Record(v.first+row, x, v.ledger.F[row], v.ledger.ConstraintsAt(row), took, failure) != nil {
		v.historyFailed.Store(true)
	}
}
