package activeset

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// Covariance is held whole, or where that would dwarf the returns, only as
// Factor·Factorᵀ + Ridge·I. Both forms give each entry the same bits.
type Covariance struct {
	Whole, Factor soa.Matrix
	Ridge         float64
}

// manyHoldings is the number of holdings past which the factor is cheaper than their rows.
func manyHoldings(periods int) int { return max(2*periods, 256) }

// FitsWhole reports whether a covariance is small enough, beside its returns, to be held whole.
func FitsWhole(assets, periods int) bool { return assets <= 4*manyHoldings(periods) }

// Variance returns an entry of the diagonal.
func (c *Covariance) Variance(i int) float64 { return c.entry(i, i) }

func (c *Covariance) entry(i, j int) (sum float64) {
	if c.Whole.Rows > 0 {
		return c.Whole.Row(i)[j]
	}
	b := c.Factor.Row(j)
	for t, a := range c.Factor.Row(i) {
		sum = math.FMA(a, b[t], sum)
	}
	if i == j {
		sum += c.Ridge
	}
	return sum
}

// fillRow sums as entry does, but four at a time, so that no sum waits for the one before.
func (c *Covariance) fillRow(dst []float64, i int) {
	own, j := c.Factor.Row(i), 0
	for ; j+4 <= len(dst); j += 4 {
		a, b, d, e := c.Factor.Row(j), c.Factor.Row(j+1), c.Factor.Row(j+2), c.Factor.Row(j+3)
		var s0, s1, s2, s3 float64
		for t, v := range own {
			s0, s1, s2, s3 = math.FMA(v, a[t], s0), math.FMA(v, b[t], s1), math.FMA(v, d[t], s2), math.FMA(v, e[t], s3)
		}
		dst[j], dst[j+1], dst[j+2], dst[j+3] = s0, s1, s2, s3
	}
	for ; j < len(dst); j++ {
		dst[j] = c.entry(i, j)
	}
	dst[i] = c.entry(i, i)
}

// Crowded reports whether so many holdings must be worked on through the factor, and not by their rows.
func (c *Covariance) Crowded(holdings int) bool {
	return c.Whole.Rows == 0 && holdings > manyHoldings(c.Factor.Cols)
}

// project returns Factorᵀ·weights.
func (c *Covariance) project(weights []float64) []float64 {
	sum := make([]float64, c.Factor.Cols)
	for i, weight := range weights {
		if weight != 0 {
			floats.AddScaled(sum, weight, c.Factor.Row(i))
		}
	}
	return sum
}

// factoredVariance returns the variance of a portfolio, if there is a factor.
func (c *Covariance) factoredVariance(weights []float64) float64 {
	history := c.project(weights)
	return floats.Dot(history, history) + float64(c.Ridge*floats.Dot(weights, weights))
}

// multiply replaces weights with each asset's covariance with them, if there is a factor.
func (c *Covariance) multiply(weights []float64) {
	history := c.project(weights)
	for i, weight := range weights {
		weights[i] = floats.Dot(c.Factor.Row(i), history) + float64(c.Ridge*weight)
	}
}

// Row returns an asset's covariances with all the others. A model keeps the rows
// that it computes, but only twice as many as a portfolio that is not crowded needs.
func (m *Model) Row(i int) []float64 {
	if m.rows[i] == nil {
		if m.rowsKept++; m.rowsKept > 2*manyHoldings(m.Factor.Cols) {
			clear(m.rows)
			m.rowsKept = 1
		}
		m.rows[i] = make([]float64, len(m.Mean))
		m.fillRow(m.rows[i], i)
	}
	return m.rows[i]
}

// atIn is At for a caller that has looked up m.rows[i], and is short enough to be inlined.
func (m *Model) atIn(row []float64, i, j int) float64 {
	if row != nil {
		return row[j]
	}
	return m.At(i, j)
}

// At returns the covariance of two assets, without computing a row for it.
func (m *Model) At(i, j int) float64 {
	switch {
	case m.rows[i] != nil:
		return m.rows[i][j]
	case m.rows[j] != nil:
		return m.rows[j][i]
	}
	return m.entry(i, j)
}

// PortfolioVariance returns the variance of a weight for each asset.
func (m *Model) PortfolioVariance(weights []float64) (variance float64) {
	if m.Crowded(floats.Count(func(weight float64) bool { return weight != 0 }, weights)) {
		return m.factoredVariance(weights)
	}
	for i, weight := range weights {
		if weight != 0 {
			exposure, _ := kernels.DotAndNorm(weights, m.Row(i))
			variance += float64(weight * exposure)
		}
	}
	return variance
}
