package fit

import (
	"fmt"
	"math"
	"slices"
)

// doubts returns what the user should know before trusting the parameters.
func (p *Problem) doubts(f *fitter, r *Result, u uncertainty) []string {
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
	var phases, vague set
	for _, phase := range f.phases {
		phases |= only(phase.parameter)
	}
	for j, parameter := range slices.DeleteFunc(slices.Clone(r.Parameters), func(p Parameter) bool { return p.Fixed }) {
		// A phase near 0 is as well known as any other.
		size := math.Abs(parameter.Value)
		if phases.has(j) {
			size = max(size, 1)
		}
		switch {
		case parameter.AtBound:
			add("%s is on its bound, %v, so the standard errors are only a rough guide", parameter.Name, parameter.Value)
		case isFinite(parameter.StdErr) && parameter.StdErr > size:
			vague |= only(j)
		}
	}
	if vague != 0 {
		add("the data do not determine %s well enough to tell the sign: the standard error is larger than the value", p.nameList(vague))
	}
	if r.Freedom == 0 {
		add("there are as many parameters as rows, so nothing is left to estimate the noise from")
	}
	if r.RSquared < -1e-9 && f.options.Loss == Squares {
		add("the model fits worse than a constant")
	}
	return doubts
}
