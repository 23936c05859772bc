package cma

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

// rates are the settings that follow from the population size and the dimension,
// as in Akimoto and Hansen, Evolutionary Computation 28 (2020).
type rates struct {
	size int
	// weights is indexed by rank. The better half sum to 1; the rest are negative.
	weights   []float64
	weightSum float64
	// effective is μ_eff, the number of points that the weighted mean is worth.
	effective float64

	sigmaRate, sigmaDamping float64
	expectedNorm            float64
	factorRates, scaleRates learning
}

// learning holds the rates of a path, and of learning from it and from a generation.
type learning struct{ path, fromPath, fromRanks float64 }

// These depart from the published rates, by measurement.
const (
	// learnBoost speeds up the learning of the shape.
	learnBoost = 1.5
	// pathBoost shortens the memory of its paths.
	pathBoost = 1.2
	// dampingShare lets σ change faster.
	dampingShare = 0.75
)

func (r *rates) configure(size, dim int) {
	if size == r.size {
		return
	}
	r.size = size
	weights, n := r.weights[:size], float64(dim)
	var sums, squares [2]float64 // of the positive and of the negative weights
	for rank := range weights {
		w, side := portable.Log(float64(size+1)/float64(2*(rank+1))), 0
		if w < 0 {
			side = 1
		}
		weights[rank], sums[side], squares[side] = w, sums[side]+math.Abs(w), math.FMA(w, w, squares[side])
	}
	r.effective = sums[0] * sums[0] / squares[0]
	r.factorRates, r.scaleRates = r.learningFor(n*(n+1)/2, n), r.learningFor(n, n)
	negative := 1 + min(r.factorRates.fromPath/r.factorRates.fromRanks, 2*sums[1]*sums[1]/squares[1]/(r.effective+2))
	for rank, w := range weights {
		weights[rank] = w / sums[0]
		if w < 0 {
			weights[rank] = w / sums[1] * negative
		}
	}
	r.weightSum = 1 - negative

	r.sigmaRate = (r.effective + 2) / (n + r.effective + 5)
	r.sigmaDamping = dampingShare * (1 + r.sigmaRate + float64(2*max(0, math.Sqrt((r.effective-1)/(n+1))-1)))
	r.expectedNorm = math.Sqrt(n) * (1 - 1/(4*n) + 1/(21*n*n))
}

// learningFor returns the rates for a model with that many free values.
func (r *rates) learningFor(free, n float64) learning {
	size, root := float64(r.size), math.Sqrt(n+1)
	fromPath := learnBoost / math.FMA(2*(free/n+1), root*math.Sqrt(root), r.effective*(learnBoost/2))
	fromRanks := min((r.effective+1/r.effective-2+size/(2*(size+5)))*fromPath, 1-fromPath)
	return learning{path: min(pathBoost*math.Sqrt(r.effective*fromPath)/2, 1), fromPath: fromPath, fromRanks: fromRanks}
}
