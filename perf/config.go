package perf

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

// Config says what to measure: every combination of its lists. The zero value works.
type Config struct {
	// Functions are names for [funcs.New]; the default is F06 and F16. The CEC
	// functions use generated data, which costs the same as the official.
	Functions []string
	// Dims default to 10 and 30. A function of a fixed dimension keeps its own.
	Dims []int
	// Modes default to both.
	Modes []ampo.Mode
	// Backends are "go", "avx2" or "avx512". The default is the one that
	// AMPO_BACKEND names, or else all that can run here.
	Backends []string
	// Workers default to 1.
	Workers []int

	// Evals is the budget of a solve; the default is 10,000 for each variable, up to 300,000.
	Evals int
	// Repeats is the number of samples of each case; the default is 7.
	Repeats int
	// SampleTime is the least time that a sample spends on whole solves; the default is 50 ms.
	SampleTime time.Duration
	// Pin lists the CPUs that the process is confined to meanwhile. It needs Linux.
	Pin []int

	// Progress is called after each sample.
	Progress func(done, total int)
}

const (
	maxCases   = 10_000
	maxRepeats = 10_000
)

func invalid(err error) error { return fmt.Errorf("%w: %w", ampo.ErrInvalid, err) }

// distinctOr returns the list without its repeats, or the defaults if it is empty.
func distinctOr[T comparable](list []T, defaults ...T) []T {
	if len(list) == 0 {
		return defaults
	}
	seen := map[T]bool{}
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}

// complete fills in the defaults and checks what neither funcs nor ampo will.
func (c *Config) complete() error {
	c.Functions, c.Dims = distinctOr(c.Functions, "F06", "F16"), distinctOr(c.Dims, 10, 30)
	c.Modes, c.Workers = distinctOr(c.Modes, ampo.Paper, ampo.Adaptive), distinctOr(c.Workers, 1)
	c.Repeats, c.SampleTime = cmp.Or(c.Repeats, 7), cmp.Or(c.SampleTime, 50*time.Millisecond)
	switch {
	case slices.Min(c.Dims) < 1:
		return fmt.Errorf("the dimension %d is not positive", slices.Min(c.Dims))
	case slices.Min(c.Workers) < 1:
		return fmt.Errorf("the worker count %d is not positive", slices.Min(c.Workers))
	case c.Repeats < 0 || c.Repeats > maxRepeats:
		return fmt.Errorf("%d repeats are not from 1 to %d", c.Repeats, maxRepeats)
	case c.SampleTime < 0:
		return fmt.Errorf("the sample time %v is negative", c.SampleTime)
	}
	return nil
}

func (c *Config) backends() ([]backend.Kind, error) {
	var kinds []backend.Kind
	for _, name := range c.Backends {
		kind, err := backend.Parse(name)
		if err != nil {
			return nil, err
		}
		kinds = append(kinds, kind)
	}
	if os.Getenv("AMPO_BACKEND") != "" {
		return distinctOr(kinds, backend.Active), backend.Err
	}
	return distinctOr(kinds, backend.Supported()...), nil
}

func (c *Config) functions() ([]*funcs.Function, error) {
	fixed := map[string]bool{}
	for _, info := range funcs.List() {
		fixed[info.ID] = info.FixedDim != 0
	}
	var list []*funcs.Function
	seen := map[string]bool{}
	for _, name := range c.Functions {
		f, err := funcs.New(name, funcs.Options{})
		if err != nil {
			return nil, err
		}
		if seen[f.ID] {
			continue
		}
		if seen[f.ID] = true; fixed[f.ID] {
			list = append(list, f)
			continue
		}
		for _, dim := range c.Dims {
			if f, err = funcs.New(name, funcs.Options{Dim: dim}); err != nil {
				return nil, err
			}
			list = append(list, f)
		}
	}
	return list, nil
}

// trials makes a solver for each case.
func (c *Config) trials() ([]*trial, error) {
	kinds, err := c.backends()
	if err != nil {
		return nil, invalid(err)
	}
	if n := float64(len(c.Functions)) * float64(len(c.Dims)) * float64(len(c.Workers)) * float64(len(c.Modes)*len(kinds)); n > maxCases {
		return nil, invalid(fmt.Errorf("%.0f cases are more than the limit of %d", n, maxCases))
	}
	functions, err := c.functions()
	if err != nil {
		return nil, invalid(err)
	}
	var trials []*trial
	for _, f := range functions {
		dim := len(f.Lower)
		evals := cmp.Or(c.Evals, 10_000*min(dim, 30))
		for _, mode := range c.Modes {
			for _, workers := range c.Workers {
				solver, err := ampo.NewSolver(benchproblem.New(f), ampo.Options{Mode: mode, MaxEvals: evals, Workers: workers})
				if err != nil {
					return nil, err
				}
				for _, kind := range kinds {
					trials = append(trials, &trial{solver: solver, kind: kind, result: Result{
						Function: f.ID, Dim: dim, Mode: mode.String(), Backend: kind.String(), Workers: workers, Evals: evals,
					}})
				}
			}
		}
	}
	return trials, nil
}
