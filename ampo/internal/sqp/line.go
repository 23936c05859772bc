package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

// line is a search for the length α of a step, along the arc α·d + α²·correction.
//
// A value costs one evaluation and a gradient n, so the search goes on while
// one more evaluation promises more than its share of the iteration's gain.
type line struct {
	// alpha is the next length to try, and longest the one that meets a bound.
	alpha, longest float64
	// start and least are the merits at α = 0 and at the best point.
	start, least float64
	best         point
	// d and p are the step to the best point.
	d, p []float64

	// middle is the best sample on this arc, and below and above are its neighbours. Further is the one before below.
	further, below, middle, above sample
	trials, corrections           int
}

type sample struct{ alpha, merit float64 }

const (
	maxTrials = 12
	// maxCorrections bounds the second-order corrections in an iteration.
	maxCorrections = 3
	// longestLogStep is the most that a step changes a logarithm.
	longestLogStep = 5
	// longestGrowth is the most that one trial multiplies α by.
	longestGrowth = 8
	// worth is the share of an average evaluation's gain that another trial must promise.
	worth = 0.5
	// straying is how many times its linear terms a constraint may be missed by.
	straying = 4
	// spoilt is the penalty, as a share of the gain, that calls for a correction.
	spoilt = 0.2
)

// ladder holds the multiples of α that spare workers try.
var ladder = [...]float64{1, 0.3, 3, 0.1, 0.6, 1.7, 0.03, 10, 0.01, 0.8, 1.3, 0.18, 1e-3, 5.5, 0.45, 1e-4}

func (s *Search) beginLine() {
	l, t := &s.line, &s.step
	s.phase, l.trials, l.corrections = stepping, 0, 0
	l.start = s.merit(s.at.values[0], s.at.values[1:])
	l.least, l.longest = l.start, math.Inf(1)
	clear(t.bend)
	clear(t.bendP)
	for k, d := range t.d {
		if d > 0 {
			l.longest = min(l.longest, s.variables[k].up/d)
		} else if d < 0 {
			l.longest = min(l.longest, s.variables[k].down/d)
		}
		if s.variables[k].logarithmic {
			l.longest = min(l.longest, longestLogStep/math.Abs(d))
		}
	}
	for i, multiplier := range t.multipliers[1:] {
		// A longer step would overshoot the constraints that this one just meets.
		if multiplier != 0 || t.restoring || s.at.values[1+i] > 0 {
			l.longest = min(l.longest, 1)
		}
	}
	// A model that is too steep along a valley promises less than can be seen, and a longer step shows it.
	l.alpha = min(max(1, min(-30*s.meritNoise()/t.slope, 1e3)), l.longest)
	if !(l.alpha > 0) {
		l.alpha = min(1, l.longest)
	}
	l.forget()
}

func (l *line) forget() {
	l.middle, l.above = sample{0, l.start}, sample{math.Inf(1), math.Inf(1)}
	l.further, l.below = l.middle, l.middle
}

// rung is the length of the step in a row of the batch.
func (l *line) rung(row int) float64 { return min(l.alpha*ladder[row], l.longest) }

func (s *Search) askLine(room soa.Matrix) soa.Matrix {
	t := &s.step
	x := s.copies(room, min(s.minBatch, len(ladder)))
	for i := range x.Rows {
		alpha, row := s.line.rung(i), x.Row(i)
		for k := range s.variables {
			v := &s.variables[k]
			row[v.index] = v.after(row[v.index], alpha*math.FMA(alpha, t.bend[k], t.d[k]))
		}
	}
	return x
}

// tellLine reports whether the search is over.
func (s *Search) tellLine(x soa.Matrix, outcome *search.Outcome) bool {
	l, t := &s.line, &s.step
	for i := range min(x.Rows, len(ladder)) {
		trial := sample{l.rung(i), s.merit(outcome.F[i], outcome.ConstraintsAt(i))}
		if s.strays(trial.alpha, outcome.ConstraintsAt(i)) {
			trial.merit = math.Inf(1)
		}
		l.insert(trial)
		if trial.merit < l.least {
			l.least = trial.merit
			l.best.set(x.PaddedRow(i), outcome.F[i], outcome.ConstraintsAt(i))
			if s.fitting() {
				copy(s.fit.best, outcome.Residuals.Row(i))
			}
			for k := range l.d {
				l.d[k] = trial.alpha * math.FMA(trial.alpha, t.bend[k], t.d[k])
				l.p[k] = trial.alpha * math.FMA(trial.alpha, t.bendP[k], t.p[k])
			}
		}
	}
	if l.trials++; s.correct(outcome.F[0], outcome.ConstraintsAt(0)) || s.fitting() && s.accelerate(outcome.Residuals.Row(0)) {
		return false
	}
	return l.trials >= maxTrials || !s.chooseAlpha()
}

func (l *line) insert(trial sample) {
	switch {
	case trial.alpha == l.middle.alpha:
	case trial.merit < l.middle.merit && trial.alpha > l.middle.alpha:
		l.further, l.below, l.middle = l.below, l.middle, trial
		if l.above.alpha <= trial.alpha {
			l.above = sample{math.Inf(1), math.Inf(1)}
		}
	case trial.merit < l.middle.merit:
		l.above, l.middle = l.middle, trial
		if l.below.alpha >= trial.alpha {
			l.below = sample{0, l.start}
		}
	case trial.alpha > l.middle.alpha && trial.alpha < l.above.alpha:
		l.above = trial
	case trial.alpha < l.middle.alpha && trial.alpha > l.below.alpha:
		l.below = trial
	}
}

// chooseAlpha reports whether another length is worth trying.
func (s *Search) chooseAlpha() bool {
	l, slope := &s.line, s.step.slope
	gain := l.start - l.least
	if l.middle.alpha == 0 {
		alpha := l.above.alpha
		vertex, _ := parabolaFromSlope(l.start, slope, l.above)
		// A huge value says little about where the minimum is.
		floor := 0.1
		if l.trials > 2 {
			floor = 0.02
		}
		if l.alpha = alpha * floor; vertex > l.alpha {
			l.alpha = min(vertex, alpha/2)
		}
		return gain == 0 && -slope*l.alpha > s.meritNoise() && (s.central || l.trials < 6)
	}

	var vertex, merit float64
	bracketed := finite(l.above.merit)
	switch {
	case bracketed:
		vertex, merit = parabola(l.below, l.middle, l.above)
	case l.below.alpha > 0:
		vertex, merit = parabola(l.further, l.below, l.middle)
	default:
		vertex, merit = parabolaFromSlope(l.start, slope, l.middle)
	}
	limit := min(longestGrowth*l.middle.alpha, l.longest, (l.middle.alpha+l.above.alpha)/2)
	if bracketed {
		limit = l.above.alpha
	}
	if !(vertex < limit) {
		vertex, merit = limit, l.middle.merit-float64(gain*(limit/l.middle.alpha-1)/2)
	}
	l.alpha = vertex
	share := worth * float64(s.minBatch) / float64(search.RoundUp(s.n, s.minBatch)+s.minBatch)
	return l.least-merit > max(share*gain, s.meritNoise()) && math.Abs(vertex/l.middle.alpha-1) > 0.1 && vertex > l.below.alpha
}

// parabolaFromSlope returns the minimum of the parabola with that value and slope at 0, which is at +Inf if it has none.
func parabolaFromSlope(start, slope float64, at sample) (alpha, merit float64) {
	curvature := ((at.merit-start)/at.alpha - slope) / at.alpha
	if !(curvature > 0) {
		return math.Inf(1), math.Inf(-1)
	}
	alpha = -slope / (2 * curvature)
	return alpha, math.FMA(slope/2, alpha, start)
}

// parabola is parabolaFromSlope for three samples in order.
func parabola(a, b, c sample) (alpha, merit float64) {
	left, right := (b.merit-a.merit)/(b.alpha-a.alpha), (c.merit-b.merit)/(c.alpha-b.alpha)
	curvature := (right - left) / (c.alpha - a.alpha)
	if !(curvature > 0) {
		return math.Inf(1), math.Inf(-1)
	}
	slope := math.FMA(curvature, b.alpha-a.alpha, left)
	offset := -slope / (2 * curvature)
	return b.alpha + offset, math.FMA(slope/2, offset, b.merit)
}
