// Package benchproblem hands a benchmark function to the optimizer. It stands
// between funcs and ampo, so that neither imports the other.
package benchproblem

import (
	"context"
	"slices"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
)

// New returns the problem of minimizing f in its box, evaluated in batches.
// Its name does not cover f's seeds.
func New(f *funcs.Function) ampo.Problem {
	name := f.ID
	if f.Data != "" {
		name += " with " + f.Data + " data"
	}
	return ampo.Problem{
		Name:  name,
		Lower: slices.Clone(f.Lower),
		Upper: slices.Clone(f.Upper),
		Batch: func(_ context.Context, b *ampo.Batch) error {
			f.EvalBatch(b.F, b.X, b.First)
			return nil
		},
	}
}
