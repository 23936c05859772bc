package ampo

import (
	"encoding"
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/migrants"
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// guestGroup fits a user's MigratingGroup into Paper mode.
type guestGroup struct {
	group  MigratingGroup
	setup  GroupSetup
	space  *search.Space
	random *search.Source
	costs  []float64
}

// newMigrants returns the migrating group for Paper mode.
func newMigrants(group MigratingGroup, space *search.Space, random *search.Source, config paper.Config) paper.Migrants {
	switch group := group.(type) {
	case nil:
		return de.NewClassic(space, random, config.Migrants)
	case *builtInGroup:
		return &nativeGroup{owner: group, random: random, shape: migrants.Shape{
			Lower: space.Lower, Upper: space.Upper, Size: config.Migrants, Iterations: config.Iterations, Constrained: space.Constrained,
		}}
	}
	setup := GroupSetup{Lower: slices.Clone(space.Lower), Upper: slices.Clone(space.Upper),
		Size: config.Migrants, Iterations: config.Iterations}
	return &guestGroup{group: group, setup: setup, space: space, random: random, costs: make([]float64, setup.Size)}
}

func (g *guestGroup) Start() error {
	g.setup.Seed = g.random.Word()
	if err := g.group.Start(g.setup); err != nil {
		return groupFailed(err)
	}
	return nil
}

func groupFailed(err error) error { return fmt.Errorf("starting the migrating group: %w", err) }

func (g *guestGroup) Ask(trials soa.Matrix) {
	g.group.Ask(trials)
	g.space.Box.Clamp(trials)
}

// Tell uses an ε level of 0, because the group may compare costs from different iterations.
func (g *guestGroup) Tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking, _ []float64) {
	ranking.Epsilon = 0
	g.group.Tell(trials, ranking.Costs(g.costs, outcome))
}

type savableGroup interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

func (g *guestGroup) Visit(c *snapshot.Codec) {
	group, ok := g.group.(savableGroup)
	if !ok {
		c.Fail(fmt.Errorf("the migrating group %T cannot be saved", g.group))
		return
	}
	visitMarshalled(c, group)
}

func visitMarshalled(c *snapshot.Codec, group savableGroup) {
	var state []byte
	var err error
	if c.Reading() {
		c.Bytes(&state)
		err = group.UnmarshalBinary(state)
	} else {
		state, err = group.MarshalBinary()
		c.Bytes(&state)
	}
	if err != nil {
		c.Fail(fmt.Errorf("the migrating group's state: %w", err))
	}
}
