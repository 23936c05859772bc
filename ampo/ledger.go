package ampo

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// ledger records the evaluations of the pending batch as they come in.
type ledger struct {
	f, violation []float64
	done         []bool
	// resumed is set while some rows are done from before a checkpoint.
	resumed bool
}

func (l *ledger) reserve(rows int, constrained bool) {
	if rows <= len(l.f) {
		return
	}
	l.f, l.done = soa.NewVector(rows), make([]bool, rows)
	if constrained {
		l.violation = make([]float64, rows)
	}
}

func (l *ledger) clear(rows int) {
	clear(l.done[:rows])
	l.resumed = false
}

func (l *ledger) outcome(rows int) search.Outcome {
	return search.Outcome{F: l.f[:rows], Violation: l.violation[:min(rows, len(l.violation))]}
}

// blankUnfinished gives the rows that are not done no value, and counts the others.
func (l *ledger) blankUnfinished(rows int) (done int) {
	for i := range rows {
		if l.done[i] {
			done++
		} else {
			l.f[i] = math.Inf(1)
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
		c.Float(&l.f[i])
		if l.violation != nil {
			c.Float(&l.violation[i])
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
