// Package cec2006 holds the constrained problems g01 to g24 of Liang, Runarsson, Mezura-Montes,
// Clerc, Suganthan, Coello Coello and Deb, "Problem Definitions and Evaluation Criteria for the
// CEC 2006 Special Session on Constrained Real-Parameter Optimization" (2006).
//
// The report's x₁ is x[0] here. Each Minimum is the value at the best known point, which uses the
// whole tolerance of any equalities. No feasible point of g20 is known. The boxes are closed, so
// g02, g08, g14 and g20 can give NaN or an infinity where variables are 0.
//
// The compiler may fuse products and sums, so the last bits can differ between builds.
package cec2006

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/internal/testproblems"
)

type (
	problem  = testproblems.Problem
	function = func(x []float64) float64
)

// All returns g01 to g24 in order, with the report's tolerance for success.
func All() []testproblems.Problem {
	all := []problem{
		g01(), g02(), g03(), g04(), g05(), g06(), g07(), g08(), g09(), g10(), g11(), g12(),
		g13(), g14(), g15(), g16(), g17(), g18(), g19(), g20(), g21(), g22(), g23(), g24(),
	}
	for i := range all {
		all[i].Name, all[i].Kind, all[i].Tolerance = fmt.Sprintf("g%02d", i+1), "constrained", 1e-4
	}
	return all
}

// between returns the constraints f ≤ high and low ≤ f.
func between(low float64, f function, high float64) (atMost, atLeast function) {
	return func(x []float64) float64 { return f(x) - high }, func(x []float64) float64 { return low - f(x) }
}

func repeat(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

func first(x []float64) float64 { return x[0] }

func sq(v float64) float64 { return v * v }

func cube(v float64) float64 { return v * v * v }

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

func product(x []float64) float64 {
	total := 1.0
	for _, v := range x {
		total *= v
	}
	return total
}

func dot(a, b []float64) (total float64) {
	for i, v := range a {
		total += v * b[i]
	}
	return total
}
