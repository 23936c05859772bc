// Package testproblems describes problems with known minima, for tests and measurements. Its
// subpackages hold the collections. None of them imports the solver, so the solver's own tests can
// use them all.
package testproblems

import "math"

// EqualityTolerance is how far from zero an equality may be at a feasible point.
const EqualityTolerance = 1e-4

// Problem is a minimization in a box whose answer is known. Its functions do not modify their argument.
type Problem struct {
	// Name identifies the problem in its collection, and Kind names its family.
	Name, Kind   string
	Lower, Upper []float64
	// Integer marks the variables that take whole values. It is nil if there are none.
	Integer []bool
	// Start is the point that a user would supply, or nil.
	Start []float64
	Func  func([]float64) float64
	// Constraints hold at or below zero, and Equalities within EqualityTolerance of it.
	Constraints, Equalities []func([]float64) float64
	// Minimum is the least value at a feasible point, without noise.
	Minimum float64
	// Tolerance is how far above Minimum a feasible point may be and still solve the problem.
	Tolerance float64
	// Clean is Func without its noise. It is nil unless Func is noisy.
	Clean func([]float64) float64
}

// Dim returns the number of variables.
func (p Problem) Dim() int { return len(p.Lower) }

// Value returns the objective at x without noise.
func (p Problem) Value(x []float64) float64 {
	if p.Clean != nil {
		return p.Clean(x)
	}
	return p.Func(x)
}

// Feasible reports whether x is in the box, is whole where it must be, and meets every constraint.
// A NaN anywhere is infeasible.
func (p Problem) Feasible(x []float64) bool {
	for i, v := range x {
		if !(p.Lower[i] <= v && v <= p.Upper[i]) || p.Integer != nil && p.Integer[i] && v != math.Round(v) {
			return false
		}
	}
	for _, g := range p.Constraints {
		if !(g(x) <= 0) {
			return false
		}
	}
	for _, h := range p.Equalities {
		if !(math.Abs(h(x)) <= EqualityTolerance) {
			return false
		}
	}
	return true
}

// Solved reports whether x is feasible and within Tolerance of Minimum.
func (p Problem) Solved(x []float64) bool {
	return p.Value(x)-p.Minimum <= p.Tolerance && p.Feasible(x)
}
