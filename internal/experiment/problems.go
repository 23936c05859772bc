package experiment

import (
	"cmp"
	"slices"

	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/published"
	"github.com/ampo-go/ampo/study"
)

// The values of [study.Problem.Data] for a function that needs data.
const (
	Official  = "official"
	Generated = "generated"
)

// Bird is the one function whose minimum the paper rounds.
const Bird = "F02"

// problems lists each function at each dimension, once. With bothPlaces, each
// is followed by its translation.
func (r recipe) problems(s Settings, bothPlaces bool) ([]study.Problem, error) {
	names, err := r.functionNames(s)
	if err != nil {
		return nil, err
	}
	dims, places := s.Dims, []bool{s.Translate}
	if dims == nil {
		dims = r.dims
	}
	if bothPlaces {
		places = []bool{false, true}
	}
	var problems []study.Problem
	for _, dim := range dims {
		for _, name := range names {
			for _, translate := range places {
				p, err := benchmark(name, funcs.Options{Dim: dim, Translate: translate, CEC: s.CEC, Instance: s.Instance})
				if err != nil {
					return nil, err
				}
				p.Target = r.target(p, s.TargetError)
				if !slices.ContainsFunc(problems, func(q study.Problem) bool {
					return q.ID == p.ID && q.Dim == p.Dim && q.Translated == p.Translated
				}) {
					problems = append(problems, p)
				}
			}
		}
	}
	return problems, nil
}

func (r recipe) functionNames(s Settings) ([]string, error) {
	suite, err := funcs.Suite(cmp.Or(s.Suite, "paper"))
	switch {
	case err != nil:
		return nil, err
	case s.Funcs != nil:
		return s.Funcs, nil
	case s.Suite == "" && r.funcs != nil:
		return r.funcs, nil
	}
	names := make([]string, len(suite))
	for i, info := range suite {
		names[i] = info.ID
	}
	return names, nil
}

// HasFixedDim reports whether the function with that ID ignores the dimension that is asked for.
func HasFixedDim(id string) bool {
	return slices.ContainsFunc(funcs.List(), func(info funcs.Info) bool { return info.ID == id && info.FixedDim != 0 })
}

// benchmark leaves a function of fixed dimension at that dimension.
func benchmark(name string, options funcs.Options) (study.Problem, error) {
	if usual, err := study.Benchmark(name, funcs.Options{}); err == nil && HasFixedDim(usual.ID) {
		options.Dim = usual.Dim
	}
	return study.Benchmark(name, options)
}

func (r recipe) target(p study.Problem, targetError *float64) *float64 {
	switch {
	case targetError != nil:
		return new(p.Minimum + *targetError)
	case !r.stopAtMinimum:
		return nil
	case p.ID == Bird:
		// The paper's runs never reach its rounded minimum, and so spend their budget.
		return new(published.BirdMinimum)
	}
	return new(p.Minimum)
}
