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
	s.history.record(costs, s.order[:s.lambda])
	s.penalize()

	meanWeights, shapeWeights := s.weighRows()
	meanZ := s.moveMean(meanWeights)
	s.updatePaths(meanZ)
	if s.beta < maxBeta {
		s.updateScales(shapeWeights)
	}
	if s.correlated() {
		s.updateFactor(shapeWeights)
	}
	s.inspect()
}

// weighRows spreads the weights from ranks to rows. A negative weight shrinks
// with the length of its z (Eq. 46), so that no single bad point can collapse an axis.
func (s *Strategy) weighRows() (forMean soa.Matrix, forShape []float64) {
	forMean, forShape = soa.Matrix{Data: s.rowWeights.PaddedRow(0), Rows: 1, Cols: s.lambda}, s.rowWeights.Row(1)
	kernels.RowSquares(s.norms, s.z.Slice(0, s.lambda), s.ones)
	mu, n := s.lambda/2, float64(s.space.Dim)
	for rank, row := range s.order[:mu] {
		forMean.Data[row], forShape[row] = s.weights[rank], s.weights[rank]
	}
	for rank, row := range s.order[mu:s.lambda] {
		forMean.Data[row], forShape[row] = 0, s.weights[mu+rank]*n/(s.norms[row]+1e-9)
	}
	return forMean, forShape
}

// moveMean steps by the weighted mean of the best μ points (Eq. 41).
func (s *Strategy) moveMean(weights soa.Matrix) (meanZ []float64) {
	z, y := s.vectors.Slice(0, 1), s.vectors.Slice(1, 2)
	kernels.Product(z, weights, s.z.Slice(0, s.lambda), 0)
	if s.correlated() {
		kernels.Product(y, weights, s.y.Slice(0, s.lambda), 0)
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

// updatePaths adds the mean's step to the evolution paths (Eq. 45 for p_c), and
// grows σ if p_σ is longer than random selection would make it. Unlike dd-CMA, it
// makes no correction for the paths starting at 0.
func (s *Strategy) updatePaths(meanZ []float64) {
	cumulate := func(path []float64, c, h float64) {
		weight := [soa.Lanes]float64{h * math.Sqrt(c*(2-c)*s.muEff)}
		kernels.Product(s.asRow(path), soa.Matrix{Data: weight[:], Rows: 1, Cols: 1}, s.asRow(meanZ), 1-c)
	}
	cumulate(s.pSigma, s.cSigma, 1)
	var squared [1]float64
	kernels.RowSquares(squared[:], s.asRow(s.pSigma), s.ones)
	// We cap the growth at a factor of e, so that one freak generation cannot throw a run out.
	s.sigma *= portable.Exp(min(s.cSigma/s.dSigma*(math.Sqrt(squared[0])/s.chiN-1), 1))

	// h_σ, with dd-CMA's threshold, stalls p_c while σ is far too small. Otherwise
	// the shortfall would be learnt as shape.
	n, hSigma := float64(s.space.Dim), 1.0
	if squared[0] > (2+4/(n+1))*n {
		hSigma = 0
	}
	cumulate(s.pcD, s.scaleRates.cc, hSigma)
	if s.correlated() {
		cumulate(s.pc, s.factorRates.cc, hSigma)
	}
}

// updateScales is dd-CMA's update of D. It widens the coordinates in which good points lie far out:
//
//	scales[j] *= exp((c₁·(p_c[j]² − 1) + c_μ·Σ wᵢ·(zᵢ[j]² − 1)) / 2β)
func (s *Strategy) updateScales(weights []float64) {
	change := s.vectors.PaddedRow(0)
	kernels.ColumnSquares(change, s.z.Slice(0, s.lambda), weights)
	c1, cMu := s.scaleRates.c1/(2*s.beta), s.scaleRates.cMu/(2*s.beta)
	neutral := math.FMA(cMu, s.weightSum, c1)
	for j, p := range s.pcD[:len(change)] {
		change[j] = float64(c1*p*p) + float64(cMu*change[j]) - neutral
	}
	kernels.Exp(change, change)
	for j, growth := range change[:s.space.Dim] {
		s.scales[j] *= growth
		s.pcD[j] /= growth
	}
}

// updateFactor is MA-ES's update of M, which to first order is Eq. 47:
//
//	factor ← (I + c₁/2·(p_c·p_cᵀ − I) + c_μ/2·Σ wᵢ·(zᵢ·zᵢᵀ − I))·factor
//
// MA-ES has p_σ in place of p_c. The path goes in as one more z, so that one product does both updates.
func (s *Strategy) updateFactor(weights []float64) {
	n, r := s.lambda, s.factorRates
	copy(s.z.PaddedRow(n), s.pc)
	kernels.Product(s.y.Slice(n, n+1), s.z.Slice(n, n+1), s.factor, 0)
	for i := range weights[:n] {
		weights[i] *= r.cMu / 2
	}
	weights[n] = r.c1 / 2
	y := s.y.Slice(0, n+1)
	kernels.ScaleRows(y, y, weights)
	kernels.TransposedProduct(s.factor, s.z.Slice(0, n+1), y, 1-float64(math.FMA(r.cMu, s.weightSum, r.c1)/2))

	// p_c is in terms of z. The factor has just grown along it, so the same step in x is now a shorter z.
	var squared [1]float64
	path := s.asRow(s.pc)
	kernels.RowSquares(squared[:], path, s.ones)
	kernels.ScaleRows(path, path, []float64{1 / math.FMA(r.c1/2, squared[0], 1)})
}
