package cma

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// These safeguards are not in the papers; the values are our own choice.
const (
	// maxBeta is the damping at which the scales learn too slowly to be worth their time, and are frozen.
	maxBeta = 30
	// betaInterval is how far the factor learns, in generations times c₁ + c_μ,
	// between estimates of β. Each costs O(n³).
	betaInterval, firstBetaInterval = 0.4, 0.2
	// maxSpread is the largest standard deviation of a coordinate, in box widths. More would mostly sample the bounds.
	maxSpread = 0.5
	// minSpread is the one, in box widths, at which a coordinate has converged: the precision of a float64.
	minSpread = 0x1p-52
	// maxOutside is how many standard deviations the mean may lie outside the box, so that some points still fall inside.
	maxOutside = 3.0
	// inspectEvery spaces out, in generations, the checks that cost as much as one.
	inspectEvery = 4
)

// inspect updates β, keeps the distribution within reach of the box, and notes when it has collapsed.
func (s *Strategy) inspect() {
	r, interval := s.factorRates, betaInterval
	if s.AsFirstReleased {
		interval = firstBetaInterval
	}
	if every := int(interval/(r.c1+r.cMu)) + 1; s.correlated() && s.beta < maxBeta && s.generation%every == 0 {
		// dd-CMA has β = max(1, √cond − 1), but the condition number needs the eigenvalues.
		s.beta = max(1, 2*(s.correlationStrength()-1))
	}
	if s.generation%inspectEvery != 0 {
		return
	}
	spreads := s.spreads()
	settled, extent := 0, 0.0
	for j, spread := range spreads {
		width := s.space.Upper[j] - s.space.Lower[j]
		if spread > extent*width && !s.space.IsInteger(j) {
			extent = spread / width
		}
		if spread > maxSpread*width {
			s.scales[j] *= maxSpread * width / spread
		}
		if mean := s.mean[j]; !(mean >= s.space.Lower[j] && mean <= s.space.Upper[j]) {
			reach := float64(maxOutside * spread)
			s.mean[j] = min(max(mean, s.space.Lower[j]-reach), s.space.Upper[j]+reach)
			s.history.collapsed = s.history.collapsed || !(math.Abs(s.mean[j]) <= math.MaxFloat64)
		}
		if !(spread > minSpread*width && spread > 0x1p-53*math.Abs(s.mean[j])) && !s.space.IsInteger(j) {
			settled++
		}
	}
	s.history.spread.Extent = extent
	s.checkProgress()
	s.keepIntegersMoving(spreads)
	if settled == len(spreads)-len(s.space.Integers) && settled > 0 {
		s.history.collapsed = true
	}
}

// keepIntegersMoving keeps each integer variable within reach of another value, so
// that about one of them changes in a generation. The idea is the margin of Hamano
// et al. (2022); our bound on the spread approximates the normal quantile by √(2·ln).
func (s *Strategy) keepIntegersMoving(spreads []float64) {
	count := len(s.space.Integers)
	if count == 0 {
		return
	}
	deviations := math.Sqrt(2 * portable.Log(max(float64(s.lambda)*float64(count)/4, 16)))
	for _, j := range s.space.Integers {
		if spreads[j] > 0 {
			s.scales[j] *= max(1, 0.5/deviations/spreads[j])
			s.mean[j] = min(max(s.mean[j], s.space.Lower[j]+0.5), s.space.Upper[j]-0.5)
		}
	}
}

// spreads returns the standard deviation of each coordinate.
func (s *Strategy) spreads() []float64 {
	if s.correlated() {
		kernels.ColumnSquares(s.lengths, s.factor, s.ones)
		for j, square := range s.lengths {
			s.lengths[j] = math.Sqrt(square)
		}
	}
	spreads := s.vectors.Row(0)
	for j := range spreads {
		spreads[j] = s.sigma * s.scales[j] * s.lengths[j]
	}
	return spreads
}

// correlationStrength is the largest factor by which knowing the earlier
// coordinates reduces the variance of one: the pivots of Gaussian elimination
// on the covariance, against its diagonal. It stands in for the condition number.
func (s *Strategy) correlationStrength() float64 {
	c, multiples, reciprocals := s.covariance, s.vectors.PaddedRow(0), s.vectors.PaddedRow(1)
	kernels.TransposedProduct(c, s.factor, s.factor, 0)
	strength, stride := 1.0, c.Stride()
	overPivot := func(v float64, k int) float64 {
		if s.AsFirstReleased {
			return v / c.Data[k*stride+k]
		}
		return v * reciprocals[k]
	}
	for i := range c.Rows {
		pivot := &c.Data[i*stride+i]
		variance := *pivot
		for k := range i {
			multiples[k] = overPivot(-c.Data[k*stride+i], k)
		}
		kernels.Product(c.Slice(i, i+1), soa.Matrix{Data: multiples, Rows: 1, Cols: i}, c.Slice(0, i), 1)
		if reciprocals[i] = 1 / *pivot; !(*pivot > 0x1p-1000) {
			return math.MaxFloat64
		}
		strength = max(strength, overPivot(variance, i))
	}
	return strength
}
