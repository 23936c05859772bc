package portfolio

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/portfolio/internal/activeset"
	"github.com/ampo-go/ampo/soa"
)

// MaxMarketAssets is the most assets in a [Market].
const MaxMarketAssets = 20_000

// Market holds the mean and the covariance of the assets' returns in one period.
// It never changes, and may be shared by concurrent calls of [Solve].
type Market struct {
	names []string
	mean  []float64
	// covariance keeps its factor only where that is the cheaper to multiply by.
	covariance activeset.Covariance
	// observations is the number of periods behind the moments, or 0 if unknown.
	observations int
	shrinkage    float64
}

// FromReturns takes the mean and the sample covariance of simple returns, given
// as a row for each period and a column for each asset. Nil names number the assets from 1.
func FromReturns(names []string, returns [][]float64) (*Market, error) {
	m, factor, err := centredMarket(names, returns)
	if err != nil {
		return nil, err
	}
	m.setCovariance(factor, 0)
	return m, nil
}

// centredMarket returns a market that lacks its covariance, and the factor F of the sample covariance FFᵀ.
func centredMarket(names []string, returns [][]float64) (_ *Market, factor soa.Matrix, _ error) {
	if len(returns) < 2 {
		return nil, factor, invalidf("a covariance needs at least 2 periods, not %d", len(returns))
	}
	m, err := newMarket(names, len(returns[0]))
	if err != nil {
		return nil, factor, err
	}
	n, periods := len(m.names), len(returns)
	factor = soa.NewMatrix(n, periods)
	for t, row := range returns {
		if len(row) != n {
			return nil, factor, invalidf("period %d has %d returns, but period 1 has %d", t+1, len(row), n)
		}
		for i, value := range row {
			if !(math.Abs(value) <= largestReturn) {
				return nil, factor, invalidf("the return of %q in period %d is %v", m.names[i], t+1, value)
			}
			factor.Row(i)[t] = value
		}
	}
	for i := range n {
		m.mean[i] = centre(factor.Row(i))
	}
	m.observations = periods
	return m, factor, nil
}

// setCovariance sets it to FFᵀ + ridge·I.
func (m *Market) setCovariance(factor soa.Matrix, ridge float64) {
	n, periods := factor.Rows, factor.Cols
	if 2*periods < n {
		m.covariance.Factor, m.covariance.Ridge = factor, ridge
	}
	if activeset.FitsWhole(n, periods) {
		m.covariance.Whole = soa.NewMatrix(n, n)
		kernels.Gram(m.covariance.Whole, factor)
		for i := range n {
			m.covariance.Whole.Row(i)[i] += ridge
		}
	}
}

// largestReturn keeps products of covariances finite.
const largestReturn = 1e50

// centre returns the mean, and leaves deviations whose squares add up to the sample variance.
func centre(returns []float64) (mean float64) {
	var total, spread float64
	for _, value := range returns {
		total += value - returns[0]
		spread = max(spread, math.Abs(value-returns[0]))
	}
	mean = returns[0] + total/float64(len(returns))
	// Prices that grow at a fixed rate give returns that differ by rounding alone.
	if spread <= 1e-10*math.Abs(mean) {
		clear(returns)
		return mean
	}
	scale := 1 / math.Sqrt(float64(len(returns)-1))
	for t, value := range returns {
		returns[t] = (value - mean) * scale
	}
	return mean
}

// FromMoments copies a mean and a covariance matrix, which must be symmetric and
// positive semidefinite. Nil names number the assets from 1.
func FromMoments(names []string, mean []float64, covariance [][]float64) (*Market, error) {
	m, err := newMarket(names, len(mean))
	if err != nil {
		return nil, err
	}
	n := len(mean)
	if len(covariance) != n || slices.ContainsFunc(covariance, func(row []float64) bool { return len(row) != n }) {
		return nil, invalidf("the covariance of %d assets must have %[1]d rows of %[1]d values", n)
	}
	copy(m.mean, mean)
	whole, correlation := soa.NewMatrix(n, n), mat.NewSymDense(n, nil)
	m.covariance.Whole = whole
	for i, row := range covariance {
		if !(math.Abs(mean[i]) <= largestReturn && row[i] >= 0 && row[i] <= largestReturn*largestReturn) {
			return nil, invalidf("%q has mean %v and variance %v", m.names[i], mean[i], row[i])
		}
		for j, value := range row[:i+1] {
			scale := math.Sqrt(row[i]) * math.Sqrt(covariance[j][j])
			if !(math.Abs(value-covariance[j][i]) <= 1e-9*scale && math.Abs(value) <= (1+1e-9)*scale) {
				return nil, invalidf("the covariance of %q and %q, given as %v and %v, must be one number within ±%v",
					m.names[j], m.names[i], covariance[j][i], value, scale)
			}
			whole.Row(i)[j], whole.Row(j)[i] = value, value
			if value != 0 {
				correlation.SetSym(i, j, value/scale)
			}
		}
		correlation.SetSym(i, i, 1+1e-8) // the excess admits a singular matrix
	}
	if !new(mat.Cholesky).Factorize(correlation) {
		return nil, invalidf("the covariance is not positive semidefinite: it gives some portfolios a negative variance")
	}
	return m, nil
}

func newMarket(names []string, n int) (*Market, error) {
	if n < 1 || n > MaxMarketAssets {
		return nil, invalidf("a market has 1 to %d assets, not %d", MaxMarketAssets, n)
	}
	if names != nil && len(names) != n {
		return nil, invalidf("%d names for %d assets", len(names), n)
	}
	names = slices.Clone(names)
	for len(names) < n {
		names = append(names, strconv.Itoa(len(names)+1))
	}
	return &Market{names: names, mean: make([]float64, n)}, nil
}

// Assets returns the names of the assets, in the order of [Result.Weights].
func (m *Market) Assets() []string { return slices.Clone(m.names) }

// varianceForm returns the cheaper way to the variance of many portfolios. It leaves out the Ridge of the covariance.
func (m *Market) varianceForm() *kernels.QuadraticForm {
	if m.covariance.Factor.Rows > 0 {
		return kernels.NewFactoredQuadraticForm(m.covariance.Factor)
	}
	return kernels.NewQuadraticForm(m.covariance.Whole)
}
