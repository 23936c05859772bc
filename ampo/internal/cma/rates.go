package cma

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// rates are the strategy parameters, which follow from λ and the dimension n.
type rates struct {
	lambda int
	// weights is indexed by rank. The better half sum to 1; the rest are negative.
	weights   []float64
	weightSum float64
	// muEff is μ_eff, the number of points that the weighted mean is worth.
	muEff float64

	// cSigma is c_σ, the rate of the path p_σ, and dSigma is d_σ, the damping of σ.
	cSigma, dSigma float64
	// chiN is E‖N(0, I)‖.
	chiN                    float64
	factorRates, scaleRates learningRates
}

// learningRates are c_c for the evolution path p_c, c₁ for the rank-one update
// and c_μ for the rank-μ update.
type learningRates struct{ cc, c1, cMu float64 }

// These multiply the published rates, so the published value of each is 1. The
// table has the evaluations that this package alone needs to reach 1e-8 on
// rotated functions of 30 variables, with the default λ (median of 21 runs). The
// ellipsoid and the cigar have condition 1e6.
//
//	                   sphere  ellipsoid   cigar  Rosenbrock
//	as below            3,584     21,714  10,626      33,348
//	c1Factor = 1        3,374     25,410  10,388      36,246
//	ccFactor = 1        3,556     21,994  10,584      33,950
//	dSigmaFactor = 1    3,822     22,092  11,256      33,474
//	all three = 1       3,766     26,278  11,326      36,050
const (
	// c1Factor raises c₁, and with it c_μ and c_c.
	c1Factor = 1.5
	// ccFactor shortens the memory of p_c. Its effect is 2% at most.
	ccFactor = 1.2
	// dSigmaFactor lets σ change faster.
	dSigmaFactor = 0.75
)

func (r *rates) configure(lambda, dim int) {
	if lambda == r.lambda {
		return
	}
	r.lambda = lambda
	weights, n := r.weights[:lambda], float64(dim)
	var sums, squares [2]float64 // of the positive and of the negative weights
	for rank := range weights {
		w, side := portable.Log(float64(lambda+1)/float64(2*(rank+1))), 0 // Eq. 49
		if w < 0 {
			side = 1
		}
		weights[rank], sums[side], squares[side] = w, sums[side]+math.Abs(w), math.FMA(w, w, squares[side])
	}
	r.muEff = sums[0] * sums[0] / squares[0]
	r.factorRates, r.scaleRates = r.learningRatesFor(n*(n+1)/2, n), r.learningRatesFor(n, n)

	// Eq. 50, 51 and 53. As in dd-CMA there is no Eq. 52, which keeps an additive
	// update positive definite. Unlike there, the scales share the factor's weights.
	negativeSum := 1 + min(r.factorRates.c1/r.factorRates.cMu, 2*sums[1]*sums[1]/squares[1]/(r.muEff+2))
	for rank, w := range weights {
		weights[rank] = w / sums[0]
		if w < 0 {
			weights[rank] = w / sums[1] * negativeSum
		}
	}
	r.weightSum = 1 - negativeSum

	// Eq. 55.
	r.cSigma = (r.muEff + 2) / (n + r.muEff + 5)
	r.dSigma = dSigmaFactor * (1 + r.cSigma + float64(2*max(0, math.Sqrt((r.muEff-1)/(n+1))-1)))
	r.chiN = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))
}

// learningRatesFor returns the rates for a model with m degrees of freedom. dd-CMA's are
//
//	c₁  = 1 / (2·(m/n + 1)·(n + 1)^¾ + μ_eff/2)
//	c_μ = min(μ′·c₁, 1 − c₁),  μ′ = μ_eff + 1/μ_eff − 2 + λ/(2·(λ + 5))
//	c_c = √(μ_eff·c₁) / 2
//
// c1Factor divides only the first term under c₁, so a large λ keeps its published rates.
func (r *rates) learningRatesFor(m, n float64) learningRates {
	lambda, root := float64(r.lambda), math.Sqrt(n+1)
	c1 := c1Factor / math.FMA(2*(m/n+1), root*math.Sqrt(root), r.muEff*(c1Factor/2))
	cMu := min((r.muEff+1/r.muEff-2+lambda/(2*(lambda+5)))*c1, 1-c1)
	cc := min(ccFactor*math.Sqrt(r.muEff*c1)/2, 1)
	return learningRates{cc: cc, c1: c1, cMu: cMu}
}
