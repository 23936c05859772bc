package cma

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// bestRate is the fall of ln‖mean‖ in a generation on a sphere of many variables, if σ
// is always the best: μ_eff·(Σ wᵢ·E[Nᵢ])² / 2n, where Nᵢ is the ith of λ normal deviates.
func bestRate(r *run) float64 {
	var gain float64
	for i, w := range r.weights[:r.lambda/2] {
		gain += w * distuv.UnitNormal.Quantile((float64(i+1)-0.375)/(float64(r.lambda)+0.25)) // Blom's E[Nᵢ]
	}
	return r.muEff * gain * gain / float64(2*r.space.Dim)
}

// σ is adapted from a noisy path, which attains about half of that.
func TestConvergenceRateOnTheSphereIsHalfTheBestPossible(t *testing.T) {
	for _, c := range []struct {
		n     int
		least float64
	}{{10, 0.41}, {40, 0.44}, {100, 0.48}} {
		t.Run(fmt.Sprint(c.n), func(t *testing.T) {
			checkBetween(t, "the rate over the best possible", meanOverSeeds(4, func(seed uint64) float64 {
				r := newRun(cube(c.n), DefaultSize(c.n), seed)
				r.evalsTo(t, sphere, 1e-2)
				generation, before := r.Generation(), sphere(r.mean)
				r.evalsTo(t, sphere, 1e-16)
				return math.Log(before/sphere(r.mean)) / 2 / float64(r.Generation()-generation) / bestRate(r)
			}), c.least, 0.6)
		})
	}
}

func TestRandomSelectionDoesNotBiasSigma(t *testing.T) {
	const n, generations = 10, 100
	checkBetween(t, "the change of ln σ in a generation", meanOverSeeds(200, func(seed uint64) float64 {
		r, f := newRun(cube(n), DefaultSize(n), seed), noise(seed)
		r.Start(r.Size(), make([]float64, n), 1e-8)
		r.advance(f, 20) // fills p_σ
		before := r.sigma
		r.advance(f, generations)
		return math.Log(r.sigma/before) / generations
	}), -0.002, 0.002)
}

// Without h_σ, the long straight path would be learnt as one long axis.
func TestATinySigmaGrowsWithoutSpoilingTheShape(t *testing.T) {
	const n = 10
	round := rotatedQuadratic(n, 1, func(_, _ int) float64 { return 1 })
	var condition float64
	checkBetween(t, "the number of generations for σ to grow a millionfold", meanOverSeeds(8, func(seed uint64) float64 {
		r := newRun(cube(n), DefaultSize(n), seed)
		r.Start(r.Size(), slices.Repeat([]float64{-3}, n), 1e-10)
		for r.sigma < 1e-4 && r.Generation() < 1000 {
			r.advance(round.at, 1)
		}
		condition += mismatch(r, round) / 8
		return float64(r.Generation())
	}), 0, 65)
	checkBetween(t, "the condition of the covariance", condition, 1, 500)
}
