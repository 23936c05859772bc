// Package drive evaluates a method's batches without the solver, for tests of a method alone and for the ablation.
package drive

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/soa"
)

// Run is a problem with the record of its evaluations.
type Run struct {
	testproblems.Problem
	Space *search.Space
	// Batch, if set, evaluates the objective in the place of Func.
	Batch func(f []float64, x soa.Matrix, first int)

	Evals int
	Best  search.Point
}

// New returns a run without evaluations.
func New(p testproblems.Problem) *Run {
	constraints := search.Constraints{Inequalities: len(p.Constraints), Equalities: len(p.Equalities), Tolerance: testproblems.EqualityTolerance}
	return &Run{Problem: p, Space: search.NewProblemSpace(p.Lower, p.Upper, p.Integer, constraints), Best: search.NewPoint(p.Dim())}
}

// Points returns a batch of these points.
func (r *Run) Points(points ...[]float64) soa.Matrix {
	x := soa.NewMatrix(len(points), r.Dim())
	for i, point := range points {
		copy(x.Row(i), point)
	}
	return x
}

// Evaluate returns the outcome of a batch, as the solver would give it.
func (r *Run) Evaluate(x soa.Matrix) *search.Outcome {
	outcome, point := search.NewOutcome(x.Rows, r.Space.Constraints.Count()), make([]float64, x.Cols)
	if r.Batch != nil {
		r.Batch(outcome.F, x, r.Evals)
	}
	constraints := slices.Concat(r.Constraints, r.Equalities)
	for i := range x.Rows {
		copy(point, x.Row(i))
		if r.Space.Round(point); r.Batch == nil {
			outcome.F[i] = r.Func(point)
		}
		if outcome.F[i] = lastIfNaN(outcome.F[i]); r.Space.Constrained {
			for k, constraint := range constraints {
				outcome.ConstraintsAt(i)[k] = constraint(point)
			}
			outcome.Violation[i] = lastIfNaN(r.Space.Constraints.Violation(outcome.ConstraintsAt(i)))
		}
		if outcome.Score(i).Beats(r.Best.Score) {
			r.Best.Set(point, outcome.Score(i))
		}
	}
	r.Evals += x.Rows
	outcome.Evals = r.Evals
	return &outcome
}

func lastIfNaN(v float64) float64 {
	if math.IsNaN(v) {
		return math.Inf(1)
	}
	return v
}

// Begin starts a method, from the problem's start point if it has one.
func (r *Run) Begin(method search.Method, seed uint64) error {
	starts := r.Points()
	if r.Start != nil {
		starts = r.Points(r.Start)
	}
	return method.Start(seed, starts, r.Evaluate(starts))
}

// Continue drives a method until it has made that many evaluations in all, or has no point left.
func (r *Run) Continue(method search.Method, evals int) {
	for r.Evals < evals && method.Pending().Rows > 0 {
		method.Advance(r.Evaluate(*method.Pending()), &search.Report{})
	}
}

// Gap is how far the best point's value, without noise, lies above the minimum. It is +Inf if nothing was feasible.
func (r *Run) Gap() float64 {
	if r.Best.Score.Violation > 0 || r.Best.Score == search.Worst {
		return math.Inf(1)
	}
	if r.Clean != nil {
		return r.Clean(r.Best.X[:r.Dim()]) - r.Minimum
	}
	return r.Best.Score.F - r.Minimum
}
