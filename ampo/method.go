package ampo

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/adaptive"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
)

// evalsPerDim gives the default budget, the paper's.
const evalsPerDim = 10_000

// newSpace widens each integer variable by half a unit, so that its first and
// last values are as likely as the others.
func newSpace(p *Problem) *search.Space {
	lower, upper := make([]float64, len(p.Lower)), make([]float64, len(p.Lower))
	var integers []int
	for j := range lower {
		lower[j], upper[j] = p.Lower[j], p.Upper[j]
		if !p.isInteger(j) {
			continue
		}
		integers = append(integers, j)
		lower[j], upper[j] = math.Ceil(lower[j]), math.Floor(upper[j])
		if lower[j] < upper[j] {
			lower[j], upper[j] = math.Nextafter(lower[j]-0.5, lower[j]), math.Nextafter(upper[j]+0.5, upper[j])
		}
	}
	space := search.NewSpace(lower, upper)
	space.Integers = integers
	space.Constrained = len(p.Constraints)+len(p.Equalities)+p.BatchConstraints+p.BatchEqualities > 0
	return space
}

// newMethod builds the search for a budget, which is 0 if there is none.
func newMethod(space *search.Space, o *Options, budget int) (search.Method, error) {
	if err := checkBatchSize("points in a batch", o.MinBatch, space.Dim); err != nil {
		return nil, err
	}
	if o.Mode == Paper {
		return newPaper(space, o, budget)
	}
	return search.OnFreeVariables(space, func(free *search.Space) search.Method {
		return adaptive.New(free, budget, o.MinBatch)
	}), nil
}

func newPaper(space *search.Space, o *Options, budget int) (search.Method, error) {
	params := o.params()
	if err := params.validate(); err != nil {
		return nil, err
	}
	size := params.Population
	if size > 0 && size <= maxBatch {
		size = search.RoundUp(size, o.MinBatch)
	}
	if err := checkBatchSize("individuals", size, space.Dim); err != nil {
		return nil, err
	}
	mainSize, err := params.partition(size)
	if err != nil {
		return nil, err
	}
	if budget == 0 {
		budget = evalsPerDim * space.Dim
	}
	config := paper.Config{
		Rules: paper.Rules{
			LeaderToLocal: params.LeaderToLocal, LocalToLocal: params.LocalToLocal, Decay: params.Decay,
			Inertia: params.Inertia, PerCoordinate: params.PerCoordinate, MeasureSteps: o.MeasureSteps,
		},
		MainSize: mainSize, Migrants: size - mainSize, Iterations: (budget-1)/size + 1,
	}
	random := search.NewSource(space.Dim, mainSize)
	if params.Migrating != nil {
		return paper.New(space, random, newGuestGroup(params.Migrating, space, random, config), config), nil
	}
	return paper.New(space, random, de.NewClassic(space, random, config.Migrants), config), nil
}

// partition returns the size of the main population, ⌊N·PR⌋.
func (p *Params) partition(size int) (int, error) {
	migrants := de.MinSize
	if p.Migrating != nil {
		migrants = 1
	}
	// The small term keeps a product such as 100 × 0.57 from falling just short.
	mainSize := func(n int) int { return int(float64(float64(n)*p.PartitionRate) + 1e-9) }
	fits := func(n int) bool { return mainSize(n) >= paper.MinMain && n-mainSize(n) >= migrants }
	if fits(size) {
		return mainSize(size), nil
	}
	for least := 1; least <= maxBatch; least++ {
		if fits(least) {
			return 0, invalid("a population of %d is too small: with PartitionRate %v the minimum is %d, for %d main and %d migrating individuals",
				size, p.PartitionRate, least, paper.MinMain, migrants)
		}
	}
	return 0, invalid("PartitionRate %v leaves no room for a minimum of %d main and %d migrating individuals",
		p.PartitionRate, paper.MinMain, migrants)
}
