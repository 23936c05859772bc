// Package formula compiles text into a problem whose objective and constraints
// run on the vector kernels, with a point in each lane.
//
// The language is that of the command line's --expr and --constraint, which
// docs/objectives.md describes. The variables are x1 to xn, or the list x:
//
//	(1 - x1)^2 + 100*(x2 - x1^2)^2
//	10*n + sum(x, #^2 - 10*cos(2*pi*#))
package formula

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	language "github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/internal/formulaproblem"
)

// Compile returns the problem of minimizing objective between the bounds, whose
// length is the number of variables. Each constraint is a comparison such as
// "x1 + x2 <= 4" or "x1*x2 == 1", or a family such as "all(x[1:], # >= x1)".
// An error wraps [ampo.ErrInvalid] and points to the fault in the text.
//
// The problem's Batch is safe for concurrent use. It returns an error that names
// the point if a formula fails there, say with an index out of range. The caller
// may go on to set fields such as Integer, and to add constraint functions; one
// that writes to its point also needs ReadOnly cleared.
func Compile(objective string, lower, upper []float64, constraints ...string) (ampo.Problem, error) {
	dim := len(lower)
	if dim == 0 || len(upper) != dim {
		return ampo.Problem{}, fmt.Errorf("%w: each variable needs both bounds, but there are %d lower and %d upper", ampo.ErrInvalid, dim, len(upper))
	}
	f, err := language.Compile(objective, dim)
	if err != nil {
		return ampo.Problem{}, fmt.Errorf("%w: the objective: %w", ampo.ErrInvalid, err)
	}
	compiled, err := formulaproblem.Constraints(constraints, dim)
	if err != nil {
		return ampo.Problem{}, fmt.Errorf("%w: %w", ampo.ErrInvalid, err)
	}
	p := ampo.Problem{
		Lower: slices.Clone(lower), Upper: slices.Clone(upper),
		Name: formulaproblem.Name(formulaproblem.Digest("expr", objective), constraints),
	}
	formulaproblem.SetBatch(&p, language.NewSet(dim, f, compiled))
	return p, nil
}
