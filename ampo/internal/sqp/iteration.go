package sqp

import (
	"math"
	"slices"
)

const (
	// hopeless is how many times its pace a run may trail the value to beat and go on.
	hopeless = 50
	// fading is the share of the pace that an iteration keeps.
	fading = 0.7
	// An iteration is a letdown if it gains less than this share of what its slope promised. After
	// suspicious of them in a row the noise is measured, and after tooMany the run gives way.
	letdown, suspicious, tooMany = 0.02, 3, 30

	// These are multiples of the merit's noise: a promise that is not worth a line search,
	// a gain that is worth a new model, and the most that a minimum's model may promise.
	negligible, substantial, nearlyNothing = 100, 1e3, 1e4
	// roughest is the noise factor past which a minimum is not known to its last digits.
	roughest = 1e4
)

// iterate brings the model up to date with a new gradient, and goes on.
func (s *Search) iterate() {
	if s.fitting() && s.fit.crawls >= mostCrawls {
		s.fit.active = false
	}
	if s.step.taken && !s.fitting() {
		if s.learn(); s.misfit > mostMisfit {
			s.state = Stuck
			return
		}
		if s.iteration%markEvery == 0 && s.mark() {
			s.phase = leaping
			return
		}
	}
	s.descend()
}

// descend begins a line search, if there is a way down.
func (s *Search) descend() {
	switch down := s.propose(); {
	case (s.m > 0 || s.fitting()) && !s.step.restoring && s.Feasible() && math.Abs(s.step.slope) < negligible*s.meritNoise():
		s.finish()
	case down:
		s.beginLine()
	default:
		s.recover()
	}
}

// endLine moves to the best point of the line search, if it found a better one.
func (s *Search) endLine(toBeat float64) {
	gain := s.line.start - s.line.least
	if !(gain > 0) {
		s.recover()
		return
	}
	s.rememberGradient()
	if s.fitting() {
		s.followFit(gain)
	} else {
		s.adjustRadius()
	}
	moved := s.move()
	s.iteration++
	s.gained += gain
	noise := s.meritNoise()
	if !s.step.restoring {
		s.pace = max(fading*s.pace, gain, -s.step.slope/2)
	}
	if s.letdowns++; gain > -letdown*s.step.slope {
		s.letdowns = 0
	}
	switch {
	case !moved && s.central:
		s.finish()
	case s.iteration > 2 && !s.step.restoring && s.line.least-toBeat > hopeless*s.pace:
		s.state = Outrun
	case gain <= noise && s.central && !s.step.restoring && s.Feasible():
		s.step.taken = false
		s.recover()
	case s.letdowns >= suspicious && s.worthListening():
		s.step.taken, s.phase = false, listening
	case s.letdowns >= tooMany:
		s.state = Stuck
	default:
		s.planDifferences(gain)
	}
}

// move takes the step, and reports whether it changed more than the last digits.
func (s *Search) move() (moved bool) {
	for k := range s.variables {
		v := &s.variables[k]
		from, to := s.at.x[v.index], s.line.best.x[v.index]
		moved = moved || math.Abs(to-from) > epsilon*max(math.Abs(from), 0x1p-30*v.firstSize)
		v.follow(from, to)
	}
	s.at, s.line.best = s.line.best, s.at
	return moved
}

// recover tries, in order of cost, what may lead on from a point where no step was found.
func (s *Search) recover() {
	s.step.taken = false
	s.letdowns = 0
	switch {
	case s.worthListening():
		s.phase = listening
	case !s.central:
		s.doubts = doubtsAfterFailure
		s.beginDifferences(true)
	case s.fitting() && s.atMinimum():
		s.finish()
	case s.fitting():
		s.fit.active, s.step.modelled = false, false
		s.iterate()
	case s.step.modelled && s.gained > substantial*s.meritNoise():
		s.step.modelled = false
		s.iterate()
	default:
		s.finish()
	}
}

// atMinimum reports whether the model promises little more than noise.
func (s *Search) atMinimum() bool {
	near := nearlyNothing * s.meritNoise()
	return !s.step.restoring && math.Abs(s.step.slope) <= near && s.merit(0, s.at.values[1:]) <= near && !s.flat()
}

func (s *Search) finish() {
	switch {
	case !s.atMinimum():
		s.state = Stuck
	case !s.Feasible() && s.phase != landing:
		s.phase = landing
	case s.noise.factor > roughest || slices.ContainsFunc(s.variables, atWall):
		s.state = Stuck
	case s.m == 0:
		s.phase = verifying
	default:
		s.state = Converged
	}
}

// Feasible reports whether the current point meets the constraints.
func (s *Search) Feasible() bool { return s.space.Constraints.Violation(s.at.values[1:]) == 0 }
