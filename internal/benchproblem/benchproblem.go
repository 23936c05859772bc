// Package benchproblem hands a benchmark function to the optimizer. It stands
// between funcs and ampo, so that neither imports the other.
package benchproblem

import (
	"context"
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/soa"
)

// New returns the problem of minimizing f in its box, evaluated in batches.
func New(f *funcs.Function) ampo.Problem {
	return ampo.Problem{
		Name:     name(f),
		Lower:    slices.Clone(f.Lower),
		Upper:    slices.Clone(f.Upper),
		ReadOnly: true,
		Batch: func(_ context.Context, b *ampo.Batch) error {
			f.EvalBatch(b.F, b.X, b.First)
			return nil
		},
	}
}

// name includes a value of f, so that a checkpoint is not resumed with other data or noise.
func name(f *funcs.Function) string {
	corner, value := soa.NewMatrix(1, len(f.Lower)), []float64{0}
	copy(corner.Row(0), f.Lower)
	f.EvalBatch(value, corner, 0)
	return fmt.Sprintf("%s (%v at the lower corner)", f.ID, value[0])
}
