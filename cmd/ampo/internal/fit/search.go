package fit

import (
	"context"
	"math"
	"slices"
)

// search is the global search on one dataset: descents from guesses, and from good points with a part guessed anew.
type search struct {
	*evaluator
	*random
	guesser    *guesser
	waves      *spectra
	components []set

	// The challenger is a good point from a later guess, which gets its chance to be improved beside the best.
	best, challenger lead
	// minima holds the ends of the descents.
	minima []point
	// confirmations counts the descents from new guesses that ended at the best cost.
	confirmations int
	// foundAt is the number of evaluations at the last gain that was not a mere refinement.
	foundAt int
}

// lead is a point that the search tries to improve.
type lead struct {
	point
	// interest is the running total of its squared residuals.
	interest []float64
	failures int
}

const (
	// significant is the share of the cost that a gain must have for the search to count it as progress.
	significant = 1e-4
	// On a current core, ampleWork takes about half a second. mostWork ends a search in any case.
	ampleWork, mostWork = 2e9, 2e11
)

func newSearch(e *evaluator, waves *spectra, r *random) *search {
	s := &search{
		evaluator: e, random: r, guesser: newGuesser(e.form, e.data, waves, r), waves: waves,
		components: e.components(),
	}
	s.best.point, s.challenger.point = nowhere, nowhere
	return s
}

// run returns the best point, which is the given one unless another is better.
func (s *search) run(ctx context.Context, from point, effort float64) point {
	s.offer(from)
	first := s.meter.work
	limit, gainedAt := first+float64(effort*mostWork), first
	fresh := runningSquares(s.data.deviations())
	for round, idle := 0, 0.0; ctx.Err() == nil && s.meter.work < limit && !s.isTie(s.best.cost, 0); round++ {
		before := s.best.cost
		switch {
		case s.isSpent(idle/effort, (s.meter.work-gainedAt)/effort, gainedAt-first):
			s.offer(s.survey(ctx))
			if !(s.best.cost < before*(1-significant)) {
				return s.best.point
			}
		case round%3 == 1 && isFinite(s.best.cost):
			s.offer(s.vary(ctx, &s.best))
		case round%3 == 2 && isFinite(s.challenger.cost):
			s.challenge(s.vary(ctx, &s.challenger), false)
		default:
			s.challenge(s.restart(ctx, fresh), true)
		}
		if idle++; s.best.cost < before*(1-significant) {
			idle, gainedAt, s.confirmations = 0, s.meter.work, 0
		}
	}
	return s.best.point
}

// isSpent reports whether more search is unlikely to pay, from the rounds and the work since the last
// gain, and the work up to it. A minimum that new guesses seldom reach is a sign of more like it.
func (s *search) isSpent(rounds, work, workBefore float64) bool {
	patience := float64(30 + 50*s.searched.size())
	switch {
	case work > max(ampleWork, 2*workBefore):
		patience /= 4
	case s.confirmations < 5:
		patience *= 6
	}
	return rounds >= patience
}

func (s *search) offer(p point) {
	if !s.isBetter(p.cost, s.best.cost) {
		return
	}
	if !(p.cost > s.best.cost*(1-1e-6)) {
		s.foundAt = s.meter.evals
	}
	residuals := s.residuals(nil, p.x)
	if s.data == s.waves.data && p.cost < 0.95*s.best.cost {
		s.waves.update(residuals)
	}
	s.best = lead{point: p, interest: runningSquares(residuals)}
}

// challenge offers p, and makes it the challenger if it is better, or if it is new and the challenger has had its chance.
func (s *search) challenge(p point, isNew bool) {
	s.offer(p)
	c := &s.challenger
	switch spent := c.failures > 2+2*len(s.components); {
	case !isFinite(p.cost):
	case p.cost < s.best.cost*(1+significant):
		if isNew {
			s.confirmations++
		} else {
			c.point = nowhere
		}
	case p.cost < c.cost*(1-significant) || isNew && spent:
		*c = lead{point: p, interest: runningSquares(s.residuals(nil, p.x))}
	}
}

// restart descends from a guess, which now and then keeps the starts that the user gave.
func (s *search) restart(ctx context.Context, interest []float64) point {
	x, redrawn := make([]float64, len(s.parameters)), s.searched
	if started := s.started() & s.searched; started != s.searched && (len(s.minima) == 0 || s.chance(0.3)) {
		for j := range started.all() {
			x[j], redrawn = s.parameters[j].Start, redrawn&^only(j)
		}
	}
	return s.descendFromBest(ctx, x, func(x []float64) { s.guesser.draw(x, redrawn, interest) })
}

// vary changes a part of a lead, and descends from there.
func (s *search) vary(ctx context.Context, l *lead) point {
	l.failures++
	component := func() set { return s.components[s.below(len(s.components))] }
	j, u := s.member(s.searched), s.unit()
	redrawn := only(j)
	switch {
	case len(s.components) > 2 && u < 0.15:
		first, second := component(), component()
		redrawn = first | second
	case len(s.components) > 1 && u < 0.65:
		redrawn = component()
	case u < 0.35:
		redrawn |= s.searched & set(s.word())
	case u > 0.85:
		return s.descendFromBest(ctx, l.x, func(x []float64) { x[j] = s.parameters[j].clamp(x[j] * s.sign(0.7) * s.spread()) })
	}
	return s.descendFromBest(ctx, l.x, func(x []float64) { s.guesser.draw(x, redrawn, l.interest) })
}

// descendFromBest descends from the best of some changed copies of x. Their number varies,
// since the best of many is a good start but is always in the same few basins.
func (s *search) descendFromBest(ctx context.Context, x []float64, change func(x []float64)) point {
	const mostDraws = 64
	best, trial := nowhere, slices.Clone(x)
	for draws, tries := int(s.logUniform(1, mostDraws)), 0; draws > 0 && tries < 2*mostDraws; tries++ {
		copy(trial, x)
		change(trial)
		if p := s.project(trial); isFinite(p.cost) {
			if draws--; p.cost < best.cost {
				best = point{slices.Clone(trial), p.cost}
			}
		}
	}
	return s.settle(ctx, best)
}

// settle descends from p, and as far as it can if that makes a new best point.
func (s *search) settle(ctx context.Context, p point) point {
	p = s.descend(ctx, p, descent{tolerance: 1e-5, steps: 60, rival: s.best.cost})
	if p.cost < s.best.cost*(1-1e-7) {
		p = s.descend(ctx, p, descent{tolerance: 1e-10, steps: 200, rival: math.Inf(1)})
	}
	if !isFinite(p.cost) {
		return nowhere
	}
	if s.waves.isAliased(p.x) { // it must be clearly better than a slower wave
		p.cost = float64(p.cost*1.1) + square(1e6*s.noise)
	}
	s.minima = append(s.minima, p)
	return p
}

func (m *model) started() (s set) {
	for j, setting := range m.parameters {
		if setting.hasStart() {
			s |= only(j)
		}
	}
	return s
}

// runningSquares replaces each value by the sum of the squares up to it.
func runningSquares(values []float64) []float64 {
	sum := 0.0
	for i, v := range values {
		if isFinite(v) {
			sum += square(v)
		}
		values[i] = sum
	}
	return values
}
