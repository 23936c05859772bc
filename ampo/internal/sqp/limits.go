package sqp

import "math"

const (
	// overshoot is the share of a miss by which a step aims inside the constraint. Newton's
	// method closes in from outside, and would otherwise never reach a feasible point.
	overshoot = 0.05
	// firstRadius is that of a new model with constraints. Without them there is none, so that a quadratic takes one step.
	firstRadius = 0.7
	// mostLimited is the most variables that get a radius without constraints. Each that meets it costs a product with the model.
	mostLimited = 40
)

// limit sets the ranges of the quadratic program, for constraints that have these values after the step d, if any.
// It aims inside each by the margin for its rounding, times caution.
func (s *Search) limit(constraints, d []float64, caution float64) {
	t, c := &s.step, &s.space.Constraints
	for k := range s.variables {
		v := &s.variables[k]
		v.measureRoom(s.at.x[v.index])
		most := float64(t.radius * s.stride(v))
		if s.fitting() {
			most = math.Inf(1) // the damping sees to it
		} else if d != nil {
			most *= 2
		}
		t.down[k], t.up[k] = max(v.down, -most), min(v.up, most)
	}
	for i, value := range constraints {
		margin := float64(overshoot*c.Miss(i, value)) + float64(16*caution*s.rounding[1+i])
		if d != nil {
			value -= dot(s.slopes.Row(1+i), d)
		}
		down, up := math.Inf(-1), -margin
		if i >= c.Inequalities {
			up = max(c.Tolerance-margin, 0)
			down = -up
		}
		t.down[s.n+i], t.up[s.n+i] = down-value, up-value
	}
}

// stride is a step that is long but not reckless. Under constraints, variables often
// enter linearly, and then the box says more of their scale than a small value does.
func (s *Search) stride(v *variable) float64 {
	stride := 2 * v.size
	if s.m > 0 && !v.logarithmic {
		stride = max(stride, 0.03*v.width())
	}
	return min(stride, v.width()) / v.unit
}

// adjustRadius follows the step that the line search chose, as a trust region would.
func (s *Search) adjustRadius() {
	t := &s.step
	if t.restoring || s.m == 0 && s.n > mostLimited {
		return
	}
	var taken, whole float64
	for k, d := range s.line.d {
		stride := s.stride(&s.variables[k])
		taken, whole = max(taken, math.Abs(d)/stride), max(whole, math.Abs(t.d[k])/stride)
	}
	if taken < whole/2 {
		t.radius = max(2*taken, 1e-9)
	} else {
		t.radius = max(t.radius, 3*taken)
	}
}

// solve finds the step within the radius, which it widens if the constraints cannot be met there.
func (s *Search) solve() bool {
	t := &s.step
	for {
		s.limit(s.at.values[1:], nil, 1)
		if solved := s.model.solve(t.d, t.p, t.multipliers[1:], s.slopes, t.down, t.up); solved || math.IsInf(t.radius, 1) {
			return solved
		}
		if t.radius *= 10; !(t.radius > 0 && t.radius <= 30) {
			t.radius = math.Inf(1)
		}
	}
}
