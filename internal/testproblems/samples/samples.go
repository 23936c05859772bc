// Package samples holds small problems of the kinds that users bring: fits in boxes far wider than
// their answers, smooth constrained problems, and single variables with very few evaluations.
//
// Products are rounded before they are added, so each function has the same bits in every build.
package samples

import (
	"slices"

	"github.com/ampo-go/ampo/internal/testproblems"
)

// Sample is a problem together with the evaluations that its user would allow.
type Sample struct {
	testproblems.Problem
	// Budget is the number of evaluations, or 0 for the solver's default.
	Budget int
}

// All returns every sample. The caller may change what it gets.
func All() []Sample {
	return slices.Concat(decays(), growths(), diodes(), constrained(), oneVariable())
}
