package ampo

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
)

// ledger records the evaluations of the pending batch as they come in.
type ledger struct {
	search.Outcome
	done []bool
	// resumed is set while some rows are done from before a checkpoint.
	resumed bool
}

func (l *ledger) reserve(rows, constraints int) {
	if rows > len(l.F) {
		l.Outcome, l.done = search.NewOutcome(rows, constraints), make([]bool, rows)
	}
}

func (l *ledger) clear(rows int) {
	clear(l.done[:rows])
	l.resumed = false
}

// blankUnfinished gives the rows that are not done no value, and counts the others.
func (l *ledger) blankUnfinished(rows int) (done int) {
	for i := range rows {
		if l.done[i] {
			done++
		} else {
			l.F[i] = math.Inf(1)
		}
	}
	return done
}

// nextGap returns the first run of rows in from to to-1 that are not done. It is empty if all are.
func (l *ledger) nextGap(from, to int) (start, end int) {
	if !l.resumed {
		return from, to
	}
	for start = from; start < to && l.done[start]; start++ {
	}
	for end = start; end < to && !l.done[end]; end++ {
	}
	return start, end
}

func (l *ledger) visit(c *snapshot.Codec, rows int) {
	for i := range rows {
		c.Bool(&l.done[i])
		if !l.done[i] {
			continue
		}
		l.resumed = l.resumed || c.Reading()
		if c.Version() > 0 {
			l.VisitRow(c, i)
		} else if c.Float(&l.F[i]); l.Violation != nil {
			// Format version 1 kept only the sum of the misses.
			c.Float(&l.Violation[i])
			search.Forget(l.ConstraintsAt(i))
		}
	}
}

// settle is the one place that decides about NaN: it becomes +Inf, and so ranks
// last. It returns the first row of the best score if that beats best, or else -1.
func settle(o *search.Outcome, best search.Score) int {
	row := -1
	if len(o.Violation) == 0 {
		least := best.F
		if !kernels.AnyBelow(o.F, least) {
			return row
		}
		for i, f := range o.F {
			if f >= least {
				continue
			}
			if math.IsNaN(f) {
				o.F[i] = math.Inf(1)
			} else {
				row, least = i, f
			}
		}
		return row
	}
	for i := range o.F {
		if math.IsNaN(o.F[i]) {
			o.F[i] = math.Inf(1)
		}
		if math.IsNaN(o.Violation[i]) {
			o.Violation[i] = math.Inf(1)
		}
		if score := o.Score(i); score.Beats(best) {
			row, best = i, score
		}
	}
	return row
}
