package ampo

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// NewDE returns Adaptive mode's differential evolution as a migrating group for
// [Params.Migrating]. It sizes its population for the run's budget, and can be saved in a checkpoint.
func NewDE() MigratingGroup { return &deGroup{} }

// NewCMAES returns Adaptive mode's CMA-ES, with restarts, as a migrating group
// for [Params.Migrating]. It needs 4 or more migrants, and can be saved in a checkpoint.
func NewCMAES() MigratingGroup { return &cmaGroup{} }

// groupBase is what the built-in groups keep from one run to the next.
type groupBase struct {
	setup  GroupSetup
	space  *search.Space
	random *search.Source
	// best is the lowest cost of all restarts.
	best float64
}

// prepare reports whether the run has a new shape, for which the group must allocate.
func (g *groupBase) prepare(s GroupSetup, least int) (changed bool, err error) {
	if s.Size < least || s.Iterations < 1 {
		return false, invalid("this group needs at least %d migrants and one iteration", least)
	}
	changed = g.space == nil || s.Size != g.setup.Size || s.Iterations != g.setup.Iterations ||
		!slices.Equal(s.Lower, g.space.Lower) || !slices.Equal(s.Upper, g.space.Upper)
	if changed {
		if err := (&Problem{Lower: s.Lower, Upper: s.Upper}).validateBounds(); err != nil {
			return false, err
		}
		g.space, g.random = search.NewSpace(slices.Clone(s.Lower), slices.Clone(s.Upper)), search.NewSource(len(s.Lower), s.Size)
	}
	g.setup, g.best = s, math.Inf(1)
	g.random.Seed(s.Seed)
	return changed, nil
}

func (g *groupBase) visit(c *snapshot.Codec) {
	g.random.Visit(c)
	c.Float(&g.best)
}

type deGroup struct {
	groupBase
	de      *de.LSRTDE
	left    int
	outcome search.Outcome
}

func (g *deGroup) plannedEvals() int {
	return min(g.setup.Iterations, math.MaxInt/2/g.setup.Size) * g.setup.Size
}

func (g *deGroup) Start(s GroupSetup) error {
	changed, err := g.prepare(s, 1)
	if err != nil {
		return err
	}
	g.left = g.plannedEvals()
	if changed {
		g.de = de.NewLSRTDE(g.space, g.random, g.left, s.Size)
	}
	g.de.Start(g.left)
	return nil
}

func (g *deGroup) Ask(trials soa.Matrix) { g.de.Ask(trials) }

func (g *deGroup) Tell(trials soa.Matrix, costs []float64) {
	g.outcome.F, g.best = costs, min(g.best, slices.Min(costs))
	g.de.Tell(trials, &g.outcome, costs)
	if g.left -= len(costs); g.left <= 0 {
		// A run with only a time limit goes on past its plan.
		g.left = g.plannedEvals()
		g.de.Start(g.left)
	} else if g.de.Finished(g.best) {
		g.de.Start(g.left)
	}
}

func (g *deGroup) state(c *snapshot.Codec) {
	g.visit(c)
	c.Count(&g.left)
	g.de.Visit(c)
}

func (g *deGroup) MarshalBinary() ([]byte, error)    { return snapshot.Encode(g.state) }
func (g *deGroup) UnmarshalBinary(data []byte) error { return snapshot.Decode(data, g.state) }

type cmaGroup struct {
	groupBase
	strategy *cma.Strategy
}

func (g *cmaGroup) Start(s GroupSetup) error {
	changed, err := g.prepare(s, cma.MinSize)
	if err != nil {
		return err
	}
	if changed {
		g.strategy = cma.New(g.space, g.random, s.Size)
	}
	g.strategy.Start(s.Size, nil, cma.GlobalSigma)
	return nil
}

func (g *cmaGroup) Ask(trials soa.Matrix) { g.strategy.Ask(trials) }

func (g *cmaGroup) Tell(_ soa.Matrix, costs []float64) {
	g.best = min(g.best, slices.Min(costs))
	if g.strategy.Tell(costs); g.strategy.Finished(g.best) {
		g.strategy.Start(g.setup.Size, nil, cma.GlobalSigma)
	}
}

func (g *cmaGroup) state(c *snapshot.Codec) {
	g.visit(c)
	g.strategy.Visit(c)
	if g.strategy.Size() != g.setup.Size {
		c.Fail(invalid("the saved group has another size"))
	}
}

func (g *cmaGroup) MarshalBinary() ([]byte, error)    { return snapshot.Encode(g.state) }
func (g *cmaGroup) UnmarshalBinary(data []byte) error { return snapshot.Decode(data, g.state) }

// groupKind names the migrating group in a checkpoint. Users' types may be renamed, so they all count as one.
func groupKind(group MigratingGroup) string {
	switch group.(type) {
	case nil:
		return "published"
	case *deGroup:
		return "DE"
	case *cmaGroup:
		return "CMA-ES"
	}
	return "custom"
}
