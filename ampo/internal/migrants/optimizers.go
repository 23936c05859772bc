package migrants

import (
	"errors"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// The kinds of group.
var (
	DE    = &Kind{Name: "DE", Least: 1, build: newDE}
	CMAES = &Kind{Name: "CMA-ES", Least: cma.MinSize, build: newCMA}
)

type deOptimizer struct {
	group *Group
	de    *de.LSRTDE
	// left is what is left of the planned evaluations.
	planned, left int
}

func newDE(g *Group) optimizer {
	planned := min(g.Iterations, math.MaxInt/2/g.Size) * g.Size
	return &deOptimizer{group: g, de: de.NewLSRTDE(g.space, g.random, planned, g.Size), planned: planned}
}

func (o *deOptimizer) start() {
	o.left = o.planned
	o.de.Start(o.left)
	o.de.Rerank(search.Ranking{Constrained: o.group.space.Constrained})
}

func (o *deOptimizer) ask(trials soa.Matrix) { o.de.Ask(trials) }

func (o *deOptimizer) tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking) {
	o.de.Tell(trials, outcome, o.de.Ranking().Costs(o.group.costs, outcome))
	if o.left -= trials.Rows; o.left <= 0 {
		// A run with only a time limit goes on past its plan.
		o.left = o.planned
		o.de.Start(o.left)
	} else if o.de.Finished(o.group.best) {
		o.de.Start(o.left)
	}
	if o.de.Settled() {
		o.de.Rerank(ranking)
	}
}

func (o *deOptimizer) visit(c *snapshot.Codec) {
	c.Count(&o.left)
	o.de.Visit(c)
}

type cmaOptimizer struct {
	group    *Group
	strategy *cma.Strategy
}

func newCMA(g *Group) optimizer {
	strategy := cma.New(g.space, g.random, g.Size)
	strategy.AsFirstReleased = true
	return &cmaOptimizer{g, strategy}
}

func (o *cmaOptimizer) start() { o.strategy.Start(o.group.Size, nil, cma.GlobalSigma) }

func (o *cmaOptimizer) ask(trials soa.Matrix) { o.strategy.Ask(trials) }

func (o *cmaOptimizer) tell(_ soa.Matrix, outcome *search.Outcome, ranking search.Ranking) {
	if o.strategy.Tell(ranking.Costs(o.group.costs, outcome)); ranking.Epsilon > 0 {
		o.strategy.Forget()
	}
	if o.strategy.Finished(o.group.best) {
		o.start()
	}
}

func (o *cmaOptimizer) visit(c *snapshot.Codec) {
	if o.strategy.Visit(c); o.strategy.Size() != o.group.Size {
		c.Fail(errors.New("the saved group has another size"))
	}
}
