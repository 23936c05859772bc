package study

import (
	"cmp"
	"slices"
	"time"

	"github.com/ampo-go/ampo/internal/stats"
)

// Results are the finished runs of a study.
type Results struct {
	// Series is indexed by the plan's problem, and then by its variant.
	Series  [][]Series
	Elapsed time.Duration
}

// Series is the runs of one variant on one problem.
type Series struct {
	// Trials are in the plan's order of seeds. A study that ended early lacks some.
	Trials []Trial
	// Curve follows the median run in at most 400 samples. It needs
	// [Plan.Curves], and every trial of the series.
	Curve []Sample
}

// Trial is one run.
type Trial struct {
	Seed uint64
	// Error is the best value less the problem's minimum, or +Inf if the run
	// found no feasible point with a value.
	Error   float64
	Evals   int
	Elapsed time.Duration
	// Behaviour is nil without [Plan.Behaviour].
	Behaviour *Behaviour
}

// Summary describes the errors of a series. Std divides by N − 1, and is 0 for
// one run. Without runs, the figures are NaN.
type Summary struct {
	N                           int
	Mean, Std, Median, Min, Max float64
}

// Errors returns each trial's error.
func (s Series) Errors() []float64 {
	list := make([]float64, len(s.Trials))
	for i, t := range s.Trials {
		list[i] = t.Error
	}
	return list
}

// Summary describes the errors.
func (s Series) Summary() Summary { return Summary(stats.Summarize(s.Errors())) }

// MeanElapsed is the mean time of a run, or 0 without runs.
func (s Series) MeanElapsed() time.Duration {
	var total time.Duration
	for _, t := range s.Trials {
		total += t.Elapsed
	}
	return total / time.Duration(max(1, len(s.Trials)))
}

func (s Series) medianTrial() Trial {
	sorted := slices.Clone(s.Trials)
	slices.SortStableFunc(sorted, func(a, b Trial) int { return cmp.Compare(a.Error, b.Error) })
	return sorted[(len(sorted)-1)/2]
}
