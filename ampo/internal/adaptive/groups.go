package adaptive

import (
	"errors"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sweep"
	"github.com/ampo-go/ampo/soa"
)

// localGroup is CMA-ES.
type localGroup struct {
	*shared
	strategy *cma.Strategy
	epsilon  search.EpsilonLevel
	// fromLeader marks a run that starts at the leader, and so needs no ε level.
	fromLeader bool
	// life is the number of generations that the ε level is planned for.
	life int
	// rival is the leader when the run began.
	rival search.Point
}

func (g *localGroup) start(size int, centre []float64, sigma float64, allowed int) {
	g.life = max(min(allowed/size, 100+20*g.space.Dim), 1)
	g.strategy.Start(size, centre, sigma)
	g.epsilon, g.fromLeader = search.EpsilonLevel{}, centre != nil
	g.rival.Set(g.leader.X, g.leader.Score)
}

// sameBasin reports whether the leader is where it was when the run began, or as good as an equal place.
func (g *localGroup) sameBasin() bool {
	return g.space.Distance(g.leader.X, g.rival.X) < 0.01 || search.Level(g.toBeat(), g.strict.Cost(g.rival.Score))
}

func (g *localGroup) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, g.strategy.Size())
	g.strategy.Ask(x)
	return x
}

func (g *localGroup) tell(_ soa.Matrix, outcome *search.Outcome) bool {
	ranking, generation := g.strict, g.strategy.Generation()
	if ranking.Constrained && !g.fromLeader {
		if generation == 0 {
			g.epsilon.Start(outcome)
		}
		ranking.Epsilon = g.epsilon.At(float64(generation) / float64(g.life))
	}
	g.strategy.Tell(ranking.Costs(g.costs, outcome))
	if g.lenient = ranking.Epsilon > 0; g.lenient {
		g.strategy.Forget()
	}
	return g.strategy.Finished(g.toBeat())
}

func (g *localGroup) visit(c *snapshot.Codec) int {
	g.strategy.Visit(c)
	g.epsilon.Visit(c)
	c.Bool(&g.fromLeader)
	c.Int(&g.life, 1, math.MaxInt)
	g.rival.Visit(c)
	return g.strategy.Size()
}

func (*localGroup) kind() search.Group { return search.Local }

// migrantBatch is the most trials that the DE makes before it hears of any.
const migrantBatch = 64

// migratingGroup is the DE. As in the paper, it never hears from the others.
type migratingGroup struct {
	*shared
	de      *de.LSRTDE
	epsilon search.EpsilonLevel
}

func (g *migratingGroup) start(budget int) {
	g.de.Start(budget)
	g.de.Rerank(g.strict)
}

func (g *migratingGroup) batchSize() int {
	return g.whole(min(soa.Pad(g.de.Size()/2), migrantBatch))
}

func (g *migratingGroup) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, g.batchSize())
	g.de.Ask(x)
	return x
}

func (g *migratingGroup) tell(x soa.Matrix, outcome *search.Outcome) bool {
	if g.strict.Constrained && g.de.Progress() == 0 {
		g.epsilon.Start(outcome)
	}
	g.de.Tell(x, outcome, g.de.Ranking().Costs(g.costs, outcome))
	if g.strict.Constrained && g.de.Settled() {
		g.de.Rerank(search.Ranking{Constrained: true, Epsilon: g.epsilon.At(g.de.Progress())})
	}
	g.lenient = g.de.Ranking().Epsilon > 0
	return g.de.Finished(g.toBeat())
}

func (g *migratingGroup) visit(c *snapshot.Codec) int {
	g.de.Visit(c)
	g.epsilon.Visit(c)
	return g.batchSize()
}

func (*migratingGroup) kind() search.Group { return search.Migrating }

// jumpCredit is what finding a better basin earns, in half lines.
const jumpCredit = 8

// lineGroup is the coordinate search. It runs on credit, which gains top up.
type lineGroup struct {
	*shared
	sweep *sweep.Sweep
	// credit is in half lines, and never more than a sweep of every coordinate.
	credit int
	jumped bool
}

func (g *lineGroup) start(lines int) {
	g.credit, g.jumped = 2*lines, false
	g.sweep.Restart()
}

func (g *lineGroup) ask(room soa.Matrix) soa.Matrix { return g.sweep.Ask(room) }

func (g *lineGroup) tell(_ soa.Matrix, outcome *search.Outcome) bool {
	result := g.sweep.Tell(g.strict.Costs(g.costs, outcome))
	g.jumped = g.jumped || result == sweep.NewBasin
	earned := [...]int{sweep.NoImprovement: -2, sweep.SameBasin: -1, sweep.NewBasin: jumpCredit}[result]
	g.credit = min(g.credit+earned, 2*g.space.Dim)
	return g.credit <= 0
}

// visit leaves out the sweep, whose place is kept between turns too.
func (g *lineGroup) visit(c *snapshot.Codec) int {
	c.Count(&g.credit)
	c.Bool(&g.jumped)
	if g.sweep.Size() == 0 {
		c.Fail(errors.New("its pending batch is empty"))
	}
	return g.sweep.Size()
}

func (*lineGroup) kind() search.Group { return search.Leader }

// The published main population, at its published settings.
const publishedSize = 30

var publishedRules = paper.Rules{LeaderToLocal: 0.8, LocalToLocal: 0.8, Decay: 0.9, Inertia: 0.1}

// publishedPatience is how many iterations it may go without finding a new leader.
const publishedPatience = 20

// publishedGroup is the paper's main population, led by the leader. It earns its
// keep where the optimum lies toward the origin, or variables shrink together.
type publishedGroup struct {
	*shared
	main *paper.Main
	idle int
	cost float64
}

func (g *publishedGroup) start() {
	g.main.Start()
	copy(g.main.X.Data, g.leader.X)
	g.idle, g.cost = 0, g.toBeat()
}

func (g *publishedGroup) ask(soa.Matrix) soa.Matrix { return g.main.X }

func (g *publishedGroup) tell(_ soa.Matrix, outcome *search.Outcome) bool {
	g.main.Select(outcome, g.strict, g.strict.Costs(g.costs, outcome))
	g.main.Transform()
	g.main.Update(&search.Report{})
	g.main.Reset()
	if g.idle++; !search.Level(g.toBeat(), g.cost) {
		g.idle, g.cost = 0, g.toBeat()
	}
	return g.idle >= publishedPatience
}

func (g *publishedGroup) visit(c *snapshot.Codec) int {
	g.main.Visit(c)
	c.Count(&g.idle)
	c.Float(&g.cost)
	return g.main.X.Rows
}

func (*publishedGroup) kind() search.Group { return search.Global }
