package portfolio

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// FromReturnsLedoitWolf is [FromReturns] with the covariance Σ replaced by (1 − s)·Σ + s·v·I, where v is
// the mean variance. The share s is that of Ledoit and Wolf, "A well-conditioned estimator for
// large-dimensional covariance matrices" (2004). It helps where there are few periods for each asset.
func FromReturnsLedoitWolf(names []string, returns [][]float64) (*Market, error) {
	m, factor, err := centredMarket(names, returns)
	if err != nil {
		return nil, err
	}
	share, meanVariance := ledoitWolf(factor)
	m.shrinkage = share
	floats.Scale(math.Sqrt(1-share), factor.Data)
	m.setCovariance(factor, share*meanVariance)
	return m, nil
}

// Shrinkage returns the share s of [FromReturnsLedoitWolf], from 0 to 1. It is 0 for other markets.
func (m *Market) Shrinkage() float64 { return m.shrinkage }

// ledoitWolf takes the factor of the sample covariance. The share is that covariance's squared
// error, judged from the scatter of single periods, over its squared distance from v·I.
func ledoitWolf(factor soa.Matrix) (share, meanVariance float64) {
	assets, periods := factor.Rows, factor.Cols
	byPeriod := soa.NewMatrix(periods, assets)
	for i := range assets {
		for t, value := range factor.Row(i) {
			byPeriod.Row(t)[i] = value
		}
	}
	var trace, scatter, norm float64
	for t := range periods {
		size, _ := kernels.DotAndNorm(byPeriod.Row(t), byPeriod.Row(t))
		trace, scatter = trace+size, scatter+float64(size*size)
	}
	// FFᵀ and FᵀF have the same norm, so the smaller serves.
	if periods < assets {
		factor = byPeriod
	}
	gram := soa.NewMatrix(factor.Rows, factor.Rows)
	kernels.Gram(gram, factor)
	for i := range gram.Rows {
		squares, _ := kernels.DotAndNorm(gram.Row(i), gram.Row(i))
		norm += squares
	}
	meanVariance = trace / float64(assets)
	distance := norm - float64(trace*meanVariance)
	if distance <= 1e-12*norm {
		return 0, meanVariance
	}
	return min(max((scatter-norm/float64(periods))/distance, 0), 1), meanVariance
}
