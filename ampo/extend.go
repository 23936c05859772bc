package ampo

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// visitBudget sets savedBudget, and refuses a file whose budget is neither this run's nor one that it extends.
func (e *engine) visitBudget(c *snapshot.Codec) {
	e.savedBudget = e.budget
	if c.Version() > 0 {
		c.Count(&e.savedBudget)
	} else {
		var digest []byte
		var found bool
		c.Bytes(&digest)
		if e.savedBudget, found = budgetOf(digest, e.budget, evalsPerDim*e.space.Dim); !found {
			c.Fail(errors.New("it belongs to another run: its budget differs"))
		}
	}
	larger := e.savedBudget > 0 && (e.budget == 0 || e.budget > e.savedBudget)
	if e.savedBudget != e.budget && (!larger || !e.options.Extend) {
		c.Fail(&BudgetError{Saved: e.savedBudget, Given: e.budget})
	}
}

// budgetOf finds the budget of which format version 1 stored a digest, by trying those that people choose.
func budgetOf(digest []byte, likely ...int) (budget int, found bool) {
	matches := func(budget int) bool {
		sum := sha256.Sum256(binary.LittleEndian.AppendUint64(make([]byte, 0, 8), uint64(budget)))
		return bytes.Equal(digest, sum[:8])
	}
	if len(digest) != 8 {
		return 0, false
	}
	for _, budget := range likely {
		if matches(budget) {
			return budget, true
		}
	}
	// Every number up to a million, and then those of four digits and zeros.
	for step := 1; budget < math.MaxInt/2; budget += step {
		if matches(budget) {
			return budget, true
		}
		if budget >= 1e6 && budget/step >= 1e4 {
			step = budget / 1e3
		}
	}
	return 0, false
}

// savedRows is the size that the pending batch had under the saved budget.
func (e *engine) savedRows() int {
	if e.savedBudget > 0 {
		return min(e.proposed().Rows, e.savedBudget-e.evals)
	}
	return e.proposed().Rows
}

// visitCutBatch keeps the values of a batch that the budget cut short. With a larger budget it is pending again.
func (e *engine) visitCutBatch(c *snapshot.Codec) {
	c.Int(&e.cut, 1, min(e.proposed().Rows, e.evals))
	for i := range e.cut {
		e.ledger.visitRow(c, i)
	}
	if e.budget == e.savedBudget || c.Failed() {
		return
	}
	for i := range e.cut {
		e.ledger.done[i] = true
	}
	e.evals, e.iterations, e.cut, e.ledger.patchy = e.evals-e.cut, max(e.iterations-1, 0), 0, true
}
