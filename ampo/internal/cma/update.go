package cma

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// Tell learns from the costs of the last generation, of which it uses the order alone.
func (s *Strategy) Tell(costs []float64) {
	s.sorter.Order(s.order, costs)
	s.generation++
	s.watch.record(costs, s.order[:s.size])
	s.penalize()

	meanWeights, shapeWeights := s.weighRows()
	meanZ := s.moveMean(meanWeights)
	s.followPaths(meanZ)
	if s.damping < frozenDamping {
		s.learnScales(shapeWeights)
	}
	if s.correlated() {
		s.learnFactor(shapeWeights)
	}
	s.inspect()
}

const (
	// penalty is the share of the ranks that a point loses for each squared standard deviation.
	penalty = 0.15
	// crowding eases it when most points are outside, as they should be when the optimum is on a bound.
	crowding = 0.4
)

// penalize moves points down the order by how far they were drawn outside the
// box, in standard deviations. That keeps the mean near a bound that it presses
// against, and leaves the shape of the function inside the box as it is.
func (s *Strategy) penalize() {
	var total float64
	for _, excess := range s.excess[:s.size] {
		total += excess
	}
	if total == 0 {
		return
	}
	size := float64(s.size)
	weight := penalty * size / math.FMA(crowding, total/size, 1)
	for rank, row := range s.order[:s.size] {
		s.mixed[row] = math.FMA(weight, s.excess[row], float64(rank))
	}
	s.sorter.Order(s.order, s.mixed[:s.size])
}

// weighRows spreads the weights from ranks to rows. A negative weight shrinks
// with the length of its z, so that no single bad point can collapse an axis.
func (s *Strategy) weighRows() (forMean soa.Matrix, forShape []float64) {
	forMean, forShape = soa.Matrix{Data: s.rowWeights.PaddedRow(0), Rows: 1, Cols: s.size}, s.rowWeights.Row(1)
	kernels.RowSquares(s.norms, s.z.Slice(0, s.size), s.ones)
	half, n := s.size/2, float64(s.space.Dim)
	for rank, row := range s.order[:half] {
		forMean.Data[row], forShape[row] = s.weights[rank], s.weights[rank]
	}
	for rank, row := range s.order[half:s.size] {
		forMean.Data[row], forShape[row] = 0, s.weights[half+rank]*n/(s.norms[row]+1e-9)
	}
	return forMean, forShape
}

func (s *Strategy) moveMean(weights soa.Matrix) (meanZ []float64) {
	z, y := s.vectors.Slice(0, 1), s.vectors.Slice(1, 2)
	kernels.Product(z, weights, s.z.Slice(0, s.size), 0)
	if s.correlated() {
		kernels.Product(y, weights, s.y.Slice(0, s.size), 0)
	} else {
		y = z
	}
	step := y.Row(0)
	mean, scales, sigma := s.mean[:len(step)], s.scales[:len(step)], s.sigma
	for j, v := range step {
		mean[j] += float64(sigma * scales[j] * v)
	}
	return z.Data
}

// followPaths accumulates the mean's steps, and grows σ if they line up.
func (s *Strategy) followPaths(meanZ []float64) {
	follow := func(path []float64, rate, gain float64) {
		weight := [soa.Lanes]float64{gain * math.Sqrt(rate*(2-rate)*s.effective)}
		kernels.Product(s.asRow(path), soa.Matrix{Data: weight[:], Rows: 1, Cols: 1}, s.asRow(meanZ), 1-rate)
	}
	follow(s.sigmaPath, s.sigmaRate, 1)
	var squared [1]float64
	kernels.RowSquares(squared[:], s.asRow(s.sigmaPath), s.ones)
	s.sigma *= portable.Exp(min(s.sigmaRate/s.sigmaDamping*(math.Sqrt(squared[0])/s.expectedNorm-1), 1))

	// While σ is far too small, the other paths would learn its shortfall as shape.
	n, gain := float64(s.space.Dim), 1.0
	if squared[0] > (2+4/(n+1))*n {
		gain = 0
	}
	follow(s.scalePath, s.scaleRates.path, gain)
	if s.correlated() {
		follow(s.factorPath, s.factorRates.path, gain)
	}
}

// learnScales widens the coordinates in which good points lie far out.
func (s *Strategy) learnScales(weights []float64) {
	change := s.vectors.PaddedRow(0)
	kernels.ColumnSquares(change, s.z.Slice(0, s.size), weights)
	fromPath, fromRanks := s.scaleRates.fromPath/(2*s.damping), s.scaleRates.fromRanks/(2*s.damping)
	neutral := math.FMA(fromRanks, s.weightSum, fromPath)
	for j, p := range s.scalePath[:len(change)] {
		change[j] = float64(fromPath*p*p) + float64(fromRanks*change[j]) - neutral
	}
	kernels.Exp(change, change)
	for j, growth := range change[:s.space.Dim] {
		s.scales[j] *= growth
		s.scalePath[j] /= growth
	}
}

// learnFactor is factor ← (I + ½·Σ rate·(z·zᵀ − I))·factor, with the path as one more z.
func (s *Strategy) learnFactor(weights []float64) {
	n, r := s.size, s.factorRates
	copy(s.z.PaddedRow(n), s.factorPath)
	kernels.Product(s.y.Slice(n, n+1), s.z.Slice(n, n+1), s.factor, 0)
	for i := range weights[:n] {
		weights[i] *= r.fromRanks / 2
	}
	weights[n] = r.fromPath / 2
	y := s.y.Slice(0, n+1)
	kernels.ScaleRows(y, y, weights)
	kernels.TransposedProduct(s.factor, s.z.Slice(0, n+1), y, 1-float64(math.FMA(r.fromRanks, s.weightSum, r.fromPath)/2))

	// The factor has just grown along the path, which in its terms is now shorter.
	var squared [1]float64
	path := s.asRow(s.factorPath)
	kernels.RowSquares(squared[:], path, s.ones)
	kernels.ScaleRows(path, path, []float64{1 / math.FMA(r.fromPath/2, squared[0], 1)})
}
