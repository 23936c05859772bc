package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

// Run carries a plan out. If the context ends or a run fails, it returns the
// error together with the runs that had finished. The results are nil only for
// an invalid plan.
func Run(ctx context.Context, plan Plan) (*Results, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	r := runner{plan: plan, total: len(plan.Problems) * len(plan.Variants) * plan.Runs}
	r.series = make([][]Series, len(plan.Problems))
	for i := range r.series {
		r.series[i] = make([]Series, len(plan.Variants))
	}

	start := time.Now()
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(cmp.Or(plan.Workers, runtime.GOMAXPROCS(0)), r.total) {
		workers.Go(func() {
			for ctx.Err() == nil {
				job := int(next.Add(1) - 1)
				if job >= r.total {
					return
				}
				if err := r.do(ctx, job); err != nil {
					stop(err)
				}
			}
		})
	}
	workers.Wait()

	for _, row := range r.series {
		for _, s := range row {
			r.sortBySeed(s.Trials)
		}
	}
	return &Results{Series: r.series, Elapsed: time.Since(start)}, context.Cause(ctx)
}

type runner struct {
	plan  Plan
	total int

	mu       sync.Mutex
	series   [][]Series
	finished int
}

// do runs the job'th trial. Jobs go by problem, so that an early end leaves whole rows.
func (r *runner) do(ctx context.Context, job int) error {
	cell, variants := job/r.plan.Runs, len(r.plan.Variants)
	problem, variant := r.plan.Problems[cell/variants], r.plan.Variants[cell%variants]
	series := &r.series[cell/variants][cell%variants]

	var tally behaviourTally
	var observe func(*ampo.Progress)
	if r.plan.Behaviour {
		observe = tally.add
	}
	trial, err := r.trial(ctx, problem, variant, r.plan.Seed+uint64(job%r.plan.Runs), observe)
	if err != nil {
		return err
	}
	if r.plan.Behaviour {
		trial.Behaviour = tally.behaviour()
	}
	if last := r.keep(series, trial); !last || !r.plan.Curves {
		return nil
	}

	// A seed fixes a run, so repeating one is cheaper than recording them all.
	r.sortBySeed(series.Trials)
	curve := curveRecorder{minimum: problem.Minimum}
	if _, err := r.trial(ctx, problem, variant, series.medianTrial().Seed, curve.add); err != nil {
		return err
	}
	series.Curve = curve.finish()
	return nil
}

func (r *runner) trial(ctx context.Context, problem Problem, variant Variant, seed uint64, observe func(*ampo.Progress)) (Trial, error) {
	options := variant.options(problem, seed)
	if observe != nil {
		options.MeasureSteps = r.plan.Behaviour
		options.Observer = func(p *ampo.Progress) bool { observe(p); return false }
	}
	var result ampo.Result
	instance, err := problem.New(seed)
	if err == nil {
		result, err = ampo.Minimize(ctx, instance, options)
	}
	if err != nil && (!errors.Is(err, ampo.ErrNoValue) || result.Reason == ampo.Cancelled || result.Reason == ampo.Failed) {
		return Trial{}, fmt.Errorf("%s, %s, seed %d: %w", problem.ID, variant.Name, seed, err)
	}
	return Trial{
		Seed: seed, Error: errorOf(result.F, result.Feasible, problem.Minimum),
		Evals: result.Evals, Elapsed: result.Elapsed,
	}, nil
}

func errorOf(f float64, feasible bool, minimum float64) float64 {
	if !feasible || math.IsNaN(f) {
		return math.Inf(1)
	}
	return f - minimum
}

// keep stores a trial, and reports whether it completes its series.
func (r *runner) keep(series *Series, trial Trial) (last bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	series.Trials = append(series.Trials, trial)
	r.finished++
	if r.plan.Progress != nil {
		r.plan.Progress(r.finished, r.total)
	}
	return len(series.Trials) == r.plan.Runs
}

func (r *runner) sortBySeed(trials []Trial) {
	first := r.plan.Seed // seeds may wrap around
	slices.SortFunc(trials, func(a, b Trial) int { return cmp.Compare(a.Seed-first, b.Seed-first) })
}
