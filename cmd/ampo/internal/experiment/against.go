package experiment

import (
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/internal/rivals"
	"github.com/ampo-go/ampo/study"
)

// CheckRivals refuses a set that the study cannot be compared with. Figures on
// the CEC functions are taken to be for the official data, unless forGenerated is set.
func (e *Experiment) CheckRivals(set *rivals.Set, forGenerated bool) error {
	covered := slices.DeleteFunc(slices.Clone(e.Plan.Problems), func(p study.Problem) bool { return !set.Covers(p.ID) })
	if len(covered) == 0 {
		return fmt.Errorf("%s has no figure for any of the functions to be run", set.Source)
	}
	for _, p := range covered {
		if p.Data == Generated && !forGenerated {
			return fmt.Errorf("%s would run on a generated instance, which others' figures say nothing about: "+
				"give the official data with --cec-data, or name the instance that %s is for with --instance", p.ID, set.Source)
		}
	}
	return nil
}

// Against compares a variant with a set.
func (e *Experiment) Against(set *rivals.Set, variant int) rivals.Comparison {
	var samples []rivals.Sample
	for i, row := range e.Results.Series {
		if series := row[variant]; len(series.Trials) > 0 {
			samples = append(samples, rivals.Sample{Function: e.Plan.Problems[i].ID, Errors: series.Errors()})
		}
	}
	return set.Compare(samples, e.Resolution)
}
