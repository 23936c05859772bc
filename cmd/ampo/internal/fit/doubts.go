package fit

import (
	"fmt"
	"math"
	"slices"
)

// doubts returns what the user should know before trusting the parameters.
// The evaluator is linearised at the result.
func (p *Problem) doubts(e *evaluator, r *Result, u uncertainty) []string {
	var doubts []string
	add := func(format string, args ...any) { doubts = append(doubts, fmt.Sprintf(format, args...)) }
	for _, group := range u.tied {
		switch names := p.nameList(group); {
		case group.size() > 1:
			add("the data do not determine %s separately: a change in one can be undone by the rest; fix one, or simplify the model", names)
		case group&p.switches() != 0:
			add("the data determine %s only roughly: it makes the model jump, so it has no standard error", names)
		default:
			add("the data do not determine %s: it has no effect on the fit", names)
		}
	}
	for j, name := range p.Predictors {
		if low, high := slices.Min(p.Predictor(j)), slices.Max(p.Predictor(j)); len(u.tied) > 0 && low < high && high-low < 1e-3*math.Abs(low) {
			add("%s varies little beside its size, which may be the cause; subtract an offset from it in the model, such as %v", name, low)
		}
	}
	var vague set
	for j, parameter := range slices.DeleteFunc(slices.Clone(r.Parameters), func(p Parameter) bool { return p.Fixed }) {
		size := math.Abs(parameter.Value)
		switch {
		case parameter.AtBound:
			add("%s is on its bound, %v, so the standard errors are only a rough guide", parameter.Name, parameter.Value)
		case size > 1e250 || 0 < size && size < 1e-250:
			add("%s is near the limit of floating point, which may have stopped the fit; subtract an offset from the column, as in t - 1.7e9", parameter.Name)
		case isFinite(parameter.StdErr) && parameter.StdErr > size && !e.isTame(r.x, j, parameter.StdErr):
			vague |= only(j)
		}
	}
	if vague != 0 {
		add("the data do not determine %s well: the standard error is larger than the value", p.nameList(vague))
	}
	if r.Freedom == 0 {
		add("there are as many parameters as rows, so nothing is left to estimate the noise from")
	}
	if r.RSquared < -1e-9 && r.LossScale == 0 {
		add("the model fits worse than a constant")
	}
	return doubts
}

// isTame reports whether a change in one parameter moves the curve little, and in proportion.
// An offset or a position that is near 0 is then well determined, although its sign is not.
func (e *evaluator) isTame(x []float64, j int, change float64) bool {
	expected := change * e.tangent.norms[j]
	if expected > norm(e.data.deviations())/2 {
		return false
	}
	here := e.residuals(nil, x)
	for _, step := range []float64{change, -change} {
		moved := slices.Clone(x)
		moved[j] += step
		there := e.residuals(nil, moved)
		for i, v := range here {
			there[i] -= v
		}
		if !(math.Abs(norm(there)-expected) <= float64(expected/4)+e.noise) {
			return false
		}
	}
	return true
}
