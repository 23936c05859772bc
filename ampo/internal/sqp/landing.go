package sqp

import "github.com/ampo-go/ampo/soa"

// With many active constraints, the rounding of each step leaves a few of them missed by a hair, and a run
// would end at a minimum without a feasible point. Its last batch then aims further inside them.

// landingMargins are the multiples of the usual margin that the batch tries.
var landingMargins = [...]float64{32, 32 * 32, 32 * 32 * 32}

func (s *Search) askLanding(room soa.Matrix) soa.Matrix {
	t, x := &s.step, s.copies(room, len(landingMargins))
	for i, margin := range landingMargins {
		s.limit(s.at.values[1:], nil, margin)
		if !s.model.solve(t.scratch, t.scratchP, nil, s.slopes, t.down, t.up) {
			continue
		}
		for k := range s.variables {
			v := &s.variables[k]
			x.Row(i)[v.index] = v.after(s.at.x[v.index], t.scratch[k])
		}
	}
	return x
}
