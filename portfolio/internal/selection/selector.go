package selection

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

// Selector keeps the best portfolio within the limits that any of its methods
// has found. Sharpe ratios are for one period, and +Inf for a riskless profit.
type Selector struct {
	// Best holds the legs of that portfolio, and Sharpe its ratio.
	Best   []activeset.Leg
	Sharpe float64
	// Observer, if set, is called with the best ratio as the work goes on.
	Observer func(sharpe float64)

	model        *activeset.Model
	limits       Limits
	fewest, most int
	solver       *activeset.Solver
	fitter       *Fitter
	ranker       ranker
}

// NewSelector takes limits that are possible.
func NewSelector(model *activeset.Model, limits Limits) *Selector {
	s := &Selector{
		Sharpe: math.Inf(-1), model: model, limits: limits,
		solver: activeset.NewSolver(model), fitter: NewFitter(limits, model.Mean),
	}
	s.fewest, s.most = limits.Counts()
	return s
}

// Evals counts the portfolios measured so far.
func (s *Selector) Evals() int { return s.solver.Evals }

// Relaxation is the optimum of the convex problem that is left when any number
// of holdings of any small size is allowed, and both sides of an asset at once.
type Relaxation struct {
	// Bound is its Sharpe ratio, which no portfolio within the limits exceeds. It is +Inf if there is none.
	Bound float64
	// Attained reports that it meets the limits after all, and is the selector's Best.
	Attained bool

	legs   []activeset.Leg
	solved bool
}

// Weights returns the net weights of n assets.
func (r Relaxation) Weights(n int) []float64 { return Weights(r.legs, n) }

// Relax solves the relaxation. After an error it holds the point reached, and no bound.
func (s *Selector) Relax(ctx context.Context) (Relaxation, error) {
	r := Relaxation{Bound: math.Inf(1)}
	for asset := range s.model.Mean {
		for _, side := range s.limits.sides() {
			r.legs = append(r.legs, activeset.Leg{Asset: asset, Side: side, Upper: s.limits.MaxWeight})
		}
	}
	s.solver.Observer = func(sharpe float64) {
		if s.violation(r.legs, nil) < 0 {
			s.offer(r.legs, sharpe)
		}
	}
	sharpe, err := s.solver.Maximize(ctx, r.legs)
	s.solver.Observer = nil
	if err != nil && !errors.Is(err, activeset.ErrUnbounded) {
		return r, err
	}
	r.solved, r.Bound, r.Attained = true, sharpe, s.violation(r.legs, nil) < 0
	if r.Attained {
		s.Sharpe = math.Inf(-1) // the last step may have lost a rounding error, and is still the better point
		s.offer(r.legs, sharpe)
	}
	return r, nil
}

// offer takes a portfolio within the limits.
func (s *Selector) offer(legs []activeset.Leg, sharpe float64) {
	if sharpe > s.Sharpe {
		s.Best, s.Sharpe = withoutEmpty(append(s.Best[:0], legs...)), sharpe
	}
	if s.Observer != nil {
		s.Observer(s.Sharpe)
	}
}

func withoutEmpty(legs []activeset.Leg) []activeset.Leg {
	return slices.DeleteFunc(legs, func(leg activeset.Leg) bool { return leg.Size == 0 })
}

// better reports whether a Sharpe ratio beats another by more than rounding.
func better(sharpe, than float64) bool { return sharpe > than*(1+1e-10) }

// finished reports whether there is no reason to go on, or no more work to spend.
func (s *Selector) finished(ctx context.Context, workLimit float64) bool {
	return s.solver.Work >= workLimit || math.IsInf(s.Sharpe, 1) || ctx.Err() != nil
}
