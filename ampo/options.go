package ampo

import (
	"fmt"
	"strings"
	"time"

	"github.com/ampo-go/ampo/ampo/internal/paper"
)

// Mode is a search method.
type Mode int

const (
	// Adaptive, the default, combines a model-based local search, CMA-ES, DE and other
	// searches with the paper's population, and sets its own parameters.
	Adaptive Mode = iota
	// Paper is the method as published. It is pulled toward the origin.
	Paper
)

func (m Mode) String() string {
	switch m {
	case Adaptive:
		return "adaptive"
	case Paper:
		return "paper"
	}
	return fmt.Sprintf("Mode(%d)", int(m))
}

// ParseMode is the inverse of [Mode.String], in any letter case.
func ParseMode(name string) (Mode, error) {
	for _, m := range []Mode{Adaptive, Paper} {
		if strings.EqualFold(name, m.String()) {
			return m, nil
		}
	}
	return 0, fmt.Errorf("unknown mode %q: use adaptive or paper", name)
}

// Options say how to search and when to stop. The zero value works.
type Options struct {
	Mode Mode

	// Seed fixes the run. Zero is a seed like any other.
	Seed uint64

	// MaxEvals is the most evaluations to make; the search plans for it. The
	// default is 10,000 for each variable, or no limit when TimeLimit is set.
	MaxEvals int

	// TimeLimit ends the run once the calls in flight have returned. It never
	// steers the search.
	TimeLimit time.Duration

	// Target ends the run after the batch in which a feasible value ≤ *Target appears.
	Target *float64

	// StallEvals ends the run after that many evaluations without a better point.
	// Those made while the search tolerates violated constraints do not count.
	StallEvals int

	// Workers is the most goroutines that evaluate at once; the default is 1.
	// Batches that are cheaper to evaluate on one goroutine are not shared.
	// With more than a few workers, set InFlight or MinBatch too.
	Workers int

	// MinBatch rounds every batch up to a multiple of itself, apart from the
	// start points and the last one; in Paper mode it enlarges the
	// population. Set it to the number of workers to keep them all busy. Unlike
	// Workers, it changes the result.
	MinBatch int

	// InFlight keeps about that many evaluations under way in Adaptive mode, from several searches at
	// once, so that a slow call does not idle the others. It is meant for objectives that take
	// milliseconds or more. Each call is then of one point, and Workers defaults to InFlight.
	// Unlike Workers and timing, it changes the result.
	InFlight int

	// SkipFailures counts a point as NaN if Func or Residuals panics on it, or if [Batch.Fail]
	// marks it. A run in which every evaluation fails still ends early, with the first cause.
	SkipFailures bool

	// Known holds evaluations from earlier runs, as [ReadHistory] returns them. They serve as start points
	// without being made or counted again. Those outside the box are left out.
	Known []Evaluation

	// Start holds points inside the box that are evaluated first. Adaptive mode
	// goes on from the best one; in Paper mode the best join the main population.
	Start [][]float64

	// Observer is called after each iteration, and may end the run.
	Observer func(p *Progress) (stop bool)

	// MeasureSteps fills in [GroupProgress.Step], which takes time.
	MeasureSteps bool

	// Checkpoint names a file that the run resumes from if it exists, and that
	// is saved every CheckpointEvery (default one minute) and when the run ends.
	Checkpoint      string
	CheckpointEvery time.Duration

	// Extend lets the budget be larger than that of the checkpoint, whose run then goes on, finished or not.
	Extend bool

	// History names a CSV file that gets a row for each evaluation as it is made. A run that
	// resumes from a checkpoint continues the file, and reuses the values in it.
	History string
	// NegateHistory has that file, and so Known too, hold −F, for a caller who seeks a maximum by negating the objective.
	NegateHistory bool

	// Params are the parameters of Paper mode; nil means [DefaultParams].
	Params *Params
}

// Params are the parameters of [Paper] mode. Start from [DefaultParams].
type Params struct {
	// Population is N, the evaluations in an iteration.
	Population int
	// PartitionRate is PR: ⌊N·PR⌋ individuals form the main population, and the rest migrate.
	PartitionRate float64
	// LeaderToLocal and LocalToLocal are the probabilities that the leader, or a
	// local individual, makes its partner local rather than global.
	LeaderToLocal, LocalToLocal float64
	// Decay is γ, by which a local individual's σ shrinks in each iteration.
	Decay float64
	// Inertia is w, the share of its last step that a global individual keeps.
	Inertia float64

	// PerCoordinate makes the local step draw for each coordinate. The published
	// results need one draw for each individual, the default.
	PerCoordinate bool
	// Migrating is the migrating group; nil means DE/rand/1/bin, as published.
	// A group serves one run at a time.
	Migrating MigratingGroup
}

func (o *Options) params() *Params {
	if o.Params == nil {
		return DefaultParams()
	}
	return o.Params
}

// DefaultParams returns the values in section III-B of the paper.
func DefaultParams() *Params {
	r := paper.Published
	return &Params{Population: 50, PartitionRate: 0.6, LeaderToLocal: r.LeaderToLocal, LocalToLocal: r.LocalToLocal, Decay: r.Decay, Inertia: r.Inertia}
}
