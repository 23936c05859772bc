package ampo

import (
	"github.com/ampo-go/ampo/ampo/internal/adaptive"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/distinct"
	"github.com/ampo-go/ampo/ampo/internal/interleave"
	"github.com/ampo-go/ampo/ampo/internal/mapping"
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
)

// evalsPerDim gives the default budget, the paper's.
const evalsPerDim = 10_000

// smallProblem is the most variables, constraints and MinBatch for which a single solve allocates late.
const smallProblem = 1000

func (p *Problem) constraints() search.Constraints {
	return search.Constraints{
		Inequalities: p.BatchConstraints + len(p.Constraints), Equalities: p.BatchEqualities + len(p.Equalities), Tolerance: p.EqualityTolerance,
	}
}

// buildMethod builds the search. A lazy one allocates as it goes, which suits a single solve that may end early.
func (e *engine) buildMethod(lazy bool) (err error) {
	space, o := e.space, &e.options
	if err := checkBatchSize("points in a batch", o.MinBatch, space.Dim); err != nil {
		return err
	}
	if o.Mode == Paper {
		e.method, err = newPaper(space, e.problem.Log, o, e.budget)
		return err
	}
	// A large problem gains nothing by waiting, and must be refused at once if its batches are past the limits.
	small := max(space.Dim, space.Constraints.Count(), o.MinBatch) <= smallProblem
	if o.InFlight <= 1 {
		e.method = e.newAdaptive(adaptive.Config{Budget: e.budget, MinBatch: o.MinBatch, Lazy: lazy && small})
		return checkBatchSize("points in a batch", e.method.MaxBatch(), max(space.Constraints.Inequalities, space.Constraints.Equalities))
	}
	layout := interleave.Plan(space, o.InFlight, o.MinBatch, e.budget)
	if err := checkBatchSize("points in flight or waiting their turn", max(layout.Window, layout.Lanes*layout.MinBatch), max(space.Dim, space.Constraints.Count())); err != nil {
		return err
	}
	e.lanes = interleave.New(space, layout, func(lane int, layout interleave.Layout) search.Method {
		return e.newAdaptive(adaptive.Config{Budget: layout.Budget(e.budget), MinBatch: layout.MinBatch, Lazy: true, Lanes: layout.Lanes, Lane: lane})
	})
	e.method = e.lanes
	return nil
}

func (e *engine) newAdaptive(config adaptive.Config) search.Method {
	method := mapping.New(e.space, mapping.Rules{Log: e.problem.Log, DropFixed: true}, func(space *search.Space) search.Method {
		return adaptive.New(space, config)
	})
	return distinct.New(method, e.space, distinct.Config{
		Budget: e.budget, Known: e.known.x.Rows, MinBatch: config.MinBatch, Lazy: config.Lazy, Saved: e.options.Checkpoint != "",
	})
}

func newPaper(space *search.Space, log []bool, o *Options, budget int) (search.Method, error) {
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
	return mapping.New(space, mapping.Rules{Log: log, Starts: mainSize - 1}, func(space *search.Space) search.Method {
		random := search.NewSource(space.Dim, mainSize)
		return paper.New(space, random, newMigrants(params.Migrating, space, random, config), config)
	}), nil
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
