package sqp

import "math"

// merit is the ℓ₁ penalty function or, while restoring, the largest weighted miss.
func (s *Search) merit(f float64, constraints []float64) float64 {
	var sum, most float64
	for i, value := range constraints {
		miss := float64(s.step.penalties[i] * s.space.Constraints.Miss(i, value))
		sum, most = sum+miss, max(most, miss)
	}
	switch {
	case !finite(f) || !finite(sum):
		return math.Inf(1)
	case s.step.restoring:
		return most
	}
	return f + sum
}

// strays reports whether a step has missed a constraint by so much more than its linear terms
// that they say nothing there. The merit alone would allow it, if that constraint has no penalty yet.
func (s *Search) strays(alpha float64, constraints []float64) bool {
	for i, value := range constraints {
		excess := s.space.Constraints.Miss(i, value) - float64(straying*math.Abs(s.at.values[1+i]))
		if excess <= 0 {
			continue
		}
		var terms float64
		for k, slope := range s.slopes.Row(1 + i) {
			terms += math.Abs(slope * s.step.d[k])
		}
		if excess > straying*alpha*terms {
			return true
		}
	}
	return false
}

// correct bends the arc back to the constraints, if their curvature spoilt the
// full step (Fletcher's second-order correction). It reports whether it did.
func (s *Search) correct(f float64, constraints []float64) bool {
	l, t := &s.line, &s.step
	if s.m == 0 || t.restoring || l.alpha != 1 || l.trials != l.corrections+1 || l.corrections == maxCorrections {
		return false
	}
	penalty := s.merit(0, constraints)
	if !finite(f+penalty) || s.space.Constraints.Violation(constraints) == 0 || penalty < spoilt*(l.start-l.least) && penalty > 0 {
		return false
	}
	copy(t.scratch, t.d)
	addScaled(t.scratch, 1, t.bend)
	s.limit(constraints, t.scratch, 1)
	if !s.model.solve(t.scratch, t.scratchP, nil, s.slopes, t.down, t.up) {
		return false
	}
	addScaled(t.scratch, -1, t.d)
	addScaled(t.scratchP, -1, t.p)
	if !(dot(t.scratchP, t.scratchP) < dot(t.p, t.p)) {
		return false
	}
	s.bend()
	return true
}

// bend takes the step's scratch as its correction, and begins the line search again.
func (s *Search) bend() {
	l, t := &s.line, &s.step
	copy(t.bend, t.scratch)
	copy(t.bendP, t.scratchP)
	l.corrections++
	l.longest = 1
	l.forget()
}
