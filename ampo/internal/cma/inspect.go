package cma

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

const (
	// frozenDamping is where the scales learn too slowly to be worth their time.
	frozenDamping = 30
	// widest is the largest spread of a coordinate, in box widths.
	widest = 0.5
	// narrowest is the spread, in box widths, at which a coordinate has settled.
	narrowest = 0x1p-52
	// leash is how many spreads the mean may stray outside the box, and so still find its way back.
	leash = 3.0
	// inspectEvery spaces out the checks that cost as much as a generation.
	inspectEvery = 4
)

// inspect keeps the distribution sound, and notes when it has collapsed.
func (s *Strategy) inspect() {
	r := s.factorRates
	if every := int(0.2/(r.fromPath+r.fromRanks)) + 1; s.correlated() && s.damping < frozenDamping && s.generation%every == 0 {
		s.damping = max(1, 2*(s.correlationStrength()-1))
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
		if spread > widest*width {
			s.scales[j] *= widest * width / spread
		}
		if mean := s.mean[j]; !(mean >= s.space.Lower[j] && mean <= s.space.Upper[j]) {
			reach := float64(leash * spread)
			s.mean[j] = min(max(mean, s.space.Lower[j]-reach), s.space.Upper[j]+reach)
			s.watch.collapsed = s.watch.collapsed || !(math.Abs(s.mean[j]) <= math.MaxFloat64)
		}
		if !(spread > narrowest*width && spread > 0x1p-53*math.Abs(s.mean[j])) && !s.space.IsInteger(j) {
			settled++
		}
	}
	s.watch.spread.Extent = extent
	s.passMilestone()
	s.keepIntegersMoving(spreads)
	if settled == len(spreads)-len(s.space.Integers) && settled > 0 {
		s.watch.collapsed = true
	}
}

// keepIntegersMoving keeps each integer variable within reach of another value, so
// that about one of them changes in a generation (the margin of Hamano et al., 2022).
func (s *Strategy) keepIntegersMoving(spreads []float64) {
	count := len(s.space.Integers)
	if count == 0 {
		return
	}
	deviations := math.Sqrt(2 * portable.Log(max(float64(s.size)*float64(count)/4, 16)))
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
	c, multiples := s.covariance, s.vectors.PaddedRow(0)
	kernels.TransposedProduct(c, s.factor, s.factor, 0)
	strength := 1.0
	for i := range c.Rows {
		variance := c.Row(i)[i]
		for k := range i {
			multiples[k] = -c.Row(k)[i] / c.Row(k)[k]
		}
		kernels.Product(c.Slice(i, i+1), soa.Matrix{Data: multiples, Rows: 1, Cols: i}, c.Slice(0, i), 1)
		if !(c.Row(i)[i] > 0) {
			return math.MaxFloat64
		}
		strength = max(strength, variance/c.Row(i)[i])
	}
	return strength
}
