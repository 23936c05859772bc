package activeset

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// findDirection points the free legs at their best sizes, bounds aside.
//
// With P the inverse covariance among directions that keep the total, the best
// portfolio is the one of least variance, w − P·exposure, plus a multiple of
// P·excess. The direction is written in gains, which vanish at the optimum, so
// that a further step also removes the rounding errors of this one.
func (s *Solver) findDirection() {
	k := len(s.free)
	s.direction, s.ones, s.toRisk = resized(s.direction, k), resized(s.ones, k), resized(s.toRisk, k)
	for p, i := range s.free {
		s.direction[p], s.toRisk[p], s.ones[p] = s.gain[i], s.exposure[i], 1
	}
	if s.crowded {
		s.crowd.factorize(s.model, s.legs, s.free)
		s.crowd.solve(s.ones, s.direction, s.toRisk)
		periods := float64(s.model.Factor.Cols)
		s.Work += float64(float64(k) * (float64(periods*(periods/8+20)) + 300))
	} else {
		s.factor.Solve(s.ones, s.direction, s.toRisk)
		s.Work += float64(k) * float64(6*k+300)
	}
	for _, v := range [][]float64{s.direction, s.toRisk} {
		floats.AddScaled(v, -sum(v)/sum(s.ones), s.ones)
	}
	leastVariance, coupling := s.variance-s.dotFree(s.exposure, s.toRisk), s.dotFree(s.exposure, s.direction)
	// A riskless mix that earns just the risk-free rate changes no ratio: do not drift toward it.
	if floor := 1e-9 * s.variance; leastVariance > floor || math.Abs(coupling) > 1e-8*s.mean {
		floats.AddScaled(s.direction, coupling/max(leastVariance, floor), s.toRisk)
	}
	largest := 0
	for p, change := range s.direction {
		if math.Abs(change) > math.Abs(s.direction[largest]) {
			largest = p
		}
	}
	s.direction[largest] -= sum(s.direction)
}

// sum adds in order. The bits of floats.Sum depend on the slice's address.
func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// dotFree multiplies a vector by leg with a vector by free leg.
func (s *Solver) dotFree(byLeg, byFree []float64) (dot float64) {
	for p, i := range s.free {
		dot += float64(byLeg[i] * byFree[p])
	}
	return dot
}

// bestLength is where the ratio peaks along the direction, or +Inf if it rises for ever.
func (s *Solver) bestLength() float64 {
	var undiversified float64
	for p, i := range s.free {
		undiversified += float64(math.Abs(s.direction[p]) * s.model.Volatility[s.legs[i].Asset])
	}
	curvature := s.directionVariance()
	curvature += float64(1e-14 * undiversified * undiversified) // as much as rounding may hide
	slope, covariance := s.dotFree(s.gain, s.direction), s.dotFree(s.exposure, s.direction)
	if !(slope > 0) {
		return 0
	}
	bend := float64(s.aversion*(float64(s.variance*curvature)-float64(covariance*covariance))) - float64(slope*covariance)
	if bend <= 0 {
		return math.Inf(1)
	}
	return s.variance * slope / bend
}

func (s *Solver) directionVariance() (variance float64) {
	if s.crowded {
		clear(s.byAsset)
		for p, i := range s.free {
			s.byAsset[s.legs[i].Asset] += float64(s.legs[i].Side * s.direction[p])
		}
		return s.model.factoredVariance(s.byAsset)
	}
	s.entries = s.entries[:0]
	for p, i := range s.free {
		asset, change := s.legs[i].Asset, s.legs[i].Side*s.direction[p]
		earlier, row := 0.0, s.model.rows[asset]
		for q, other := range s.entries {
			earlier += float64(other * s.model.atIn(row, asset, s.legs[s.free[q]].Asset))
		}
		variance += float64(change * (earlier + earlier + float64(change*s.model.Variances[asset])))
		s.entries = append(s.entries, change)
	}
	return variance
}

// advance moves along the direction, and reports whether a bound cut the step short.
func (s *Solver) advance(length float64) (blocked bool) {
	blocker := -1
	for p, i := range s.free {
		if change := s.direction[p]; change != 0 {
			if reach := (s.legs[i].boundToward(change) - s.legs[i].Size) / change; reach <= length {
				length, blocker = reach, p
			}
		}
	}
	for p, i := range s.free {
		leg, change := &s.legs[i], s.direction[p]
		leg.Size += float64(length * change)
		// Legs that arrive together must all land on their bounds, not a rounding error away.
		if bound := leg.boundToward(change); p == blocker || change != 0 && (bound-leg.Size)/change <= 1e-14*length {
			leg.Size = bound
		}
	}
	if blocker >= 0 {
		s.fix(blocker)
	}
	return blocker >= 0
}

func (l Leg) boundToward(change float64) float64 {
	if change > 0 {
		return l.Upper
	}
	return l.Lower
}
