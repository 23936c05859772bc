package sqp

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// On a kink, central differences see a steep bowl with a level floor, just as at a minimum.
// What tells them apart is how the second difference grows with the interval: on a
// kink in proportion, and in a bowl with its square.

// widening is the ratio of the two intervals.
const widening = 30

var kinkSteps = [...]float64{1, -1, widening, -widening}

func (s *Search) askKink(room soa.Matrix) soa.Matrix {
	x := s.copies(room, len(kinkSteps))
	for k := range s.variables {
		v := &s.variables[k]
		here, h := s.at.x[v.index], v.h*(s.random.Uniform()-0.5)
		if reach := float64(widening * math.Abs(h)); here-reach < v.lower || here+reach > v.upper {
			continue
		}
		for i, step := range kinkSteps {
			x.Row(i)[v.index] = v.inside(math.FMA(step, h, here))
		}
	}
	return x
}

func (s *Search) tellKink(f []float64) {
	s.state = Converged
	if len(f) != len(kinkSteps) {
		return
	}
	here := s.at.values[0]
	near, far := (f[0]-here)+(f[1]-here), (f[2]-here)+(f[3]-here)
	if near > 30*s.rounding[0] && far < 5*widening*near {
		s.state = Stuck
	}
}

// mostMisfit is the misfit past which a run keeps crossing kinks. BFGS still gains there, but mostly more slowly than CMA-ES.
const mostMisfit = 0.4

// With more than manyKinks variables, a step can cross so many kinks that they average to nearly a parabola.
// A slightMisfit then counts in full, if the step also gains under fallsShort of what its slope promised.
// An ill-conditioned quadratic has such steps too, but no misfit.
const manyKinks, slightMisfit, fallsShort = 40, 0.03, 0.05

// checkTrapezoid takes the slopes at both ends of the last step. Along a parabola their
// mean is the change of the value. Across a kink the change may lie anywhere between them.
func (s *Search) checkTrapezoid(before, after float64) {
	gain := s.line.start - s.line.least
	if s.m > 0 || gain < substantial*s.rounding[0] || math.Abs(after-before) < 0.01*math.Abs(before) {
		return
	}
	misfit := math.Abs(math.FMA(2, gain, before+after) / (after - before))
	if !(misfit < 1) || s.n > manyKinks && gain < -fallsShort*s.step.slope && misfit > slightMisfit {
		misfit = 1
	}
	s.misfit = math.FMA(0.1, misfit-s.misfit, s.misfit)
}
