package activeset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
)

// awkwardCase draws a problem whose covariance is singular more often than not.
func awkwardCase(seed uint64) (*Model, []Leg) {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 1 + rng.IntN(30)
	returns := synthetic.Returns(rng, n, 2+rng.IntN(3*n))
	riskFree := []float64{0, 0.0005, 0.003, -0.0002}[rng.IntN(4)]
	for range rng.IntN(5) {
		i, j, k, kind := rng.IntN(n), rng.IntN(n), rng.IntN(n), rng.IntN(8)
		level := []float64{0, riskFree, riskFree + 0.001, riskFree - 0.001}[rng.IntN(4)]
		noise := math.Pow(10, -3-9*rng.Float64())
		for _, r := range returns {
			r[i] = []float64{
				r[j], (r[j] + r[k]) / 2, level, 2 * r[j], r[j] - 0.0003, -r[j],
				r[j] + noise*rng.NormFloat64(), riskFree + r[i]/1000,
			}[kind]
		}
	}
	upper := []float64{1, 1, 0.25, 0.1, 1 / float64(n), rng.Float64()}[rng.IntN(6)]
	sides, floored, warm := []float64{1, -1}[:1+rng.IntN(2)], rng.IntN(3) == 0, rng.IntN(3) == 0
	var legs []Leg
	for asset := range n {
		for _, side := range sides {
			leg := Leg{Asset: asset, Side: side, Upper: upper}
			if floored && rng.IntN(4) == 0 {
				leg.Lower = min(upper, 0.05)
			}
			if warm {
				leg.Size = rng.Float64() / float64(n)
			}
			legs = append(legs, leg)
		}
	}
	mean, covariance := synthetic.Moments(returns)
	return NewModel(mean, Covariance{Whole: covariance}, riskFree), legs
}

// checkOutcome verifies the evidence for whatever Maximize claimed.
func checkOutcome(m *Model, legs []Leg, sharpe float64, outcome error) error {
	var lowest, highest, total, mean, variance, undiversified float64
	exposure := make([]float64, len(legs))
	for i, a := range legs {
		if !(a.Lower <= a.Size && a.Size <= a.Upper) {
			return fmt.Errorf("leg %+v is out of bounds", a)
		}
		for _, b := range legs {
			exposure[i] += m.Between(a, b) * b.Size
		}
		lowest, highest, total = lowest+a.Lower, highest+a.Upper, total+a.Size
		mean, variance = mean+a.Size*m.Excess(a), variance+a.Size*exposure[i]
		undiversified += a.Size * m.Volatility[a.Asset]
	}
	if errors.Is(outcome, ErrInfeasible) && (lowest > 1 || highest < 1) {
		return nil
	}
	if math.Abs(total-1) > 1e-11 {
		return fmt.Errorf("the sizes add up to %v", total)
	}
	// The KKT conditions: no transfer of size between two legs helps.
	bestTransfer := func(slope func(i int) float64) float64 {
		up, down := math.Inf(-1), math.Inf(1)
		for i, leg := range legs {
			if leg.Size < leg.Upper {
				up = max(up, slope(i))
			}
			if leg.Size > leg.Lower {
				down = min(down, slope(i))
			}
		}
		return up - down
	}
	switch {
	case errors.Is(outcome, ErrNoExcess):
		if mean > 1e-18 || bestTransfer(func(i int) float64 { return m.Excess(legs[i]) }) > 0 {
			return errors.New("a portfolio may beat the risk-free rate")
		}
	case errors.Is(outcome, ErrUnbounded):
		if mean <= -1e-9*undiversified || variance > 1e-12*(undiversified*undiversified+mean*mean) {
			return fmt.Errorf("unbounded with excess %v and variance %v", mean, variance)
		}
	case outcome != nil:
		return outcome
	default:
		conditioning := undiversified * undiversified / variance
		if want := mean / math.Sqrt(variance); !(math.Abs(sharpe/want-1) < 1e-12*conditioning) {
			return fmt.Errorf("reported %v for a ratio of %v", sharpe, want)
		}
		gain := bestTransfer(func(i int) float64 { return m.Excess(legs[i]) - mean/variance*exposure[i] })
		if !(gain < 1e-7*(mean+mean/variance*undiversified*slices.Max(m.Volatility))) {
			return fmt.Errorf("a transfer still gains %v", gain)
		}
	}
	return nil
}

func checkAwkwardCases(t *testing.T, count uint64) {
	outcomes := map[error]int{}
	for seed := range count {
		model, legs := awkwardCase(seed)
		sharpe, outcome := NewSolver(model).Maximize(t.Context(), legs)
		if err := checkOutcome(model, legs, sharpe, outcome); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		outcomes[outcome]++
	}
	for _, outcome := range []error{nil, ErrInfeasible, ErrNoExcess, ErrUnbounded} {
		if outcomes[outcome] == 0 {
			t.Errorf("no case ended with %v", outcome)
		}
	}
	t.Log(outcomes)
}

func TestMaximizeMeetsKKTConditions(t *testing.T) { checkAwkwardCases(t, 5000) }

func TestCancelledRunKeepsAValidPortfolio(t *testing.T) {
	mean, covariance := synthetic.Moments(synthetic.Returns(rand.New(rand.NewPCG(1, 1)), 40, 400))
	solver := NewSolver(NewModel(mean, Covariance{Whole: covariance}, 0))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen []float64
	solver.Observer = func(sharpe float64) {
		if seen = append(seen, sharpe); len(seen) == 3 {
			cancel()
		}
	}
	legs := make([]Leg, len(mean))
	for i := range legs {
		legs[i] = Leg{Asset: i, Side: 1, Upper: 1}
	}
	sharpe, err := solver.Maximize(ctx, legs)
	var total float64
	for _, leg := range legs {
		total += leg.Size
	}
	if !errors.Is(err, context.Canceled) || sharpe != seen[2] || !slices.IsSorted(seen) || math.Abs(total-1) > 1e-12 {
		t.Errorf("got %v, %v after %v, with sizes adding up to %v", sharpe, err, seen, total)
	}
}
