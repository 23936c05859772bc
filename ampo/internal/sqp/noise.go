package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

// noise is how much rougher the values are than rounding alone would make them,
// as they are from a simulator with a tolerance, or printed to six digits. It
// is measured when a line search fails, from a table of differences along a
// line (Moré and Wild, SIAM J. Sci. Comput. 33, 2011).
type noise struct {
	factor    float64
	estimates int
	// heardAt is the iteration in which it was last found to be as expected.
	heardAt int
	// spacing is that of the points, in sizes.
	spacing float64
}

const (
	noisePoints = 7
	// maxEstimates is how often a run measures the noise before it gives way.
	maxEstimates = 4
	// The points are spaced by firstSpacing sizes, or by up to widestSpacing where values tie.
	firstSpacing, widestSpacing = 1e-6, 1e-2
	// quiet is the most that the noise may exceed the estimate of rounding and be taken for rounding.
	quiet = 100
	// loudest is the factor past which differences say too little: errors of about a thousandth.
	loudest = 0x1p42
)

// worthListening reports whether noise could explain a failure.
func (s *Search) worthListening() bool {
	return !s.atMinimum() && !s.flat() && s.mayListen()
}

func (s *Search) mayListen() bool {
	n := &s.noise
	return !s.step.restoring && n.estimates < maxEstimates && (n.heardAt < 0 || s.iteration > 2*n.heardAt+10)
}

func (s *Search) askNoise(room soa.Matrix) soa.Matrix {
	x := s.copies(room, noisePoints)
	for k := range s.variables {
		v := &s.variables[k]
		here, spacing := s.at.x[v.index], max(s.interval(v, true), s.noise.spacing*v.size)
		spacing = min(spacing, v.longestInterval()/2) * (0.5 + float64(0.5*s.random.Uniform()))
		if here-v.lower > v.upper-here {
			spacing = -spacing
		}
		for i := range noisePoints {
			x.Row(i)[v.index] = v.inside(math.FMA(float64(i+1), spacing, here))
		}
	}
	return x
}

func (s *Search) tellNoise(outcome *search.Outcome) {
	// The current point stays out of the table: it won its place by being low.
	var table [noisePoints]float64
	for i := range min(len(outcome.F), noisePoints) {
		for r, weight := range s.step.multipliers {
			table[i] += float64(weight * (valueAt(outcome, i, r) - s.at.values[r]))
		}
	}
	ties := 0
	for i, value := range table[1:] {
		ties += search.Bit(value == table[i])
	}
	if ties >= noisePoints/2 && s.noise.spacing < widestSpacing {
		// The values are rounded more coarsely than these points could show.
		s.noise.spacing *= 10
		return
	}
	const order, gain = 4, 70 // a fourth difference has 70 times the variance of its values
	for pass := 1; pass <= order; pass++ {
		for i := range noisePoints - pass {
			table[i] = table[i+1] - table[i]
		}
	}
	fourth := table[:noisePoints-order]
	expected := s.meritNoise()
	if s.m == 0 {
		expected = s.objectiveRounding(largest(outcome.F))
	}
	scale(fourth, 1/max(expected, 0x1p-1022))
	ratio := 2 * math.Sqrt(dot(fourth, fourth)/float64(gain*len(fourth)))
	s.noise.estimates++
	if !(ratio*s.noise.factor < loudest) {
		s.state = Stuck
		return
	}
	if ratio < quiet {
		s.noise.heardAt = s.iteration
		s.recover()
		return
	}
	s.noise.factor *= ratio
	s.step.modelled = false
	s.beginDifferences(true)
}

// estimateRounding bounds the error of each value by what the last digits of it and of x can cause.
func (s *Search) estimateRounding() {
	if s.m == 0 {
		s.rounding[0] = s.objectiveRounding(s.at.values[0])
		return
	}
	leverage := s.step.scratch
	for k := range s.variables {
		v := &s.variables[k]
		leverage[k] = math.Abs(s.at.x[v.index]) / v.unit
	}
	for r, value := range s.at.values {
		var most float64
		for k, slope := range s.slopes.Row(r) {
			if term := math.Abs(slope) * leverage[k]; term > most {
				most = term
			}
		}
		s.rounding[r] = float64(epsilon * s.noise.factor * (math.Abs(value) + most))
	}
}

// objectiveRounding is the error of a value f near here, without constraints. At the minimum
// of a sum of squares the slopes vanish, but the error of each square does not.
func (s *Search) objectiveRounding(f float64) float64 {
	var stiffness float64
	for k := range s.variables {
		if v := &s.variables[k]; v.reach > 0 {
			if ratio := v.magnitude(s.at.x[v.index]) / v.reach; ratio > stiffness {
				stiffness = ratio
			}
		}
	}
	squares := float64(math.FMA(epsilon, stiffness, math.Sqrt(math.Abs(f))) * stiffness)
	if !finite(squares) {
		squares = 0
	}
	return float64(epsilon * s.noise.factor * (math.Abs(f) + squares))
}

// meritNoise is the absolute error of the Lagrangian.
func (s *Search) meritNoise() (sum float64) {
	for r, weight := range s.step.multipliers {
		sum += math.Abs(weight * s.rounding[r])
	}
	return sum
}
