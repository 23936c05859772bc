package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// fit is what a run knows of the residuals r of a least-squares problem. Their Jacobian J gives the
// model at once, as 2·(JᵀJ + λ·I) in strides. The damping λ keeps the step within the radius (Moré, "The
// Levenberg–Marquardt algorithm: implementation and theory", 1978). Where that model leaves out too much, BFGS takes over from it.
type fit struct {
	// active is set until then.
	active bool
	// here and best are the residuals at the current point, and at the best of the line search.
	here, best []float64
	// jacobian has a row for each variable.
	jacobian soa.Matrix
	// crawls counts the iterations in a row that gained little, and not what the model said.
	crawls int

	// normal is 2·JᵀJ, and factor the Cholesky factor of the damped model.
	normal, factor soa.Matrix
	gradient       []float64
}

const (
	// maxFitJacobian is the most derivatives of residuals that a run keeps: 2 GiB.
	maxFitJacobian = 1 << 28
	// firstFitRadius is that of a run's first step, in strides.
	firstFitRadius = 0.2
	// ridge is the least damping, as a share of each diagonal entry. It outweighs the rounding of JᵀJ.
	ridge = 1e-14
	// longestBend is the most that a correction may be, as a share of its step.
	longestBend = 0.75
	// A step crawls if it gains under crawlGain of the sum, and its gain is off the model's by more than crawlMisfit.
	crawlGain, crawlMisfit, mostCrawls = 0.01, 0.3, 4
)

func newFit(a *arena, n, count int) *fit {
	if count == 0 || n > maxDense || int64(n)*int64(count) > maxFitJacobian {
		return nil
	}
	return &fit{
		here: soa.NewVector(count), best: soa.NewVector(count), jacobian: soa.NewMatrix(n, count),
		normal: a.matrix(n, n), factor: a.matrix(n, n), gradient: a.vector(n),
	}
}

func (s *Search) fitting() bool { return s.fit != nil && s.fit.active }

// NeedsResiduals reports whether the outcome of the pending batch must have them.
func (s *Search) NeedsResiduals() bool {
	return s.fitting() && (s.phase == evaluating || s.phase == differencing || s.phase == stepping)
}

func product(a, b []float64) float64 {
	sum, _ := kernels.DotAndNorm(a, b)
	return sum
}

// differenceResiduals sets row k of the Jacobian to Σ weights[i]·(residuals in row first+i, less those here).
// The objective's derivatives follow from it more exactly than from its values.
func (s *Search) differenceResiduals(k int, outcome *search.Outcome, first int, weights ...float64) {
	f, row := s.fit, s.fit.jacobian.Row(k)
	clear(row)
	for i, weight := range weights {
		for j, r := range outcome.Residuals.Row(first + i) {
			row[j] += float64(weight * (r - f.here[j]))
		}
	}
	square := 2 * product(row, row)
	if !finite(square) {
		clear(row)
		square = 0
	}
	s.slopes.Data[k], f.normal.Row(k)[k] = 2*product(row, f.here), square
	if v := &s.variables[k]; square > 0 {
		v.reach = v.unit / math.Sqrt(square)
	}
}

// fitInterval is the forward interval that balances the residuals' curvature against their rounding.
func (s *Search) fitInterval(v *variable, size float64) float64 {
	// The residuals are differences of terms as large as the largest |x|·|∂r/∂x|.
	precision := epsilon * s.noise.factor
	blur := min(s.rounding[0]/math.Sqrt(s.at.values[0])*v.reach, precision*1e6*max(size, v.firstSize))
	if !(blur > precision*size) {
		return math.Sqrt(precision) * size
	}
	return max(math.Sqrt(blur*size), 1e3*blur)
}

// solveFit finds the least damped step that lies within the radius.
func (s *Search) solveFit() bool {
	f, t := s.fit, &s.step
	for k := range s.n {
		for j := range k + 1 {
			f.normal.Row(k)[j] = 2 * product(f.jacobian.Row(k), f.jacobian.Row(j))
		}
	}
	s.limit(s.at.values[1:], nil, 1)
	length, solved := s.solveDamped(0)
	if solved && length <= t.radius {
		return true
	}
	// Without constraints this much damping is enough. Each trial halves the bracket of its logarithm.
	var pull float64
	for k, slope := range s.slopes.Row(0) {
		pull += math.Abs(slope * s.stride(&s.variables[k]))
	}
	high := pull / t.radius
	low := high * 1e-24
	for range 12 {
		damping := math.Sqrt(low) * math.Sqrt(high)
		switch length, solved = s.solveDamped(damping); {
		case !solved || length > 1.1*t.radius:
			low = damping
		case length < 0.8*t.radius:
			high = damping
		default:
			return true
		}
	}
	return solved
}

// solveDamped returns the length of the step in strides.
func (s *Search) solveDamped(damping float64) (length float64, solved bool) {
	f, t := s.fit, &s.step
	for k := range s.n {
		stride, row := s.stride(&s.variables[k]), f.factor.Row(k)
		copy(row, f.normal.Row(k)[:k+1])
		row[k] += max(damping/stride/stride, float64(ridge*row[k]), 0x1p-900)
	}
	if !invertCholesky(s.model.(*bfgs).z, f.factor) || !s.model.solve(t.d, t.p, t.multipliers[1:], s.slopes, t.down, t.up) {
		return 0, false
	}
	return s.inStrides(t.d), true
}

func (s *Search) inStrides(d []float64) float64 {
	var sum float64
	for k := range s.variables {
		strides := d[k] / s.stride(&s.variables[k])
		sum += float64(strides * strides)
	}
	return math.Sqrt(sum)
}

// invertCholesky sets z = L⁻¹, where L·Lᵀ is the matrix whose lower triangle a holds. It overwrites a with L.
func invertCholesky(z, a soa.Matrix) bool {
	if !cholesky(a) {
		return false
	}
	clear(z.Data)
	for k := range a.Rows {
		row, inverse := a.Row(k), z.Row(k)
		for j := range k {
			addScaled(inverse[:j+1], -row[j], z.Row(j))
		}
		inverse[k] = 1
		scale(inverse[:k+1], 1/row[k])
	}
	return true
}

// promise is what the linear model of the residuals gains by the whole step.
func (s *Search) promise() float64 {
	d, bent := s.step.d, 0.0
	for k := range s.n {
		row := s.fit.normal.Row(k)
		bent += float64(d[k] * math.FMA(row[k]/2, d[k], dot(row[:k], d)))
	}
	return -s.step.slope - bent
}

// accelerate bends the arc by the curvature that the residuals showed at the whole step, if that spoilt
// it (geodesic acceleration: Transtrum and Sethna, arXiv:1201.5885). It reports whether it did.
func (s *Search) accelerate(residuals []float64) bool {
	l, t, f := &s.line, &s.step, s.fit
	if t.restoring || l.alpha != 1 || l.trials != l.corrections+1 || l.corrections == maxCorrections || l.start-l.least > 0.75*s.promise() {
		return false
	}
	// The model's gradient, for residuals that are off their linear terms by what was seen.
	taken, slopes := t.scratch, s.slopes.Row(0)
	copy(taken, t.d)
	addScaled(taken, 1, t.bend)
	copy(f.gradient, slopes)
	for k := range slopes {
		slopes[k] = 2 * product(f.jacobian.Row(k), residuals)
		for j, d := range taken {
			slopes[k] -= float64(f.normal.Row(max(j, k))[min(j, k)] * d)
		}
	}
	solved := finite(largest(slopes)) && s.model.solve(t.scratch, t.scratchP, nil, s.slopes, t.down, t.up)
	copy(slopes, f.gradient)
	addScaled(t.scratch, -1, t.d)
	addScaled(t.scratchP, -1, t.p)
	if !solved || !(s.inStrides(t.scratch) < longestBend*s.inStrides(t.d)) {
		return false
	}
	// A correction that changes little is not worth an evaluation.
	addScaled(t.bendP, -1, t.scratchP)
	if change := dot(t.bendP, t.bendP) / 2; change < 0.1*s.promise() {
		addScaled(t.bendP, 1, t.scratchP)
		return false
	}
	s.bend()
	return true
}

// followFit takes the step that the line search chose, and judges the model by it.
func (s *Search) followFit(gain float64) {
	f, t := s.fit, &s.step
	f.here, f.best = f.best, f.here
	if t.restoring {
		return
	}
	taken, ratio := s.inStrides(s.line.d), gain/s.promise()
	switch {
	case taken < s.inStrides(t.d)/2:
		t.radius = max(1.5*taken, 1e-9)
	case ratio < 0.25:
		t.radius = max(taken/2, 1e-9)
	case ratio > 0.5:
		t.radius = max(t.radius, 2*taken)
	}
	if f.crawls++; gain > crawlGain*s.at.values[0] || math.Abs(ratio-1) < crawlMisfit {
		f.crawls = 0
	}
}

func (f *fit) visit(c *snapshot.Codec) {
	if c.Bool(&f.active); f.active {
		c.Floats(f.here, f.best)
		c.Matrix(f.jacobian, f.normal)
		c.Count(&f.crawls)
	}
}
