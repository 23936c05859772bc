package ampo

import (
	"sync"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// recycledDim is the most variables for which setting up a search takes long beside a quick solve.
const recycledDim = 16

// spares lets a [Minimize] use the memory of an earlier one of the same shape, in any box.
// A method starts afresh in each run, and refers to nothing of the caller's.
var spares sync.Pool

type spare struct {
	space            *search.Space
	method           search.Method
	ledger           ledger
	budget, minBatch int
}

// recyclable reports whether the method depends on the problem's shape alone.
func (e *engine) recyclable() bool {
	p, o := &e.problem, &e.options
	if o.Mode != Adaptive || o.Checkpoint != "" || len(p.Lower) > recycledDim || o.MinBatch > smallProblem || len(p.Integer)+len(p.Log) > 0 {
		return false
	}
	for j, lower := range p.Lower {
		if lower == p.Upper[j] {
			return false
		}
	}
	return true
}

// reuse reports whether it found a spare method for the problem.
func (e *engine) reuse() bool {
	if !e.recyclable() {
		return false
	}
	p := &e.problem
	s, ok := spares.Get().(*spare)
	if !ok || s.budget != e.budget || s.minBatch != e.options.MinBatch || s.space.Dim != len(p.Lower) || s.space.Constraints != p.constraints() {
		return false
	}
	s.space.Move(p.Lower, p.Upper)
	e.spare, e.space, e.method, e.ledger = s, s.space, s.method, s.ledger
	return true
}

// recycle ends the engine's life.
func (e *engine) recycle() {
	if !e.recyclable() {
		return
	}
	if e.spare == nil {
		e.spare = new(spare)
	}
	*e.spare = spare{e.space, e.method, e.ledger, e.budget, e.options.MinBatch}
	spares.Put(e.spare)
}
