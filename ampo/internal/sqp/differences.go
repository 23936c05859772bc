package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// differences holds the derivatives at the current point, and the work that is left on them.
// Intervals follow Gill, Murray, Saunders and Wright (SIAM J. Sci. Stat. Comput. 4, 1983).
type differences struct {
	// slopes and bends have a row for the objective and for each constraint: the first
	// derivatives, and the second ones along each variable as last measured.
	slopes, bends soa.Matrix
	// central is set for two points a variable, rather than one.
	central bool
	// coarse is set if forward differences were too short to show in the values.
	coarse bool
	// measured is set once there have been slopes in this run.
	measured bool
	// queue lists the variables of this pass, of which the first done are finished.
	// The first again of them must be repeated with another interval.
	queue       []int32
	done, again int
	pass        int
	// doubts is the number of iterations that must still be central, and age counts those since the last that was.
	doubts, age int
	// rounding holds the absolute error of each value.
	rounding []float64
}

func newDifferences(a *arena, n, m int) differences {
	return differences{slopes: a.matrix(1+m, n), bends: a.matrix(1+m, n), queue: make([]int32, n), rounding: a.vector(1 + m)}
}

const (
	// maxPasses bounds the search for an interval. Each pass may change it a thousandfold.
	maxPasses = 5
	// doubtsAfterFailure keeps differences central after forward ones have misled.
	doubtsAfterFailure = 2
	// maxAge is how many iterations the curvatures, which set the intervals, may go unmeasured.
	maxAge = 20
	// tolerableHarm is the share of an iteration's gain that errors of forward differences may cost.
	tolerableHarm = 0.01
)

// planDifferences chooses between forward and central differences after a step.
func (s *Search) planDifferences(gain float64) {
	s.doubts, s.age = max(s.doubts-1, 0), s.age+1
	central := s.doubts > 0 || s.age > maxAge || search.RoundUp(s.n, s.minBatch) >= 2*s.n
	if s.fitting() {
		central = s.doubts > 0 || search.RoundUp(s.n, s.minBatch) >= 2*s.n
	} else if !central && !s.step.restoring {
		s.estimateRounding()
		errors, noise := s.step.scratch, s.meritNoise()
		for k := range s.variables {
			v := &s.variables[k]
			errors[k] = 4 * noise * (v.unit / s.interval(v, false))
		}
		central = !(s.model.harm(errors) <= tolerableHarm*gain)
	}
	s.beginDifferences(central)
}

func (s *Search) beginDifferences(central bool) {
	s.phase, s.central, s.done, s.again, s.pass = differencing, central, 0, 0, 0
	s.queue, s.coarse = s.queue[:s.n], false
	if central {
		s.age = 0
	}
	if !s.measured {
		s.doubts = 0
		clear(s.slopes.Data)
		clear(s.bends.Data)
	}
	s.estimateRounding()
	for k := range s.variables {
		if s.queue[k] = int32(k); s.measured {
			s.variables[k].h = s.interval(&s.variables[k], central)
		}
	}
}

// interval balances the error of truncation against that of rounding.
func (s *Search) interval(v *variable, central bool) float64 {
	x := s.at.x[v.index]
	size := max(v.size, v.magnitude(x))
	h := math.Sqrt(epsilon*s.noise.factor) * size
	if s.fitting() {
		h = s.fitInterval(v, size)
	} else if s.m == 0 && v.reach > 0 {
		h = min(2*math.Sqrt(s.rounding[0])*v.reach, 1e3*h)
	}
	if central {
		// The best central interval is about (h²·size)^⅓, but size may be far too large.
		if h *= 100; h > 1e-4*size {
			h = portable.Pow(h/100/size, 2.0/3) * size
		}
	}
	return min(max(h, v.shortestInterval(x)), v.longestInterval())
}

func (s *Search) pointsEach() int { return 1 + search.Bit(s.central) }

func (s *Search) askDifferences(room soa.Matrix) soa.Matrix {
	each := s.pointsEach()
	count := min(len(s.queue)-s.done, s.MaxBatch()/each)
	x := s.copies(room, count*each)
	for i, k := range s.queue[s.done:][:count] {
		v := &s.variables[k]
		first, second := v.neighbours(s.at.x[v.index], v.h)
		if x.Row(i * each)[v.index] = first; s.central {
			x.Row(i*each + 1)[v.index] = second
		}
	}
	return x
}

// tellDifferences reports whether the derivatives are complete.
func (s *Search) tellDifferences(x soa.Matrix, outcome *search.Outcome) bool {
	each := s.pointsEach()
	count := min(x.Rows/each, len(s.queue)-s.done)
	for i, k := range s.queue[s.done:][:count] {
		var good bool
		if s.central {
			good = s.centralDifference(int(k), x, outcome, 2*i)
		} else {
			good = s.forwardDifference(int(k), x, outcome, i)
		}
		if !good {
			s.queue[s.again] = k
			s.again++
		}
	}
	if s.done += count; s.done < len(s.queue) {
		return false
	}
	switch {
	case s.coarse && s.mayListen():
		s.step.taken, s.phase = false, listening
	case (s.again > 0 || s.coarse) && !s.central:
		s.beginDifferences(true)
	case s.again > 0:
		s.queue, s.done, s.again, s.pass = s.queue[:s.again], 0, 0, s.pass+1
	default:
		s.measured = true
		s.estimateRounding()
		s.resize()
		return true
	}
	return false
}

// valueAt is the objective's value in a row for r = 0, and else that of constraint r − 1.
func valueAt(outcome *search.Outcome, row, r int) float64 {
	if r == 0 {
		return outcome.F[row]
	}
	return outcome.Constraints.Row(row)[r-1]
}

func (s *Search) forwardDifference(k int, x soa.Matrix, outcome *search.Outcome, row int) bool {
	v, stride := &s.variables[k], s.slopes.Stride()
	perStep := v.unit / (x.Row(row)[v.index] - s.at.x[v.index])
	for r, value := range s.at.values {
		slope := (valueAt(outcome, row, r) - value) * perStep
		if !finite(slope) {
			return false
		}
		// A value that should have changed and has not is rounded more coarsely than was thought.
		s.coarse = s.coarse || slope == 0 && math.Abs(s.slopes.Data[r*stride+k]) > 1e3*s.rounding[r]*math.Abs(perStep)
		s.slopes.Data[r*stride+k] = slope
	}
	if s.fitting() {
		s.differenceResiduals(k, outcome, row, perStep)
		s.coarse = s.coarse && s.slopes.Data[k] == 0
	}
	return true
}

// Differences, in units of rounding, that call for another interval.
const (
	faintSlope = 1e8
	faintBend  = 1e3
	aimedBend  = 1e6
	grossBend  = 1e13
)

// centralDifference fits a parabola to each function. It reports false after choosing a better interval.
func (s *Search) centralDifference(k int, x soa.Matrix, outcome *search.Outcome, row int) bool {
	v, stride := &s.variables[k], s.slopes.Stride()
	here := s.at.x[v.index]
	a, b := (x.Row(row)[v.index]-here)/v.unit, (x.Row(row + 1)[v.index]-here)/v.unit
	// rise and sag are the largest first and second differences, in units of rounding.
	var rise, sag float64
	valid := [2]bool{true, true}
	for r, value := range s.at.values {
		ya, yb := valueAt(outcome, row, r)-value, valueAt(outcome, row+1, r)-value
		valid[0], valid[1] = valid[0] && finite(ya), valid[1] && finite(yb)
		half := (ya/a - yb/b) / (a - b)
		slope, bend := math.FMA(-half, a, ya/a), 2*half
		if !finite(slope) || !finite(bend) {
			slope, bend = 0, 0
		}
		rounding := max(s.rounding[r], epsilon*math.Abs(ya), 0x1p-1022)
		second := math.Abs(bend*a*a) / rounding
		rise, sag = max(rise, math.Abs(slope*a)/rounding), max(sag, second)
		if second < 10 {
			bend = 0
		}
		s.slopes.Data[r*stride+k], s.bends.Data[r*stride+k] = slope, bend
	}
	if v.reach = 0; s.bends.Data[k] != 0 {
		v.reach = v.unit / math.Sqrt(math.Abs(s.bends.Data[k]))
	}
	if s.fitting() {
		s.differenceResiduals(k, outcome, row, b/(a*(b-a)), a/(b*(a-b)))
	}
	if s.pass == maxPasses-1 {
		return true
	}

	h := v.h
	switch {
	case valid[0] != valid[1] && a*b < 0 && s.pass > 0:
		// Still no value on one side after a shorter try: treat that side as a bound.
		v.wall = 1 - 2*search.Bit(valid[0])
		return false
	case !valid[0] || !valid[1]:
		h /= 1e3
	case s.fitting() && s.measured:
	case sag > grossBend && s.m == 0:
		h *= 1e-3
	case sag < faintBend && rise < faintSlope/s.noise.factor && (!s.measured || s.m == 0 && s.pass < 1):
		if h *= min(math.Sqrt(aimedBend/sag), 1e3); rise == 0 && s.pass > 0 && !s.measured {
			// A start such as 1e-30 stands for 0, and says nothing of the scale.
			h = max(h, 1e-7*min(v.width(), 1))
		}
	}
	h = min(max(h, v.shortestInterval(here)), v.longestInterval())
	if h > v.h/4 && h < 4*v.h {
		return true
	}
	if v.h = h; !s.measured {
		v.size = min(h/firstInterval, v.width())
		v.unit, v.firstSize = v.size, v.size
	}
	return false
}

// resize shrinks the size of a variable to the distance over which the Lagrangian changes by its own magnitude.
func (s *Search) resize() {
	magnitude := s.meritNoise() / (epsilon * s.noise.factor)
	weighted := s.step.scratch
	clear(weighted)
	for r, weight := range s.step.multipliers {
		if weight != 0 {
			for k, slope := range s.slopes.Row(r) {
				weighted[k] += math.Abs(weight * slope)
			}
		}
	}
	for k := range s.variables {
		v := &s.variables[k]
		if distance := magnitude / weighted[k] * v.unit; distance < v.size && distance > 0 {
			v.size = distance
		}
		v.size = max(v.size, v.magnitude(s.at.x[v.index]))
	}
}

// flat reports whether the objective changes with no variable at all.
func (s *Search) flat() bool {
	return s.m == 0 && largest(s.slopes.Row(0)) == 0 && largest(s.bends.Row(0)) == 0
}
