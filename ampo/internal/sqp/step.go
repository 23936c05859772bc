package sqp

import "math"

// step is the direction of an iteration, and the merit function that judges it.
type step struct {
	// d is the step in the variables' units, and p the same in the model's own coordinates.
	d, p []float64
	// bend and bendP are the second-order correction to d and p.
	bend, bendP []float64
	// slope is the merit's derivative along d.
	slope float64
	// radius limits the step, in strides.
	radius float64
	// multipliers weigh the values in the Lagrangian, with 1 for the objective.
	multipliers []float64
	// penalties weigh each constraint's miss in the merit.
	penalties []float64
	// gradient is the Lagrangian's before the last step.
	gradient []float64

	// modelled is set while the model holds something, and taken while it has yet to learn from the last step.
	modelled, taken bool
	// restoring marks a step that only lessens the largest miss, because the linearized constraints conflict.
	restoring bool

	scratch, scratchP []float64
	// down and up limit the step, and after it each constraint's change.
	down, up []float64
}

func newStep(a *arena, n, m int) step {
	return step{
		d: a.vector(n), p: a.vector(n), multipliers: a.vector(1 + m), penalties: a.vector(m), gradient: a.vector(n),
		bend: a.vector(n), bendP: a.vector(n), scratch: a.vector(n), scratchP: a.vector(n), down: a.vector(n + m), up: a.vector(n + m),
	}
}

func (t *step) reset() {
	clear(t.multipliers)
	clear(t.penalties)
	t.multipliers[0], t.slope, t.radius = 1, 0, math.Inf(1)
	t.modelled, t.taken, t.restoring = false, false, false
}

// propose finds the next direction, and reports whether it leads down.
func (s *Search) propose() bool {
	t, solved := &s.step, false
	if s.fitting() {
		if !t.modelled {
			t.radius, t.modelled = firstFitRadius, true
		}
		solved = s.solveFit()
	} else {
		solved = s.solveQuasiNewton()
	}
	if t.restoring = !solved && s.m > 0 && !s.Feasible(); t.restoring {
		return s.proposeRestoration()
	}
	if !solved {
		t.slope = math.Inf(-1)
		return false
	}
	t.slope = dot(s.slopes.Row(0), t.d)
	for i, value := range s.at.values[1:] {
		// Powell's rule, with room to spare for the margin.
		least := float64(1.5 * math.Abs(t.multipliers[1+i]))
		t.penalties[i] = max(least, math.FMA(t.penalties[i]-least, 0.5, least))
		t.slope -= float64(t.penalties[i] * s.space.Constraints.Miss(i, value))
	}
	if _, limited := s.model.(*constrainedLBFGS); limited && !s.Feasible() {
		s.temperMultipliers()
	}
	return (t.slope < 0 || !s.Feasible()) && finite(t.slope) && largest(t.d) > 0
}

// temperMultipliers keeps the constraints' push within a few times the objective's pull. Far outside them, large
// multipliers make a steep model, which makes larger ones, and the steps that L-BFGS keeps would not agree in scale.
func (s *Search) temperMultipliers() {
	const mostPush = 3
	t := &s.step
	combine(t.scratch, t.multipliers, s.slopes)
	var pull, push float64
	for k, slope := range s.slopes.Row(0) {
		stride := s.stride(&s.variables[k])
		pull += math.Abs(slope * stride)
		push += math.Abs((t.scratch[k] - slope) * stride)
	}
	if pull > 0 && push > mostPush*pull {
		scale(t.multipliers[1:], mostPush*pull/push)
	}
}

func (s *Search) solveQuasiNewton() bool {
	t, fresh := &s.step, !s.step.modelled
	if fresh {
		if t.radius = math.Inf(1); s.m > 0 {
			t.radius = firstRadius
		}
		s.chooseSteps()
		s.resetModel()
	}
	solved := s.solve()
	if solved && fresh && s.m > 0 {
		// Only now are there multipliers, with which to weigh the constraints' curvatures.
		s.resetModel()
		solved = s.solve()
	}
	return solved
}

// proposeRestoration heads for the least largest miss, with each measured as a distance.
func (s *Search) proposeRestoration() bool {
	t := &s.step
	t.reset()
	t.restoring = true
	for k := range s.variables {
		t.scratch[k] = s.stride(&s.variables[k])
	}
	s.model.reset(t.scratch)
	left := s.model.restore(t.d, t.penalties, s.slopes, t.down, t.up)
	clear(t.p)
	t.slope = left - s.merit(0, s.at.values[1:])
	return t.slope < -1e-3*left && finite(t.slope)
}

// Under constraints, a new model's curvature is at least these shares of what would make
// a stride the best step: one where a curvature was measured, and one where none was.
const curvedFloor, flatFloor = 1e-4, 0.1

// resetModel starts from the measured curvatures, so that the first step solves a separable quadratic.
func (s *Search) resetModel() {
	t := &s.step
	bends, typical := t.scratch, 0.0
	combine(bends, t.multipliers, s.bends)
	for k, slope := range s.slopes.Row(0) {
		typical = max(typical, math.Abs(slope)*s.stride(&s.variables[k]))
	}
	if typical == 0 {
		typical = max(math.Abs(s.at.values[0]), 1)
	}
	for k, slope := range s.slopes.Row(0) {
		v, bend := &s.variables[k], bends[k]
		stride := s.stride(v)
		least := math.Abs(slope) / stride
		switch {
		case s.m > 0 && bend > 0:
			least = curvedFloor * typical / stride / stride
		case s.m > 0:
			least = flatFloor * typical / stride / stride
		case bend > 0 && !v.logarithmic:
			least = math.Abs(slope) / (v.width() / v.unit)
		}
		if bend = max(math.Abs(bend), least); bend == 0 {
			bend = typical / stride / stride
		}
		bends[k] = 1 / math.Sqrt(bend)
	}
	s.model.reset(bends)
	t.modelled, s.gained = true, 0
}

func (s *Search) rememberGradient() {
	combine(s.step.gradient, s.step.multipliers, s.slopes)
	s.step.taken = !s.step.restoring
}

// learn shows the model how the Lagrangian's gradient changed over the last step.
func (s *Search) learn() {
	t := &s.step
	combine(t.scratch, t.multipliers, s.slopes)
	s.checkTrapezoid(dot(t.gradient, s.line.d), dot(t.scratch, s.line.d))
	addScaled(t.scratch, -1, t.gradient)
	s.model.learn(s.line.d, s.line.p, t.scratch)
	t.taken = false
	if s.iteration%markEvery == 0 {
		s.releaseSteps()
	}
}
