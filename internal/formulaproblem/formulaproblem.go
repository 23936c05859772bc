// Package formulaproblem hands formulas to the optimizer. It stands between the
// two, so that the compiler does not import the solver.
package formulaproblem

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/formula"
	"github.com/ampo-go/ampo/soa"
)

// Digest names an objective without revealing it: a command line may hold a secret.
// Checkpoints hold these names, so they must not change.
func Digest(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("objective %x", sum[:8])
}

// Name is the name of an objective once these constraints are added.
func Name(objective string, constraints []string) string {
	for _, text := range constraints {
		objective = Digest(objective, text)
	}
	return objective
}

// Constraints compiles the texts in order. An error starts with "constraint number".
func Constraints(texts []string, dim int) (all []formula.Constraint, _ error) {
	for i, text := range texts {
		constraints, err := formula.CompileConstraints(text, dim)
		if err != nil {
			return nil, fmt.Errorf("constraint number %d: %w", i+1, err)
		}
		all = append(all, constraints...)
	}
	return all, nil
}

// SetBatch makes p evaluate the set in batches. If p has a Batch already, that
// gives the objective; it must be cheap, leave the points alone and store no constraints.
func SetBatch(p *ampo.Problem, set *formula.Set) {
	objective := p.Batch
	p.BatchConstraints, p.BatchEqualities = set.Inequalities, set.Equalities
	p.ReadOnly = p.ReadOnly || objective == nil
	p.Batch = func(ctx context.Context, b *ampo.Batch) error {
		if objective != nil {
			if err := objective(ctx, b); err != nil {
				return err
			}
		}
		done, err := set.Eval(ctx, &b.X, &formula.Values{F: b.F, Inequalities: &b.Constraints, Equalities: &b.Equalities})
		if err != nil {
			for i := range done {
				b.Keep(i)
			}
		}
		return err
	}
}

// AddFunctions gives p a function for each value of the constraints, for an
// objective that is slow anyway. One that fails panics with a [*formula.Error].
func AddFunctions(p *ampo.Problem, constraints []formula.Constraint, dim int) {
	if len(constraints) == 0 {
		return
	}
	set := formula.NewSet(dim, nil, constraints)
	points := &sync.Pool{New: func() any {
		return &lastPoint{x: soa.NewMatrix(1, dim), values: formula.Values{
			Inequalities: new(soa.NewMatrix(1, set.Inequalities)), Equalities: new(soa.NewMatrix(1, set.Equalities)),
		}}
	}}
	function := func(equality bool, k int) func([]float64) float64 {
		return func(x []float64) float64 {
			last := points.Get().(*lastPoint)
			defer points.Put(last)
			last.moveTo(x, set)
			if equality {
				return last.values.Equalities.Data[k]
			}
			return last.values.Inequalities.Data[k]
		}
	}
	for k := range set.Inequalities {
		p.Constraints = append(p.Constraints, function(false, k))
	}
	for k := range set.Equalities {
		p.Equalities = append(p.Equalities, function(true, k))
	}
}

// lastPoint spares each function of a set from evaluating all of it again.
type lastPoint struct {
	x      soa.Matrix
	values formula.Values
	known  bool
}

func (l *lastPoint) moveTo(x []float64, set *formula.Set) {
	if l.known && slices.EqualFunc(l.x.Row(0), x, sameBits) {
		return
	}
	copy(l.x.Row(0), x)
	_, err := set.Eval(context.Background(), &l.x, &l.values)
	if l.known = err == nil; err != nil {
		panic(err)
	}
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
