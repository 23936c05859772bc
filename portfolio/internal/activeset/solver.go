package activeset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Limits on a leg's gain, relative to the terms that it is a sum of. What a
// gain left over costs the ratio is of the order of its square.
const (
	settledGain  = 1e-12 // a free leg is where it belongs
	enteringGain = 1e-9  // a leg leaves its bound
	stalledGain  = 1e-6  // a free leg is out of place, though steps no longer help
)

// Solver is a primal active-set method. Each step takes the Newton direction
// among the free legs as far as the ratio rises or a bound allows, so it holds
// a valid and ever better portfolio throughout.
type Solver struct {
	// Work estimates the multiply-adds spent so far. Unlike a clock, it is the same on every run.
	Work float64
	// Evals counts the portfolios measured so far.
	Evals int
	// Observer, if set, hears the Sharpe ratio before each step.
	Observer func(sharpe float64)

	model *Model
	legs  []Leg

	// By leg: its excess return, its covariance with the portfolio, and what the
	// portfolio gains by moving a unit of size to it from the free legs.
	excess, exposure, gain, relativeGain []float64
	isFree                               []bool

	// The portfolio's moments, and excess over variance.
	mean, variance, undiversified, aversion float64

	// factor is that of the free legs' covariance plus a constant. The constant
	// does not act on directions that keep the total, and lets cash be free.
	free   []int
	factor Cholesky
	// crowd stands in for factor from the time that the free legs are too many for it.
	crowd   woodbury
	crowded bool

	byAsset, direction, ones, toRisk, entries []float64
	candidates                                []int
	held                                      []Leg
}

// NewSolver returns a solver that reuses its memory from call to call.
func NewSolver(model *Model) *Solver {
	return &Solver{model: model, byAsset: make([]float64, len(model.Mean))}
}

// Maximize sets the sizes of the legs, starting from those that they have, and
// returns the Sharpe ratio for one period. When the context ends, the legs and
// the ratio are the best so far.
func (s *Solver) Maximize(ctx context.Context, legs []Leg) (float64, error) {
	s.load(legs)
	if err := s.start(); err != nil {
		return math.Inf(-1), err
	}
	for i, leg := range legs {
		if leg.inside() && ctx.Err() == nil {
			s.release(i)
		}
	}
	if len(s.free) == 0 {
		s.release(slices.IndexFunc(legs, func(leg Leg) bool { return leg.Size > 0 }))
	}
	return s.iterate(ctx)
}

func (s *Solver) iterate(ctx context.Context) (float64, error) {
	blocked, best, idle := true, 0.0, 0
	for steps := 0; ; steps++ {
		s.measure()
		if Riskless(s.variance, s.undiversified, s.mean) {
			return math.Inf(1), ErrUnbounded
		}
		sharpe := s.mean / math.Sqrt(s.variance)
		if s.Observer != nil {
			s.Observer(sharpe)
		}
		if err := ctx.Err(); err != nil {
			return sharpe, err
		}
		// Assets that differ by little more than rounding leave gains that no step can collect.
		if idle++; sharpe > best*(1+1e-11) {
			best, idle = sharpe, 0
		}
		unsettled := s.price()
		settled := unsettled <= settledGain || !blocked && idle > 2
		entering := s.entering(max(enteringGain, 10*unsettled))
		switch {
		case settled && len(entering) == 0 && unsettled <= stalledGain:
			return sharpe, nil
		case steps > 1000+20*len(s.legs):
			return sharpe, ErrStalled
		case blocked && !settled:
			entering = nil // or a leg could enter and leave for ever
		}
		veterans := len(s.free)
		for _, i := range entering {
			s.release(i)
		}
		s.findDirection()
		for s.turnBack(veterans) {
			s.findDirection()
		}
		blocked = s.advance(s.bestLength())
	}
}

// Multipliers describe the optimum that Maximize found. The gain of any leg,
// excess − aversion·(covariance with the portfolio) − price, is zero between
// its bounds, and has the sign of the ratio's slope in its size elsewhere.
func (s *Solver) Multipliers() (aversion, price float64) { return s.aversion, s.rawGain(s.steadiest()) }

func (s *Solver) load(legs []Leg) {
	n := len(legs)
	s.legs, s.free = legs, s.free[:0]
	s.excess, s.exposure, s.gain = resized(s.excess, n), resized(s.exposure, n), resized(s.gain, n)
	s.relativeGain, s.isFree = resized(s.relativeGain, n), resized(s.isFree, n)
	clear(s.isFree)
	s.factor.Reset()
	s.crowded = false
	for i, leg := range legs {
		s.excess[i] = s.model.Excess(leg)
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (s *Solver) release(i int) {
	s.free, s.isFree[i] = append(s.free, i), true
	if s.crowded = s.crowded || s.model.Crowded(len(s.free)); s.crowded {
		return
	}
	s.entries = s.entries[:0]
	for _, j := range s.free {
		s.entries = append(s.entries, s.model.Between(s.legs[i], s.legs[j])+s.model.TypicalVariance)
	}
	s.factor.Append(s.entries)
	s.Work += float64(len(s.free)) * float64(len(s.free)/2+40)
}

func (s *Solver) fix(position int) {
	s.isFree[s.free[position]] = false
	s.free = slices.Delete(s.free, position, position+1)
	if s.crowded {
		return
	}
	s.factor.Remove(position)
	s.Work += 2 * float64(len(s.free)) * float64(len(s.free)-position)
}

// measure computes the portfolio's moments afresh, so that no error builds up.
func (s *Solver) measure() {
	s.findExposure()
	s.mean, s.variance, s.undiversified = s.portfolioExcess(), 0, 0
	for i, leg := range s.legs {
		s.exposure[i] *= leg.Side
		s.variance += float64(leg.Size * s.exposure[i])
		s.undiversified += float64(leg.Size * s.model.Volatility[leg.Asset])
	}
	s.aversion = s.mean / s.variance
	s.Work += 50 * float64(len(s.legs))
	s.Evals++
}

// findExposure sets the covariance of each leg's asset with the portfolio, in the cheapest of three ways.
func (s *Solver) findExposure() {
	s.held = s.held[:0]
	for _, leg := range s.legs {
		if leg.Size != 0 {
			s.held = append(s.held, leg)
		}
	}
	switch n := len(s.byAsset); {
	case s.model.Crowded(len(s.held)):
		clear(s.byAsset)
		for _, held := range s.held {
			s.byAsset[held.Asset] += float64(held.Side * held.Size)
		}
		s.model.multiply(s.byAsset)
		s.Work += float64(n+len(s.held)) * float64(s.model.Factor.Cols)
	case 4*len(s.legs) > n:
		clear(s.byAsset)
		for _, held := range s.held {
			floats.AddScaled(s.byAsset, held.Side*held.Size, s.model.Row(held.Asset))
		}
		s.Work += float64(n) * float64(len(s.held))
	default:
		clear(s.exposure)
		for _, held := range s.held {
			weight, row := held.Side*held.Size, s.model.rows[held.Asset]
			for i := range s.legs {
				s.exposure[i] += float64(weight * s.model.atIn(row, held.Asset, s.legs[i].Asset))
			}
		}
		s.Work += 4 * float64(len(s.legs)) * float64(len(s.held))
		return
	}
	for i, leg := range s.legs {
		s.exposure[i] = s.byAsset[leg.Asset]
	}
}

func (s *Solver) rawGain(i int) float64 { return s.excess[i] - float64(s.aversion*s.exposure[i]) }

// gainScale bounds the terms of leg i's gain, and so its rounding error.
func (s *Solver) gainScale(i int) float64 {
	return s.mean + math.Abs(s.excess[i]) + float64(s.aversion*s.undiversified*s.model.Volatility[s.legs[i].Asset])
}

// steadiest is the free leg whose gain has the least rounding error.
func (s *Solver) steadiest() int {
	best := s.free[0]
	for _, i := range s.free {
		if s.gainScale(i) < s.gainScale(best) {
			best = i
		}
	}
	return best
}

// price fills in the gains, and returns the largest relative one among the free legs.
func (s *Solver) price() (unsettled float64) {
	reference := s.steadiest()
	price, priceScale := s.rawGain(reference), s.gainScale(reference)
	for i := range s.legs {
		s.gain[i] = s.rawGain(i) - price
		s.relativeGain[i] = math.Abs(s.gain[i]) / (s.gainScale(i) + priceScale)
	}
	for _, i := range s.free {
		unsettled = max(unsettled, s.relativeGain[i])
	}
	return unsettled
}

// entering returns the legs that gain most by leaving their bounds. Their number
// grows with the portfolio, since a step costs much more than a leg's entry.
func (s *Solver) entering(threshold float64) []int {
	best, room := s.candidates[:0], 1+len(s.free)/4
	for i, leg := range s.legs {
		if s.relativeGain[i] <= threshold || s.isFree[i] || leg.Size == leg.boundToward(s.gain[i]) {
			continue
		}
		place := len(best)
		for place > 0 && s.relativeGain[best[place-1]] < s.relativeGain[i] {
			place--
		}
		if best = slices.Insert(best, place, i); len(best) >= room {
			best = best[:room]
			threshold = s.relativeGain[best[room-1]]
		}
	}
	s.candidates = best
	return best
}

// turnBack fixes the newly freed legs that the direction would push out of
// bounds, and reports whether there were any.
func (s *Solver) turnBack(veterans int) bool {
	before := len(s.free)
	for p := before - 1; p >= veterans; p-- {
		if leg := s.legs[s.free[p]]; leg.Size == leg.boundToward(s.direction[p]) {
			s.fix(p)
		}
	}
	return len(s.free) < before
}
