// Package synthetic makes up returns for tests, benchmarks and the example.
package synthetic

import (
	"math/rand/v2"

	"github.com/ampo-go/ampo/soa"
)

// Returns draws a row of weekly returns for each period. Assets move with the
// market, with one of a few sectors, and on their own.
func Returns(rng *rand.Rand, assets, periods int) [][]float64 {
	const sectors = 6
	type asset struct{ drift, beta, own float64 }
	universe := make([]asset, assets)
	for i := range universe {
		universe[i] = asset{0.002 + 0.001*rng.NormFloat64(), 0.3 + rng.Float64(), 0.01 + 0.04*rng.Float64()}
	}
	returns := make([][]float64, periods)
	for t := range returns {
		market := 0.02 * rng.NormFloat64()
		var sector [sectors]float64
		for s := range sector {
			sector[s] = 0.015 * rng.NormFloat64()
		}
		returns[t] = make([]float64, assets)
		for i, a := range universe {
			returns[t][i] = a.drift + a.beta*market + sector[i%sectors] + a.own*rng.NormFloat64()
		}
	}
	return returns
}

// Moments computes the mean and the sample covariance in the plainest way, as a reference.
func Moments(returns [][]float64) (mean []float64, covariance soa.Matrix) {
	n, periods := len(returns[0]), float64(len(returns))
	mean, covariance = make([]float64, n), soa.NewMatrix(n, n)
	for _, row := range returns {
		for i, r := range row {
			mean[i] += (r - returns[0][i]) / periods
		}
	}
	for i, first := range returns[0] {
		mean[i] += first
	}
	for _, row := range returns {
		for i, a := range row {
			for j, b := range row {
				covariance.Row(i)[j] += (a - mean[i]) * (b - mean[j]) / (periods - 1)
			}
		}
	}
	return mean, covariance
}
