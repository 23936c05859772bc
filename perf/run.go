// Package perf measures how many evaluations a second the optimizer makes on
// this machine, in whole solves of the benchmark functions.
package perf

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/stats"
	"github.com/ampo-go/ampo/perf/internal/affinity"
	"github.com/ampo-go/ampo/perf/internal/host"
)

// Run measures every case. After a round of warm-up the cases take turns, so
// that a disturbance falls on all of them alike.
//
// It switches the back end of the whole process: nothing else may use this
// module meanwhile. An error about c wraps [ampo.ErrInvalid]. After any other,
// the report holds the samples taken so far.
func Run(ctx context.Context, c Config) (report Report, err error) {
	if err := c.complete(); err != nil {
		return Report{}, invalid(err)
	}
	trials, err := c.trials()
	if err != nil {
		return Report{}, err
	}
	if len(c.Pin) > 0 {
		release, refusal := affinity.Pin(c.Pin)
		if refusal != nil {
			return Report{}, invalid(refusal)
		}
		defer func() { err = errors.Join(err, release()) }()
	}
	err = c.sample(ctx, trials)
	report = Report{Version: reportVersion, Machine: Machine(host.Describe()), Pinned: slices.Clone(c.Pin), Results: []Result{}}
	for _, t := range trials {
		if len(t.result.Samples) > 0 {
			t.result.summarize()
			report.Results = append(report.Results, t.result)
		}
	}
	return report, err
}

func (c *Config) sample(ctx context.Context, trials []*trial) error {
	rounds := 1 + c.Repeats
	for round := range rounds {
		for i, t := range trials {
			rate, err := t.measure(ctx, c.SampleTime)
			if err != nil {
				return err
			}
			if warm := round > 0; warm {
				t.result.Samples = append(t.result.Samples, rate)
			}
			if c.Progress != nil {
				c.Progress(round*len(trials)+i+1, rounds*len(trials))
			}
		}
	}
	return nil
}

// trial is a case being measured.
type trial struct {
	solver *ampo.Solver
	kind   backend.Kind
	// seed changes with each solve, lest the branch predictor learn a short one by heart.
	seed   uint64
	result Result
}

// measure returns the evaluations a second over whole solves.
func (t *trial) measure(ctx context.Context, least time.Duration) (float64, error) {
	defer backend.Use(t.kind)()
	evals, start := 0.0, time.Now()
	for {
		t.seed++
		t.solver.SetSeed(t.seed)
		// F10 overflows everywhere in many dimensions, which still takes time.
		r, err := t.solver.Run(ctx)
		if err != nil && !errors.Is(err, ampo.ErrNoValue) {
			return 0, err
		}
		evals += float64(r.Evals)
		if elapsed := time.Since(start); elapsed >= least {
			return evals / elapsed.Seconds(), nil
		}
	}
}

func (r *Result) summarize() {
	sorted := slices.Sorted(slices.Values(r.Samples))
	r.Median = stats.Summarize(sorted).Median
	r.Spread = (stat.Quantile(0.75, stat.Empirical, sorted, nil) - stat.Quantile(0.25, stat.Empirical, sorted, nil)) / r.Median
}
