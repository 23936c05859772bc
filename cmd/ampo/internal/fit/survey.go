package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo"
)

// survey gives the library's global search the box around the best minima. Its populations
// need no derivatives, so they cross the steps and plateaus at which descents stop.
func (s *search) survey(ctx context.Context) point {
	const evalsPerParameter = 150
	if !isFinite(s.best.cost) {
		return nowhere
	}
	searched := slices.Collect(s.searched.all())
	complete := func(values []float64) point {
		x := slices.Clone(s.best.x)
		for k, j := range searched {
			x[j] = values[k]
		}
		return s.project(x)
	}
	problem := ampo.Problem{ResidualCount: s.data.rows(), Residuals: func(values, r []float64) {
		if p := complete(values); isFinite(p.cost) {
			s.residuals(r, p.x)
		} else {
			fill(r, math.NaN())
		}
	}}
	slices.SortStableFunc(s.minima, func(p, q point) int { return cmp.Compare(p.cost, q.cost) })
	var start []float64
	for _, j := range searched {
		low, high := s.extent(j)
		problem.Lower, problem.Upper, start = append(problem.Lower, low), append(problem.Upper, high), append(start, s.best.x[j])
	}
	// Whether it was cancelled or found no value, the result holds its best point, if any.
	result, _ := ampo.Minimize(ctx, problem, ampo.Options{Seed: s.word(), MaxEvals: evalsPerParameter * len(searched), Start: [][]float64{start}})
	if result.X == nil {
		return nowhere
	}
	return s.settle(ctx, complete(result.X))
}

// extent is a range around the best value of a parameter that holds its values in most of the lower minima.
func (s *search) extent(j int) (low, high float64) {
	centre := s.best.x[j]
	distances := []float64{1e-3 * math.Abs(centre)}
	for _, p := range s.minima[:len(s.minima)/2] {
		if p.cost > s.best.cost*(1+significant) {
			distances = append(distances, math.Abs(p.x[j]-centre))
		}
	}
	slices.Sort(distances)
	radius := min(2*distances[len(distances)/2], 1e300)
	return s.parameters[j].clamp(centre - radius), s.parameters[j].clamp(centre + radius)
}
