package ampo

import (
	"sync"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// recycledDim is the most variables for which setting up a search takes long beside a quick solve.
const recycledDim = 16

// spareSolvers lets a [Minimize] use the memory of an earlier one. If the problems have
// the same shape it takes over the method too, which starts afresh in each run and in any box.
var spareSolvers = sync.Pool{New: func() any { return newIdleSolver() }}

// shape is all that a recyclable method depends on.
type shape struct{ dim, inequalities, equalities, budget, minBatch int }

// shape is the zero value if the method depends on more, or is too large to keep.
func (e *engine) shape() shape {
	p, o := &e.problem, &e.options
	c := p.constraints()
	plain := o.Mode == Adaptive && o.Checkpoint == "" && o.InFlight+len(o.Known)+p.ResidualCount+len(p.Integer)+len(p.Log) == 0
	if !plain || len(p.Lower) > recycledDim || max(o.MinBatch, c.Count(), len(o.Start)) > smallProblem || search.HasFixed(p.Lower, p.Upper) {
		return shape{}
	}
	return shape{len(p.Lower), c.Inequalities, c.Equalities, e.budget, o.MinBatch}
}

// recycle ends the solver's life. It keeps nothing that refers to the caller's functions or results.
func (s *Solver) recycle() {
	s.strip()
	s.evaluator.forget()
	spareSolvers.Put(s)
}

// strip leaves the engine with only the memory that the next init can use.
func (e *engine) strip() {
	if shape := e.shape(); shape.dim > 0 {
		*e = engine{spareFor: shape, space: e.space, method: e.method, ledger: e.ledger}
	} else {
		*e = engine{}
	}
}
