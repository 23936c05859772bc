package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/portfolio/internal/activeset"
	"github.com/ampo-go/ampo/portfolio/internal/selection"
)

// workPerEval is the number of multiply-adds that each stage of the selection
// may spend for every evaluation in the budget: about a second by default.
const workPerEval = 6000

// Solve finds the portfolio of highest Sharpe ratio. If the context ends first,
// it returns the best portfolio so far together with the context's error.
func Solve(ctx context.Context, problem Problem, opts Options) (Result, error) {
	start := time.Now()
	r, err := newRun(problem, opts)
	if err != nil {
		return Result{}, err
	}
	solve := r.solveExactly
	if opts.NoExact || opts.Mode == ampo.Paper {
		solve = r.searchAlone
	}
	err = solve(ctx)
	if r.result.Weights != nil {
		if unbounded := r.measure(); unbounded != nil {
			return Result{}, unbounded
		}
	}
	r.result.Elapsed = time.Since(start)
	return r.result, err
}

// run is one call of Solve.
type run struct {
	Problem
	Options
	model    *activeset.Model
	selector *selection.Selector
	richest  []float64 // the weights of highest mean return
	result   Result

	searchEvals int
	bestSeen    float64
}

func newRun(problem Problem, opts Options) (*run, error) {
	if err := problem.validate(); err != nil {
		return nil, err
	}
	if opts.MaxEvals < 0 || opts.Workers < 0 {
		return nil, invalidf("the budget (%d) and the number of workers (%d) cannot be negative", opts.MaxEvals, opts.Workers)
	}
	if _, err := ampo.ParseMode(opts.Mode.String()); err != nil {
		return nil, invalidf("%v", err)
	}
	if _, err := kernels.Backend(); err != nil {
		return nil, invalidf("%v", err)
	}
	opts.MaxEvals, opts.Workers = cmp.Or(opts.MaxEvals, DefaultMaxEvals), cmp.Or(opts.Workers, runtime.GOMAXPROCS(0))

	market := problem.Market
	model := activeset.NewModel(market.mean, market.covariance, problem.RiskFree/problem.PeriodsPerYear)
	richest := problem.limits().Richest(model.Mean)
	var excess float64
	for _, leg := range richest {
		excess += float64(leg.Size * model.Excess(leg))
	}
	if excess <= 0 {
		return nil, fmt.Errorf("%w of %s: the highest mean return within the limits is %s a year",
			ErrNoExcessReturn, percent(problem.RiskFree), percent(problem.RiskFree+excess*problem.PeriodsPerYear))
	}
	return &run{
		Problem: problem, Options: opts, model: model, selector: selection.NewSelector(model, problem.limits()),
		richest: selection.Weights(richest, len(market.mean)), result: Result{Bound: math.Inf(1)}, bestSeen: math.Inf(-1),
	}, nil
}

// solveExactly tries ever more general methods until one proves its answer.
func (r *run) solveExactly(ctx context.Context) error {
	n, work := len(r.model.Mean), r.work()
	defer func() {
		r.result.Evals = r.searchEvals + r.selector.Evals()
		if r.selector.Best != nil {
			r.result.Weights = selection.Weights(r.selector.Best, n)
		}
	}()
	r.selector.Observer = r.report

	r.result.Method = ActiveSet
	relaxation, err := r.relax(ctx)
	if relaxation.Attained {
		r.result.Optimal = true
		return nil
	}
	r.selector.Refine(ctx, relaxation.Weights(n), 10*work)
	if err != nil {
		return err
	}

	r.result.Method = BranchAndBound
	if r.result.Optimal = r.selector.Prove(ctx, relaxation, work); r.result.Optimal {
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}

	// The search does not know the best selection so far, so that it may lead to other ones.
	r.result.Method = RefinedSearch
	found, err := r.search(ctx)
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	if found != nil {
		r.selector.Wander(ctx, found, rng, work)
	}
	r.selector.Wander(ctx, selection.Weights(r.selector.Best, n), rng, work)
	return cmp.Or(err, ctx.Err())
}

// searchAlone lets the exact solver judge the search's portfolio, but not change it.
func (r *run) searchAlone(ctx context.Context) (err error) {
	r.result.Method = Search
	r.result.Weights, err = r.search(ctx)
	if r.result.Evals = r.searchEvals; err != nil {
		return err
	}
	relaxation, err := r.relax(ctx)
	if err != nil || !math.IsInf(relaxation.Bound, 1) {
		return err
	}
	if !relaxation.Attained {
		r.selector.Refine(ctx, relaxation.Weights(len(r.model.Mean)), r.work())
	}
	if math.IsInf(r.selector.Sharpe, 1) {
		r.result = Result{}
		return r.Market.unbounded(selection.Weights(r.selector.Best, len(r.model.Mean)))
	}
	return nil
}

// relax records the convex bound. A solver that stalls only leaves it unknown.
func (r *run) relax(ctx context.Context) (selection.Relaxation, error) {
	relaxation, err := r.selector.Relax(ctx)
	r.result.Bound, r.result.BoundAttainable = r.yearly(relaxation.Bound), relaxation.Attained
	if errors.Is(err, activeset.ErrStalled) {
		err = nil
	}
	return relaxation, err
}

func (r *run) work() float64 { return workPerEval * float64(r.MaxEvals) }

func (r *run) yearly(sharpe float64) float64 { return sharpe * math.Sqrt(r.PeriodsPerYear) }

// report takes the ratio for one period of a portfolio within the limits.
func (r *run) report(sharpe float64) {
	if sharpe > r.bestSeen {
		r.bestSeen = sharpe
	}
	if r.Observer != nil && !math.IsInf(r.bestSeen, 0) {
		r.Observer(Progress{
			Evals: r.searchEvals + r.selector.Evals(), Sharpe: r.yearly(r.bestSeen),
			Searched: float64(r.searchEvals) / float64(r.MaxEvals),
		})
	}
}

// measure fills in the result's figures from its weights, or reports that they carry no risk.
func (r *run) measure() error {
	weights := r.result.Weights
	var undiversified float64
	for i, weight := range weights {
		if weight == 0 {
			weights[i] = 0 // not −0
		}
		undiversified += float64(math.Abs(weight) * r.model.Volatility[i])
	}
	variance := r.model.PortfolioVariance(weights)
	mean, _ := kernels.DotAndNorm(weights, r.model.Mean)
	excess := mean - r.model.RiskFree
	if math.IsInf(r.selector.Sharpe, 1) || excess > 0 && activeset.Riskless(variance, undiversified, excess) {
		return r.Market.unbounded(weights)
	}
	r.result.Return, r.result.Volatility = mean*r.PeriodsPerYear, math.Sqrt(variance*r.PeriodsPerYear)
	r.result.Sharpe = r.yearly(excess / math.Sqrt(variance))
	r.result.Bound = max(r.result.Bound, r.result.Sharpe)
	if r.result.Optimal && r.result.BoundAttainable {
		r.result.Bound = r.result.Sharpe // the same portfolio, summed in another order
	}
	return nil
}
