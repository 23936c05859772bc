package ampo

import (
	"fmt"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// Progress is the state of a run after an iteration. It is valid during the
// call to [Options.Observer] only, and must not be changed.
type Progress struct {
	// Iteration counts from 1.
	Iteration, Evals int
	// MaxEvals is the run's budget, or 0 if it has none.
	MaxEvals int

	// X, F and Feasible describe the best point so far, as in [Result].
	X        []float64
	F        float64
	Feasible bool

	// Improved reports whether this iteration found that point, and Finder which group did.
	Improved bool
	Finder   Group

	// Reset reports whether the reset operation ran.
	Reset bool
	// Groups is indexed by [Group].
	Groups []GroupProgress
}

// Group is one of the cooperating populations.
type Group int

// The groups of the published method. In Adaptive mode, points that are drawn at
// random report as Random, the published main population as Global, CMA-ES and the
// model-based search as Local, the coordinate search as Leader, and DE as Migrating.
const (
	Random    = Group(search.Random)
	Global    = Group(search.Global)
	Local     = Group(search.Local)
	Leader    = Group(search.Leader)
	Migrating = Group(search.Migrating)
)

func (g Group) String() string {
	if g < Random || g > Migrating {
		return fmt.Sprintf("Group(%d)", int(g))
	}
	return [...]string{"random", "global", "local", "leader", "migrating"}[g]
}

// GroupProgress describes one group in one iteration.
type GroupProgress struct {
	// Size is the group's membership after the transformation in Paper mode, and
	// its share of the batch in Adaptive mode.
	Size int
	// Step is the mean absolute step for each coordinate and member (Eq. 15 and
	// 16 of the paper). It is measured for Global and Local in Paper mode, if
	// [Options.MeasureSteps] is set.
	Step float64
}
