package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// valley holds three points that the run has passed, the latest last. Straight steps along
// a narrow curved valley, as fits have, are short. So now and then the run leaps along the
// parabola through these points, drawn both in the variables and in their logarithms.
//
// The leaps are not from a paper. A cubic through four points did worse on NIST's fits,
// because the points do not lie exactly on the valley's floor, and so did leaps uphill.
type valley struct {
	marks soa.Matrix
	// values holds the objective at each mark, and count how many are set.
	values     [marks]float64
	count      int
	travelling bool

	// times holds the distance along the curve to each mark, with 0 at the last.
	times [marks]float64
	// before and after are the curve's directions at the ends of a leap.
	before, after []float64
}

const (
	marks, last = 3, 2
	// markEvery is the number of iterations between marks.
	markEvery = 6
	// crawling is the ratio of successive gains above which a run is not simply converging.
	crawling = 0.1
	// travel is the move over the marks, in sizes, that tells a valley from a kink.
	travel = 1e-3
)

// leaps holds the lengths to try, in distances between the last two marks.
var leaps = [...]float64{0.4, 1, 2.5}

func newValley(a *arena, n int) valley {
	return valley{marks: a.matrix(marks, n), before: a.vector(n), after: a.vector(n)}
}

// mark records the current point, and reports whether a leap is worth trying.
func (s *Search) mark() bool {
	w := &s.valley
	copy(w.marks.Data, w.marks.Slice(1, marks).Data)
	w.values, w.count = [marks]float64{w.values[1], w.values[2], s.at.values[0]}, min(w.count+1, marks)
	w.travelling = false
	for k := range s.variables {
		v := &s.variables[k]
		x := s.at.x[v.index]
		w.marks.Row(last)[k] = x
		w.travelling = w.travelling || math.Abs(x-w.marks.Row(marks - w.count)[k]) > travel*v.size
	}
	return s.m == 0 && w.count == marks && w.values[1]-w.values[2] > crawling*(w.values[0]-w.values[1])
}

// Travelling reports whether the run has lately moved by much, as it does along a valley and not on a kink.
func (s *Search) Travelling() bool { return s.valley.travelling }

// keepsSign reports whether a variable has had one sign at all marks.
func (w *valley) keepsSign(k int) bool {
	latest := w.marks.Row(last)[k]
	first, second := w.marks.Row(0)[k]/latest, w.marks.Row(1)[k]/latest
	return first > 0 && second > 0 && finite(first+second)
}

// weight makes a change of a variable relative to its magnitude at the marks.
func (w *valley) weight(k int) float64 {
	return 1 / max(math.Abs(w.marks.Row(0)[k]), math.Abs(w.marks.Row(1)[k]), math.Abs(w.marks.Row(last)[k]), 0x1p-1000)
}

// offsets says how far the first two marks lie from the last in variable k.
func (w *valley) offsets(k int, logarithmic bool) (first, second float64) {
	first, second, latest := w.marks.Row(0)[k], w.marks.Row(1)[k], w.marks.Row(last)[k]
	if logarithmic {
		return portable.Log(first / latest), portable.Log(second / latest)
	}
	return first - latest, second - latest
}

// measure sets the times.
func (w *valley) measure(logs bool) {
	var earlier, later float64
	for k := range w.marks.Cols {
		logarithmic, weight := logs && w.keepsSign(k), 1.0
		if !logarithmic {
			weight = w.weight(k)
		}
		first, second := w.offsets(k, logarithmic)
		first, second = float64(first*weight), float64(second*weight)
		earlier, later = math.FMA(first-second, first-second, earlier), math.FMA(second, second, later)
	}
	w.times = [marks]float64{-math.Sqrt(later) - math.Sqrt(earlier), -math.Sqrt(later), 0}
}

// at returns variable k and its derivative at a time.
func (w *valley) at(k int, time float64, logs bool) (x, velocity float64) {
	logarithmic := logs && w.keepsSign(k)
	first, second := w.offsets(k, logarithmic)
	slope := second / w.times[1]
	bend := (slope - first/w.times[0]) / (w.times[1] - w.times[0])
	chord := math.FMA(bend, time-w.times[1], slope)
	velocity = math.FMA(bend, time, chord)
	if logarithmic {
		x = w.marks.Row(last)[k] * portable.Exp(chord*time)
		return x, x * velocity
	}
	return math.FMA(chord, time, w.marks.Row(last)[k]), velocity
}

// leap returns the curve and the time for a row of the batch.
func (w *valley) leap(row int) (logs bool, time float64) {
	logs = row >= len(leaps)
	w.measure(logs)
	return logs, float64(-w.times[1] * leaps[row%len(leaps)])
}

func (s *Search) askLeap(room soa.Matrix) soa.Matrix {
	x := s.copies(room, 2*len(leaps))
	for i := range x.Rows {
		logs, time := s.valley.leap(i)
		for k := range s.variables {
			v := &s.variables[k]
			to, _ := s.valley.at(k, time, logs)
			x.Row(i)[v.index] = v.inside(to)
		}
	}
	return x
}

// tellLeap moves to the best point if it is better, and turns the model with the valley.
func (s *Search) tellLeap(x soa.Matrix, f []float64) {
	best := search.Cheapest(f, s.at.values[0])
	if best < 0 {
		s.descend()
		return
	}
	w, across := &s.valley, s.step.scratch
	logs, time := w.leap(best)
	for k := range s.variables {
		v := &s.variables[k]
		from, to := s.at.x[v.index], x.Row(best)[v.index]
		_, before := w.at(k, 0, logs)
		_, after := w.at(k, time, logs)
		w.before[k] = before / v.unit
		if ratio := to / from; logs && !v.logarithmic && w.keepsSign(k) && ratio > 0 {
			s.model.rescale(k, 1/ratio)
			w.before[k], v.reach = w.before[k]*ratio, v.reach*ratio
		}
		v.follow(from, to)
		w.after[k] = after / v.unit
		weight := w.weight(k) * v.unit
		across[k] = w.before[k] * weight * weight
	}
	s.model.turn(w.before, w.after, across)
	s.gained += s.at.values[0] - f[best]
	s.at.set(x.PaddedRow(best), f[best], nil)
	s.followLeap(logs)
	s.beginDifferences(s.central)
}
