package sqp

import "math"

// A rate, a prefactor or a concentration often has to cross many orders of
// magnitude, along a valley that is straight in its logarithm and sharply
// curved otherwise. Such variables get steps that multiply them.

const (
	// wideRatio is the ratio of bounds that marks a variable as logarithmic from the start.
	wideRatio = 1e5
	// drift is the factor by which a variable must change between two marks to become logarithmic.
	drift = 1.1
	// stiff is how many times the pace a change of a variable by its own size must cost for it to stay so.
	stiff = 3
)

// chooseSteps takes bounds that span many orders of magnitude as a hint, until the first model fails.
func (s *Search) chooseSteps() {
	for k := range s.variables {
		v := &s.variables[k]
		ratio := v.upper / v.lower
		wide := finite(ratio) && (ratio > wideRatio || ratio > 0 && ratio < 1/wideRatio)
		s.setLogarithmic(k, wide && s.iteration == 0 && v.size <= math.Abs(s.at.x[v.index]))
	}
}

// followLeap takes the curve of a leap that succeeded as evidence. Without it, logarithms
// would bend the straight valleys of an ill-conditioned quadratic.
func (s *Search) followLeap(logs bool) {
	w := &s.valley
	for k := range s.variables {
		ratio := w.marks.Row(last)[k] / w.marks.Row(1)[k]
		drifts := w.keepsSign(k) && (ratio > drift || ratio < 1/drift)
		s.setLogarithmic(k, logs && (drifts || s.variables[k].logarithmic) && s.matters(k))
	}
}

// releaseSteps gives plain steps back to variables that have become too small to matter, and may be on their way through 0.
func (s *Search) releaseSteps() {
	for k := range s.variables {
		v := &s.variables[k]
		v.logarithmic = v.logarithmic && s.matters(k)
	}
}

// matters reports whether changing a variable by its own size changes a function by much more than an iteration gains.
func (s *Search) matters(k int) bool {
	steps, change := math.Abs(s.at.x[s.variables[k].index])/s.variables[k].unit, 0.0
	for r, weight := range s.step.multipliers {
		change += float64(math.Abs(weight) * steps * math.FMA(math.Abs(s.bends.Row(r)[k]), steps, math.Abs(s.slopes.Row(r)[k])))
	}
	return change > stiff*s.pace
}

// setLogarithmic changes the kind of a variable's steps, and carries over what is known in its units.
func (s *Search) setLogarithmic(k int, logarithmic bool) {
	v := &s.variables[k]
	unit := math.Abs(s.at.x[v.index])
	if logarithmic = logarithmic && unit > 0x1p-900; logarithmic && !v.logarithmic {
		ratio := unit / v.unit
		for r := range s.slopes.Rows {
			s.slopes.Row(r)[k] *= ratio
			s.bends.Row(r)[k] *= ratio * ratio
		}
		s.model.rescale(k, ratio)
		v.unit, v.size = unit, unit
	}
	v.logarithmic = logarithmic
}
