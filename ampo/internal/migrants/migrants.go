// Package migrants offers Adaptive mode's DE and CMA-ES, with restarts, as the migrating group of Paper mode.
package migrants

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Shape is what a group allocates for.
type Shape struct {
	Lower, Upper     []float64
	Size, Iterations int
	Constrained      bool
}

// Equal reports whether two shapes are the same.
func (s *Shape) Equal(other *Shape) bool {
	return s.Size == other.Size && s.Iterations == other.Iterations && s.Constrained == other.Constrained &&
		slices.Equal(s.Lower, other.Lower) && slices.Equal(s.Upper, other.Upper)
}

// Kind is one of the optimizers.
type Kind struct {
	// Name stands for it in checkpoints.
	Name string
	// Least is the fewest migrants that it needs.
	Least int
	build func(g *Group) optimizer
}

// optimizer restarts itself when it has finished.
type optimizer interface {
	start()
	ask(trials soa.Matrix)
	tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking)
	visit(c *snapshot.Codec)
}

// Group is a migrating group with random numbers of its own.
type Group struct {
	Shape
	kind      *Kind
	optimizer optimizer
	space     *search.Space
	random    *search.Source
	// best is the lowest cost of all restarts, at an ε level of 0.
	best  float64
	costs []float64
	// told holds the costs alone, for a group that does not see violations.
	told search.Outcome
}

// New returns a group of that kind.
func New(kind *Kind, shape Shape) *Group {
	shape.Lower, shape.Upper = slices.Clone(shape.Lower), slices.Clone(shape.Upper)
	g := &Group{Shape: shape, kind: kind, random: search.NewSource(len(shape.Lower), shape.Size), costs: make([]float64, shape.Size)}
	g.seeViolations(shape.Constrained)
	return g
}

// seeViolations says whether the group follows the ε level. A run from format version 1
// does not, because that release did not, and the run is to end on the same bits.
func (g *Group) seeViolations(see bool) {
	if g.space == nil || g.space.Constrained != see {
		g.space = search.NewSpace(g.Lower, g.Upper)
		g.space.Constrained = see
		g.optimizer = g.kind.build(g)
	}
}

// Start begins a run.
func (g *Group) Start(seed uint64) {
	g.seeViolations(g.Constrained)
	g.random.Seed(seed)
	g.best = math.Inf(1)
	g.optimizer.start()
}

// Ask writes a point into each row of trials.
func (g *Group) Ask(trials soa.Matrix) {
	g.optimizer.ask(trials)
	g.space.Box.Clamp(trials)
}

// Tell takes their outcome, and the ranking that the main population uses.
func (g *Group) Tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking, _ []float64) {
	strict := search.Ranking{Constrained: ranking.Constrained}.Costs(g.costs, outcome)
	g.best = min(g.best, slices.Min(strict))
	if !g.space.Constrained {
		g.told.F = strict
		outcome, ranking = &g.told, search.Ranking{}
	}
	g.optimizer.tell(trials, outcome, ranking)
}

// Visit saves or restores a group that has been started.
func (g *Group) Visit(c *snapshot.Codec) {
	c.Section(g.kind.Name, 1, func(c *snapshot.Codec) {
		see := g.space.Constrained && c.Version() > 0
		if c.Version() > 0 {
			c.Bool(&see)
		}
		g.seeViolations(see && g.Constrained)
		g.random.Visit(c)
		c.Float(&g.best)
		g.optimizer.visit(c)
	})
}
