package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/ampo-go/ampo/perf/internal/trial"
)

// result is one solver's outcomes, in the order of the requests.
type result struct {
	solver
	outcomes []trial.Outcome
}

// cost measures a run along one axis of a data profile.
type cost func(trial.Outcome) float64

func evalsPerVariable(o trial.Outcome) float64 { return float64(o.Evals) / float64(o.Dim) }
func seconds(o trial.Outcome) float64          { return o.Seconds }

// share is the part of the runs that were solved within a limit.
func (r result) share(c cost, limit float64) float64 {
	solved := 0
	for _, o := range r.outcomes {
		if o.Solved && c(o) <= limit {
			solved++
		}
	}
	return float64(solved) / float64(len(r.outcomes))
}

// store is a folder with each solver's latest outcomes on one half.
type store string

func (s store) path(of solver) string { return filepath.Join(string(s), of.key+".json") }

func (s store) save(r result) error {
	data, err := json.Marshal(r.outcomes)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(string(s), 0o777); err != nil {
		return err
	}
	return os.WriteFile(s.path(r.solver), data, 0o666)
}

// load finds a result only if every request is stored, since shares of different runs do not compare.
func (s store) load(of solver, requests []trial.Request) (r result, found bool, err error) {
	data, err := os.ReadFile(s.path(of))
	if errors.Is(err, fs.ErrNotExist) {
		return r, false, nil
	} else if err != nil {
		return r, false, err
	}
	var stored []trial.Outcome
	if err := json.Unmarshal(data, &stored); err != nil {
		return r, false, fmt.Errorf("%s: %w", s.path(of), err)
	}
	r.solver = of
	for _, request := range requests {
		i := slices.IndexFunc(stored, func(o trial.Outcome) bool { return o.Request == request })
		if i < 0 {
			return r, false, nil
		}
		r.outcomes = append(r.outcomes, stored[i])
	}
	return r, true, nil
}
