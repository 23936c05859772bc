// Package activeset finds the exact maximum of the Sharpe ratio over a set of
// legs: holdings whose side is fixed and whose sizes are bounded and add up to 1.
//
// The ratio is pseudo-concave wherever it is positive, so a point that meets
// the Karush-Kuhn-Tucker conditions is the global maximum.
package activeset

import (
	"errors"
	"math"
	"slices"
)

var (
	// ErrInfeasible means that sizes within the bounds cannot add up to 1.
	ErrInfeasible = errors.New("the bounds leave no portfolio")
	// ErrNoExcess means that no portfolio earns more than the risk-free rate.
	ErrNoExcess = errors.New("no portfolio beats the risk-free rate")
	// ErrUnbounded means that the legs now hold a portfolio that has no risk
	// and earns more than the risk-free rate.
	ErrUnbounded = errors.New("a riskless portfolio beats the risk-free rate")
	// ErrStalled means that rounding kept the method from meeting its tolerance.
	// The legs hold the best portfolio reached.
	ErrStalled = errors.New("the exact solver stalled on rounding errors")
)

// Model holds the moments of one period's returns. It serves one goroutine.
type Model struct {
	Mean, Variances, Volatility []float64
	Covariance
	RiskFree float64
	// TypicalVariance is the median among the assets that move.
	TypicalVariance float64

	// rows has those of the covariance that are at hand, and rowsKept counts the computed ones.
	rows     [][]float64
	rowsKept int
}

// NewModel shares the covariance with the caller.
func NewModel(mean []float64, covariance Covariance, riskFree float64) *Model {
	m := &Model{Mean: slices.Clone(mean), Covariance: covariance, RiskFree: riskFree, TypicalVariance: 1, rows: make([][]float64, len(mean))}
	var variances []float64
	for i := range mean {
		// Otherwise rounding could make a free profit of cash that pays just the rate.
		if rate := math.Abs(riskFree); math.Abs(math.Abs(mean[i])-rate) <= 1e-10*rate {
			m.Mean[i] = math.Copysign(rate, mean[i])
		}
		if covariance.Whole.Rows > 0 {
			m.rows[i] = covariance.Whole.Row(i)
		}
		variance := covariance.Variance(i)
		m.Variances, m.Volatility = append(m.Variances, variance), append(m.Volatility, math.Sqrt(variance))
		if variance > 0 {
			variances = append(variances, variance)
		}
	}
	if len(variances) > 0 {
		slices.Sort(variances)
		m.TypicalVariance = variances[len(variances)/2]
	}
	return m
}

// Leg is a long or a short holding of one asset.
type Leg struct {
	Asset int
	// Side is 1 for long and -1 for short.
	Side               float64
	Lower, Upper, Size float64
}

// Excess is the leg's mean return above the risk-free rate.
func (m *Model) Excess(leg Leg) float64 { return float64(leg.Side*m.Mean[leg.Asset]) - m.RiskFree }

// Between is the covariance of two legs.
func (m *Model) Between(a, b Leg) float64 {
	return float64(a.Side * b.Side * m.At(a.Asset, b.Asset))
}

// Riskless reports whether a portfolio's variance is lost in rounding.
// undiversified is its volatility if nothing in it offset anything else.
func Riskless(variance, undiversified, excess float64) bool {
	return variance <= 1e-13*(float64(undiversified*undiversified)+float64(excess*excess))
}
