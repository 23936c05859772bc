package portfolio

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/portfolio/internal/selection"
	"github.com/ampo-go/ampo/soa"
)

// paperFloor stands in for a Sharpe ratio that is not positive, in the paper's cost of 1/Sharpe.
const paperFloor = 1e-10

// search returns the best weights that package ampo finds, or nil if it evaluated none.
func (r *run) search(ctx context.Context) ([]float64, error) {
	o := newObjective(r)
	n := len(r.model.Mean)
	opts := ampo.Options{
		Mode: r.Mode, Seed: r.Seed, MaxEvals: r.MaxEvals, Workers: r.Workers,
		Observer: func(p *ampo.Progress) bool {
			r.searchEvals = p.Evals
			r.report(o.sharpe(p.F))
			return false
		},
	}
	// Where few portfolios beat the risk-free rate, the richest is one that does. But it holds one asset and
	// leaves the others idle, which makes it a poor start if the optimum holds nearly all. It is then kept in reserve.
	inReserve := r.Mode != ampo.Paper && r.Short && !r.limited()
	if r.Mode != ampo.Paper && !inReserve {
		opts.Start = [][]float64{o.encode(r.richest)}
	}
	problem := ampo.Problem{Lower: slices.Repeat([]float64{o.lower}, n), Upper: slices.Repeat([]float64{1}, n), Batch: o.evaluate}
	found, err := ampo.Minimize(ctx, problem, opts)
	if r.searchEvals = found.Evals; found.X == nil {
		return nil, err
	}
	if inReserve && r.richestSharpe() > o.sharpe(found.F) {
		return r.richest, err
	}
	weights := make([]float64, n)
	o.decode(weights, found.X, o.newFitter())
	if !r.limited() {
		_, gross := kernels.DotAndNorm(weights, weights)
		if gross == 0 { // only the paper's floor gives this point a value
			return nil, cmp.Or(err, ampo.ErrNoValue)
		}
		for i := range weights {
			weights[i] /= gross
		}
	}
	return weights, err
}

// richestSharpe is the ratio for one period.
func (r *run) richestSharpe() float64 {
	mean, _ := kernels.DotAndNorm(r.richest, r.model.Mean)
	return (mean - r.model.RiskFree) / math.Sqrt(r.model.PortfolioVariance(r.richest))
}

// objective is the cost of a batch of points. It is safe for concurrent use.
type objective struct {
	*run
	encoding
	variance *kernels.QuadraticForm
	scratch  sync.Pool
}

// objectiveRows is the number of points that are decoded at once.
const objectiveRows = 64

type objectiveScratch struct {
	weights soa.Matrix
	fitter  *selection.Fitter
}

func newObjective(r *run) *objective {
	return &objective{run: r, encoding: newEncoding(r.model, r.Short, r.Mode), variance: r.Market.varianceForm()}
}

// newFitter returns nil if there are no limits to fit.
func (o *objective) newFitter() *selection.Fitter {
	if !o.limited() {
		return nil
	}
	return selection.NewFitter(o.limits(), o.model.Mean)
}

func (o *objective) evaluate(_ context.Context, batch *ampo.Batch) error {
	s, ok := o.scratch.Get().(*objectiveScratch)
	if !ok {
		s = &objectiveScratch{soa.NewMatrix(objectiveRows, batch.X.Cols), o.newFitter()}
	}
	defer o.scratch.Put(s)
	// The margin keeps the search from profiting by rounding errors, in a portfolio of cash that pays the rate.
	rate := o.model.RiskFree + float64(1e-14*math.Abs(o.model.RiskFree))
	for first := 0; first < batch.X.Rows; first += objectiveRows {
		costs := batch.F[first:min(first+objectiveRows, batch.X.Rows)]
		weights := s.weights.Slice(0, len(costs))
		for i := range costs {
			o.decode(weights.Row(i), batch.X.Row(first+i), s.fitter)
		}
		o.variance.Eval(costs, weights)
		for i, variance := range costs {
			// The ratio is the same at any scale, so the weights need no dividing by their sum.
			mean, gross := kernels.DotAndNorm(weights.Row(i), o.model.Mean)
			if ridge := o.model.Ridge; ridge > 0 {
				squares, _ := kernels.DotAndNorm(weights.Row(i), weights.Row(i))
				variance += float64(ridge * squares)
			}
			costs[i] = o.cost((mean - float64(gross*rate)) / math.Sqrt(variance))
		}
	}
	return nil
}

// cost is what to minimize for a Sharpe ratio of one period.
func (o *objective) cost(sharpe float64) float64 {
	switch {
	case o.Mode != ampo.Paper:
		return -sharpe
	case sharpe > 0:
		return 1 / o.yearly(sharpe)
	}
	return 1 / paperFloor
}

// sharpe is the inverse of cost.
func (o *objective) sharpe(cost float64) float64 {
	if o.Mode == ampo.Paper {
		return 1 / o.yearly(cost)
	}
	return -cost
}
