// Package study repeats seeded runs of the optimizer on all cores, and compares
// settings by their errors. The results do not depend on the number of workers.
package study

import (
	"fmt"

	"github.com/ampo-go/ampo/ampo"
)

// maxTrials bounds the memory of a study.
const maxTrials = 10_000_000

// Plan is a study: every variant runs Runs times on every problem.
type Plan struct {
	Problems []Problem
	// Variants are compared with the first of them.
	Variants []Variant
	// Runs must be at least 1, and give at most 10 million trials in all.
	Runs int
	// Seed is the first run's seed; the next has Seed + 1, and so on.
	Seed uint64
	// Workers is the number of runs at once; the default is GOMAXPROCS.
	Workers int

	// Curves fills in [Series.Curve] by repeating each series' median run.
	Curves bool
	// Behaviour fills in [Trial.Behaviour], which slows the runs.
	Behaviour bool

	// Progress is called after each run, from one goroutine at a time.
	Progress func(finished, total int)
}

// Problem is a problem with a known minimum. [Benchmark] gives the built-in ones.
type Problem struct {
	// ID, Name, Dim, Data and Translated describe the problem, and do not affect a run.
	ID, Name   string
	Dim        int
	Data       string
	Translated bool

	// Minimum is subtracted from a run's best value to give its error.
	Minimum float64
	// Target, if set, replaces [ampo.Options.Target].
	Target *float64
	// New returns the problem for the run with that seed. Calls are concurrent,
	// and so are the runs on the problems that they return.
	New func(seed uint64) (ampo.Problem, error)
}

// Variant is a named set of options.
type Variant struct {
	Name string
	// Options get their Seed from the plan. Runs cannot share an Observer, a
	// Checkpoint or a migrating group, so those must be unset.
	Options ampo.Options
	// NewMigrating, if set, makes the migrating group of each run in Paper mode.
	NewMigrating func() ampo.MigratingGroup
}

func (p *Plan) check() error {
	invalid := func(format string, args ...any) error {
		return fmt.Errorf("%w: %s", ampo.ErrInvalid, fmt.Sprintf(format, args...))
	}
	series := len(p.Problems) * len(p.Variants)
	switch {
	case series == 0:
		return invalid("a study needs a problem and a variant")
	case p.Runs < 1:
		return invalid("the number of runs is %d, and must be at least 1", p.Runs)
	case p.Runs > maxTrials/series:
		return invalid("%d runs for each of %d series is over the limit of %d in all", p.Runs, series, maxTrials)
	case p.Workers < 0:
		return invalid("the number of workers is %d, and must not be negative", p.Workers)
	}
	for _, problem := range p.Problems {
		if problem.New == nil {
			return invalid("problem %q has no New", problem.ID)
		}
	}
	for _, v := range p.Variants {
		switch o := v.Options; {
		case o.Observer != nil || o.Checkpoint != "":
			return invalid("variant %q: runs cannot share an Observer or a Checkpoint", v.Name)
		case o.Params != nil && o.Params.Migrating != nil:
			return invalid("variant %q: runs cannot share Params.Migrating; set NewMigrating", v.Name)
		}
		if err := v.check(p.Problems[0], p.Seed); err != nil {
			return fmt.Errorf("%s, %s: %w", p.Problems[0].ID, v.Name, err)
		}
	}
	return nil
}

// check finds a bad option now, and not when the variant's turn comes.
func (v Variant) check(problem Problem, seed uint64) error {
	instance, err := problem.New(seed)
	if err == nil {
		_, err = ampo.NewSolver(instance, v.options(problem, seed))
	}
	return err
}

func (v Variant) options(problem Problem, seed uint64) ampo.Options {
	o := v.Options
	o.Seed = seed
	if problem.Target != nil {
		o.Target = problem.Target
	}
	if v.NewMigrating != nil {
		params := *ampo.DefaultParams()
		if o.Params != nil {
			params = *o.Params
		}
		params.Migrating = v.NewMigrating()
		o.Params = &params
	}
	return o
}
