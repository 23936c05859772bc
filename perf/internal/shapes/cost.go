// Package shapes measures how the cost of a solve changes with its dimension,
// population, numbers and workers.
package shapes

import (
	"context"
	"runtime"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/benchproblem"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

// usualDim is the dimension wherever another thing varies.
const usualDim = 30

type solve struct {
	problem ampo.Problem
	options ampo.Options
}

func builtIn(name string, dim int, translate bool) (ampo.Problem, error) {
	f, err := funcs.New(name, funcs.Options{Dim: dim, Translate: translate})
	if err != nil {
		return ampo.Problem{}, err
	}
	return benchproblem.New(f), nil
}

// cost is the time for an evaluation, and all the memory that the solve allocated.
type cost struct{ nanos, bytes float64 }

func (s solve) run(seed uint64) (cost, error) {
	s.options.Seed = seed
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	began := time.Now()
	r, err := ampo.Minimize(context.Background(), s.problem, s.options)
	elapsed := time.Since(began)
	runtime.ReadMemStats(&after)
	return cost{float64(elapsed) / float64(r.Evals), float64(after.TotalAlloc - before.TotalAlloc)}, err
}

// measure gives each solve's median over the seeds 1 to rounds. The solves take turns.
func measure(solves []solve, rounds int) ([]cost, error) {
	samples := make([][]cost, len(solves))
	for round := range uint64(rounds) {
		for i, s := range solves {
			c, err := s.run(round + 1)
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], c)
		}
	}
	costs := make([]cost, len(solves))
	for i, sample := range samples {
		costs[i].nanos = sheet.Median(sample, func(c cost) float64 { return c.nanos })
		costs[i].bytes = sheet.Median(sample, func(c cost) float64 { return c.bytes })
	}
	return costs, nil
}

func (c cost) kibibytes() string { return sheet.Count(int(c.bytes+1023) / 1024) }
