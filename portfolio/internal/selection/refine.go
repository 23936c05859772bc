package selection

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
)

const (
	toleratedLoss = 0.2 // in one round of Wander, as a share of an average holding's worth
	largestKick   = 8   // random moves in one round
	extraMoves    = 30  // moves tried from a portfolio, beyond one for each holding
)

// Refine fits any weights to the limits and improves them one move at a time,
// for at most about that many multiply-adds. Even after the context has ended,
// it leaves a portfolio in Best, provided that one beats the risk-free rate.
func (s *Selector) Refine(ctx context.Context, weights []float64, work float64) {
	s.descend(ctx, s.fitted(weights), make([]bool, len(weights)), s.solver.Work+work)
	if s.Best == nil {
		s.descend(ctx, s.limits.Richest(s.model.Mean), make([]bool, len(weights)), s.solver.Work+work)
	}
}

// Wander is an iterated local search from the weights. Each round makes a few
// random moves and descends, at first without buying back what they sold.
func (s *Selector) Wander(ctx context.Context, weights []float64, rng *rand.Rand, work float64) {
	limit, banned := s.solver.Work+work, make([]bool, len(weights))
	legs, sharpe := s.descend(ctx, s.fitted(weights), banned, limit)
	for !s.finished(ctx, limit) {
		trial, _ := s.descend(ctx, s.kick(legs, banned, rng), banned, limit)
		clear(banned)
		trial, trialSharpe := s.descend(ctx, trial, banned, limit)
		// Taking a slightly worse portfolio lets the search cross between basins.
		if trialSharpe > sharpe*(1-float64(toleratedLoss*rng.Float64()/float64(len(legs)))) {
			legs, sharpe = trial, trialSharpe
		}
	}
}

func (s *Selector) fitted(weights []float64) (legs []activeset.Leg) {
	weights = slices.Clone(weights)
	s.fitter.Fit(weights)
	for asset, weight := range weights {
		if weight != 0 {
			legs = append(legs, s.limits.leg(asset, math.Copysign(1, weight), math.Abs(weight)))
		}
	}
	return legs
}

// kick returns the legs after a few random moves, and bans the assets sold.
func (s *Selector) kick(legs []activeset.Leg, banned []bool, rng *rand.Rand) []activeset.Leg {
	sides := s.limits.sides()
	legs = slices.Clone(legs)
	for range 1 + rng.IntN(min(len(legs), largestKick)) {
		sold := legs[rng.IntN(len(legs))]
		m := move{sell: sold.Asset, buy: rng.IntN(len(banned)), side: sides[rng.IntN(len(sides))], size: sold.Size}
		switch kind := rng.IntN(4); {
		case kind == 0 && len(legs) > s.fewest:
			m.buy = none
		case kind == 1 && len(legs) < s.most:
			m.sell = none
		}
		if moved, fits := s.apply(nil, legs, m); fits {
			if legs = moved; m.sell != none {
				banned[m.sell] = true
			}
		}
	}
	return legs
}

// descend makes improving moves until none of the most promising ones is.
func (s *Selector) descend(ctx context.Context, legs []activeset.Leg, banned []bool, workLimit float64) ([]activeset.Leg, float64) {
	var trial []activeset.Leg
	for {
		sharpe, _ := s.solver.Maximize(ctx, legs)
		s.solver.Work += 1000
		s.offer(legs, sharpe)
		if math.IsInf(sharpe, 0) || s.finished(ctx, workLimit) {
			return legs, sharpe
		}
		aversion, price := s.solver.Multipliers()
		legs = withoutEmpty(legs)
		improved := false
		for _, m := range s.rankMoves(legs, aversion, price, banned, extraMoves+len(legs)) {
			var fits bool
			if trial, fits = s.apply(trial[:0], legs, m); !fits {
				continue
			}
			if trialSharpe, _ := s.solver.Maximize(ctx, trial); better(trialSharpe, sharpe) {
				legs, trial, sharpe, improved = withoutEmpty(trial), legs, trialSharpe, true
			}
			if s.finished(ctx, workLimit) {
				break
			}
		}
		if !improved {
			return legs, sharpe
		}
	}
}
