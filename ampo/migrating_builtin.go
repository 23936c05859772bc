package ampo

import (
	"github.com/ampo-go/ampo/ampo/internal/migrants"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// NewDE returns Adaptive mode's differential evolution as a migrating group for
// [Params.Migrating]. It sizes its population for the run's budget, and can be saved in a checkpoint.
func NewDE() MigratingGroup { return &builtInGroup{kind: migrants.DE} }

// NewCMAES returns Adaptive mode's CMA-ES, with restarts, as a migrating group
// for [Params.Migrating]. It needs 4 or more migrants, and can be saved in a checkpoint.
func NewCMAES() MigratingGroup { return &builtInGroup{kind: migrants.CMAES} }

// builtInGroup has the public methods for callers who drive or wrap it. The solver uses the group inside.
type builtInGroup struct {
	kind    *migrants.Kind
	group   *migrants.Group
	outcome search.Outcome
}

// start allocates only for a run of a new shape.
func (b *builtInGroup) start(shape *migrants.Shape, seed uint64) error {
	if shape.Size < b.kind.Least || shape.Iterations < 1 {
		return invalid("this group needs at least %d migrants and one iteration", b.kind.Least)
	}
	if b.group == nil || !b.group.Equal(shape) {
		if err := (&Problem{Lower: shape.Lower, Upper: shape.Upper}).validateBounds(); err != nil {
			return err
		}
		b.group = migrants.New(b.kind, *shape)
	}
	b.group.Start(seed)
	return nil
}

func (b *builtInGroup) Start(s GroupSetup) error {
	return b.start(&migrants.Shape{Lower: s.Lower, Upper: s.Upper, Size: s.Size, Iterations: s.Iterations}, s.Seed)
}

func (b *builtInGroup) Ask(trials soa.Matrix) { b.group.Ask(trials) }

func (b *builtInGroup) Tell(trials soa.Matrix, costs []float64) {
	b.outcome.F = costs
	b.group.Tell(trials, &b.outcome, search.Ranking{}, costs)
}

var errNotStarted = invalid("the group has not been started")

func (b *builtInGroup) MarshalBinary() ([]byte, error) {
	if b.group == nil {
		return nil, errNotStarted
	}
	payload, err := snapshot.Encode(b.group.Visit)
	return snapshot.Seal(payload), err
}

func (b *builtInGroup) UnmarshalBinary(data []byte) (err error) {
	if b.group == nil {
		return errNotStarted
	}
	// Format version 1 had no header here.
	payload := snapshot.Payload{Format: 1, Data: data}
	if snapshot.Sealed(data) {
		if payload, err = snapshot.Open(data); err != nil {
			return err
		}
	}
	return snapshot.Decode(payload, b.group.Visit)
}

// nativeGroup is a built-in group inside Paper mode, where it follows the ε level.
type nativeGroup struct {
	*migrants.Group
	owner  *builtInGroup
	shape  migrants.Shape
	random *search.Source
}

func (n *nativeGroup) Start() error {
	if err := n.owner.start(&n.shape, n.random.Word()); err != nil {
		return groupFailed(err)
	}
	n.Group = n.owner.group
	return nil
}

func (n *nativeGroup) Visit(c *snapshot.Codec) {
	if c.Version() == 0 {
		visitMarshalled(c, n.owner)
	} else {
		n.Group.Visit(c)
	}
}

// groupKind names the migrating group in a checkpoint. Users' types may be renamed, so they all count as one.
func groupKind(group MigratingGroup) string {
	switch group := group.(type) {
	case nil:
		return "published"
	case *builtInGroup:
		return group.kind.Name
	}
	return "custom"
}
