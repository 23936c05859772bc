package activeset

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
	"github.com/ampo-go/ampo/soa"
)

// The cases with a tight cap hold both sides of an asset.
func TestACrowdOfLegsMeetsKKTConditions(t *testing.T) {
	const assets, periods = 300, 10
	for seed, c := range []struct{ ridge, riskFree, upper float64 }{
		{2e-4, 0, 1}, {2e-4, 0.0005, 0.004}, {2e-4, 0, 0.002}, {2e-4, 0.0002, 0.0021}, {0, 0.0005, 0.002}, {0, 0.001, 0.0021},
	} {
		mean, factor := make([]float64, assets), soa.NewMatrix(assets, periods)
		for p, row := range synthetic.Returns(rand.New(rand.NewPCG(uint64(seed), 2)), assets, periods) {
			for i, value := range row {
				mean[i], factor.Row(i)[p] = mean[i]+value/periods, value/math.Sqrt(periods)
			}
		}
		var legs []Leg
		for asset := range assets {
			for _, side := range []float64{1, -1} {
				legs = append(legs, Leg{Asset: asset, Side: side, Upper: c.upper, Size: (0.5 + math.Copysign(0.09, side*mean[asset])) / assets})
			}
		}
		model := NewModel(mean, Covariance{Factor: factor, Ridge: c.ridge}, c.riskFree)
		solver := NewSolver(model)
		sharpe, outcome := solver.Maximize(t.Context(), legs)
		if err := checkOutcome(model, legs, sharpe, outcome); err != nil || !solver.crowded {
			t.Errorf("%+v: %v; crowded: %v", c, err, solver.crowded)
		}
	}
}

func TestComputedRowsAreRightAndFew(t *testing.T) {
	const assets = 1001
	rng, factor := rand.New(rand.NewPCG(1, 2)), soa.NewMatrix(assets, 3)
	for i := range assets {
		copy(factor.Row(i), []float64{rng.Float64(), rng.Float64(), rng.Float64()})
	}
	m := NewModel(make([]float64, assets), Covariance{Factor: factor, Ridge: 0.5}, 0)
	for i := range assets {
		for _, j := range []int{i, i / 2, assets - 1} {
			if want := m.entry(j, i); m.At(i, j) != want || m.Row(i)[j] != want {
				t.Fatalf("entry %d, %d is %v, want %v", i, j, m.Row(i)[j], want)
			}
		}
	}
	if kept := len(slices.DeleteFunc(m.rows, func(row []float64) bool { return row == nil })); kept > 2*manyHoldings(3) {
		t.Errorf("%d rows are kept", kept)
	}
}
