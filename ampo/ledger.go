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
	search.Outcome
	done []bool
	// patchy is set while some rows were done before the rest: in an earlier call, or before a checkpoint.
	patchy bool
	// keepsResiduals is set if the method needs those of this batch.
	keepsResiduals bool
	// handedOut is the first row that has not been handed out singly.
	handedOut int
}

func (l *ledger) reserve(rows, constraints int) {
	if rows > len(l.F) {
		l.Outcome, l.done = search.NewOutcome(rows, constraints), make([]bool, rows)
	}
}

func (l *ledger) clear(rows int) {
	clear(l.done[:rows])
	l.patchy, l.handedOut = false, 0
}

// keepResiduals makes room for those of a batch, if they are needed.
func (l *ledger) keepResiduals(needed bool, rows, count int) {
	if l.keepsResiduals = needed; needed && rows > l.Residuals.Rows {
		// Room for any batch, where that is little, spares a reused solver from allocating.
		l.Residuals = soa.NewMatrix(max(rows, min(len(l.F), residualsInACall/soa.Pad(count))), count)
	}
}

// handOut returns the next row that is neither done nor handed out, or -1.
func (l *ledger) handOut(rows int) int {
	for l.handedOut < rows {
		if l.handedOut++; !l.done[l.handedOut-1] {
			return l.handedOut - 1
		}
	}
	return -1
}

// void takes a row's values away.
func (l *ledger) void(row int) {
	if l.F[row] = math.NaN(); l.Violation != nil {
		l.Violation[row] = math.NaN()
		search.Forget(l.ConstraintsAt(row))
	}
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
	if !l.patchy {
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
		l.patchy = l.patchy || c.Reading()
		if c.Version() > 0 {
			l.visitRow(c, i)
		} else if c.Float(&l.F[i]); l.Violation != nil {
			// Format version 1 kept only the sum of the misses.
			c.Float(&l.Violation[i])
			search.Forget(l.ConstraintsAt(i))
		}
	}
}

func (l *ledger) visitRow(c *snapshot.Codec, row int) {
	if l.VisitRow(c, row); l.keepsResiduals {
		c.Floats(l.Residuals.Row(row))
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
