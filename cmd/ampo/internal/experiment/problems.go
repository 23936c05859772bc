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
	ids, err := r.functionIDs(s)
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
		for _, id := range ids {
			dim := cmp.Or(fixedDim(id), dim)
			if slices.ContainsFunc(problems, func(p study.Problem) bool { return p.ID == id && p.Dim == dim }) {
				continue
			}
			for _, translate := range places {
				p, err := study.Benchmark(id, funcs.Options{Dim: dim, Translate: translate, CEC: s.CEC, Instance: s.Instance})
				if err != nil {
					return nil, err
				}
				p.Target = r.target(p, s.TargetError)
				problems = append(problems, p)
			}
		}
	}
	return problems, nil
}

func (r recipe) functionIDs(s Settings) ([]string, error) {
	suite, err := funcs.Suite(cmp.Or(s.Suite, "paper"))
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, name := range s.Funcs {
		f, err := funcs.New(name, funcs.Options{})
		if err != nil {
			return nil, err
		}
		ids = append(ids, f.ID)
	}
	if ids == nil {
		for _, info := range suite {
			ids = append(ids, info.ID)
		}
	}
	if chosen := s.Funcs != nil || s.Suite != ""; r.funcs != nil && (s.OwnFuncsOnly || !chosen) {
		ids = slices.DeleteFunc(ids, func(id string) bool { return !slices.Contains(r.funcs, id) })
	}
	return ids, nil
}

// fixedDim is 0 for a function of any dimension.
func fixedDim(id string) int {
	for _, info := range funcs.List() {
		if info.ID == id {
			return info.FixedDim
		}
	}
	return 0
}

// HasPaperDim reports whether the problem has the dimension of the paper's Tables 2 to 5.
func HasPaperDim(p study.Problem) bool { return p.Dim == cmp.Or(fixedDim(p.ID), published.Dim) }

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
