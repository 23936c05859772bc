// Package experiment plans the paper's studies, and the study of origin bias.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/study"
)

// Kind names a study.
type Kind string

// The studies.
const (
	Comparison  Kind = "comparison"
	Time        Kind = "time"
	Scalability Kind = "scalability"
	Sensitivity Kind = "sensitivity"
	Behaviour   Kind = "behaviour"
	Origin      Kind = "origin"
)

// Settings are what the user chose. Where Funcs, Dims, Variants or Resolution
// is nil, the study has its own.
type Settings struct {
	Funcs []string
	// Suite stands in for Funcs, unless it is empty.
	Suite string
	// OwnFuncsOnly leaves out the functions that the paper does not use in the
	// study, which may leave the plan without a problem.
	OwnFuncsOnly bool

	Dims     []int
	Variants []study.Variant

	Runs, Workers int
	Seed          uint64
	// Evals is each run's budget, and 0 the solver's default.
	Evals int
	// TargetError ends a run once its error is that small.
	TargetError *float64
	// Resolution is that of [study.Series.Compare].
	Resolution *float64

	Translate bool
	CEC       *funcs.CECData
	Instance  uint64
	Curves    bool
}

// Experiment is a study and, after Run, its results.
type Experiment struct {
	Kind       Kind
	Settings   Settings
	Resolution float64
	Plan       study.Plan
	Results    *study.Results
}

// recipe has a study's defaults.
type recipe struct {
	// funcs is nil for the whole paper suite.
	funcs      []string
	dims       []int
	modes      []ampo.Mode
	resolution float64
	// stopAtMinimum ends the runs that can gain no more, which saves time and changes no error.
	stopAtMinimum, curves bool
}

// cecResolution is the error under which the CEC competitions count 0.
const cecResolution = 1e-8

func recipeOf(kind Kind) recipe {
	r := recipe{dims: []int{published.Dim}, modes: []ampo.Mode{ampo.Paper}, resolution: cecResolution}
	switch kind {
	case Comparison:
		r.modes, r.curves = []ampo.Mode{ampo.Adaptive}, true
	case Scalability:
		r.funcs, r.dims, r.stopAtMinimum = rowNames(published.Errors(50)[0]), []int{50, 100, 200}, true
	case Sensitivity:
		r.funcs, r.resolution, r.stopAtMinimum = rowNames(published.Get(Sweeps[0].Table)), 0, true
	case Behaviour:
		r.funcs, r.stopAtMinimum, r.curves = published.Get(published.BehaviourTable).Columns, true, true
	case Origin:
		r.modes, r.stopAtMinimum = []ampo.Mode{ampo.Paper, ampo.Adaptive}, true
	}
	return r
}

func rowNames(table published.Table) []string {
	names := make([]string, len(table.Rows))
	for i, row := range table.Rows {
		names[i] = row.Name
	}
	return names
}

// New plans a study. Every error is a fault in the settings or in the data that they name.
func New(kind Kind, s Settings) (*Experiment, error) {
	r := recipeOf(kind)
	e := &Experiment{Kind: kind, Settings: s, Resolution: r.resolution}
	if s.Resolution != nil {
		e.Resolution = *s.Resolution
	}
	switch {
	case !(e.Resolution >= 0) || math.IsInf(e.Resolution, 0):
		return nil, fmt.Errorf("the resolution is %v, and must be a finite number of at least 0", e.Resolution)
	case s.TargetError != nil && (math.IsNaN(*s.TargetError) || math.IsInf(*s.TargetError, 0)):
		return nil, errors.New("the target error must be a finite number")
	}
	problems, err := r.problems(s, kind == Origin)
	if err != nil {
		return nil, err
	}
	variants, err := r.variants(s, kind)
	if err != nil {
		return nil, err
	}
	e.Plan = study.Plan{
		Problems: problems, Variants: variants, Runs: s.Runs, Seed: s.Seed, Workers: s.Workers,
		Curves: s.Curves && r.curves, Behaviour: kind == Behaviour,
	}
	return e, nil
}

func (r recipe) variants(s Settings, kind Kind) ([]study.Variant, error) {
	variants := slices.Clone(s.Variants)
	if variants == nil {
		variants = ModeVariants(r.modes...)
	}
	if kind == Sensitivity {
		variants = sweepVariants()
	}
	for i := range variants {
		variants[i].Options.MaxEvals = s.Evals
		if slices.ContainsFunc(variants[:i], func(v study.Variant) bool { return v.Name == variants[i].Name }) {
			return nil, fmt.Errorf("%q is given twice", variants[i].Name)
		}
		if kind == Behaviour && variants[i].Options.Mode != ampo.Paper {
			return nil, errors.New("the study of search behaviour is of paper mode")
		}
	}
	return variants, nil
}

// Run carries the study out as [study.Run] does.
func (e *Experiment) Run(ctx context.Context, progress func(finished, total int)) (err error) {
	plan := e.Plan
	plan.Progress = progress
	e.Results, err = study.Run(ctx, plan)
	return err
}

// Skip gives the study results without any run.
func (e *Experiment) Skip() {
	e.Results = &study.Results{}
	for range e.Plan.Problems {
		e.Results.Series = append(e.Results.Series, make([]study.Series, len(e.Plan.Variants)))
	}
}

// Entry is a series with its place in the plan.
type Entry struct {
	Problem study.Problem
	Variant study.Variant
	study.Series
	// Versus compares the series with the first variant's. It is nil for that variant.
	Versus *study.Test
}

// Entries lists the series that have runs.
func (e *Experiment) Entries() []Entry {
	var entries []Entry
	for i, row := range e.Results.Series {
		for j, series := range row {
			if len(series.Trials) == 0 {
				continue
			}
			entry := Entry{Problem: e.Plan.Problems[i], Variant: e.Plan.Variants[j], Series: series}
			if j > 0 && len(row[0].Trials) > 0 {
				entry.Versus = new(series.Compare(row[0], e.Resolution))
			}
			entries = append(entries, entry)
		}
	}
	return entries
}

// Count returns the numbers of finished and of planned runs.
func (e *Experiment) Count() (finished, planned int) {
	for _, row := range e.Results.Series {
		for _, series := range row {
			finished += len(series.Trials)
			planned += e.Plan.Runs
		}
	}
	return finished, planned
}

// AsPublished reports whether the problem is posed as in the paper, so that
// published figures may stand beside ours: it is one of the paper's, is not
// translated or generated, and has the paper's budget. The dimension is left to the caller.
func (e *Experiment) AsPublished(p study.Problem) bool {
	_, inPaper := published.Errors(published.Dim)[0].Figure(p.ID, "AMPO")
	budget := e.Settings.Evals == 0 || e.Settings.Evals == published.EvalsPerDim*p.Dim
	return inPaper && budget && !p.Translated && p.Data != Generated && e.Settings.TargetError == nil
}

// Defaults returns what a study uses where [Settings] are silent. The modes are separated by commas.
func Defaults(kind Kind) (dims []int, modes string, resolution float64) {
	r := recipeOf(kind)
	var names []string
	for _, mode := range r.modes {
		names = append(names, mode.String())
	}
	return r.dims, strings.Join(names, ","), r.resolution
}
