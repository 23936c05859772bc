package portfolio

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
	"github.com/ampo-go/ampo/soa"
)

// plainLedoitWolf follows lemmas 3.2 to 3.4 of the paper, entry by entry.
func plainLedoitWolf(returns [][]float64) (share float64, mean []float64, shrunk [][]float64) {
	mean, sample := synthetic.Moments(returns)
	n, periods := len(mean), float64(len(returns))
	var target, distance, scatter float64
	for i := range n {
		target += sample.Row(i)[i] / float64(n)
	}
	identity := func(i, j int) float64 { return float64(1 - min(max(i-j, j-i), 1)) }
	biased := (periods - 1) / periods
	for i := range n {
		for j, s := range sample.Row(i) {
			distance += math.Pow(biased*(s-target*identity(i, j)), 2)
			for _, r := range returns {
				miss := ((r[i]-mean[i])*(r[j]-mean[j]) - biased*s) / periods
				scatter += miss * miss
			}
		}
	}
	share = min(scatter/distance, 1)
	for i := range n {
		shrunk = append(shrunk, make([]float64, n))
		for j, s := range sample.Row(i) {
			shrunk[i][j] = (1-share)*s + share*target*identity(i, j)
		}
	}
	return share, mean, shrunk
}

func TestLedoitWolfFollowsItsDefinition(t *testing.T) {
	for _, size := range [][2]int{{8, 50}, {30, 10}} {
		returns := madeUp(size[0], size[1])
		share, mean, covariance := plainLedoitWolf(returns)
		market, err := FromReturnsLedoitWolf(nil, returns)
		if err != nil {
			t.Fatal(err)
		}
		plain, err := FromMoments(nil, mean, covariance)
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(market.Shrinkage()-share) > 1e-12 || share <= 0 || share >= 1 {
			t.Errorf("%v: shrinkage %v, want %v", size, market.Shrinkage(), share)
		}
		want := solve(t, Problem{Market: plain, PeriodsPerYear: 52, Short: true}, Options{}).Sharpe
		for name, opts := range everyMethod {
			var reported float64
			opts.Observer = func(p Progress) { reported = p.Sharpe }
			got := solve(t, Problem{Market: market, PeriodsPerYear: 52, Short: true}, opts)
			// The search's own figure must not pass the optimum, as it would without the ridge.
			if math.Abs(got.Bound/want-1) > 1e-9 || reported > want*(1+1e-9) {
				t.Errorf("%v, %s: optimum %v, and %v on the way, want %v", size, name, got.Bound, reported, want)
			}
		}
	}
}

func TestOneAssetNeedsNoShrinkage(t *testing.T) {
	if market, err := FromReturnsLedoitWolf(nil, madeUp(1, 20)); err != nil || market.Shrinkage() != 0 {
		t.Error(market, err)
	}
}

func TestFactorAloneGivesTheOptimumOfTheWholeCovariance(t *testing.T) {
	const assets = 1030
	market, err := FromReturnsLedoitWolf(nil, madeUp(assets, 12))
	if err != nil || market.covariance.Whole.Rows > 0 {
		t.Fatal("the covariance is whole, or", err)
	}
	whole := *market
	whole.covariance.Whole = soa.NewMatrix(assets, assets)
	kernels.Gram(whole.covariance.Whole, market.covariance.Factor)
	for i := range assets {
		whole.covariance.Whole.Row(i)[i] += market.covariance.Ridge
	}
	for _, p := range []Problem{{MaxAssets: 4}, {}, {Short: true, RiskFree: 0.3}, {MaxWeight: 0.003}} {
		p.Market, p.PeriodsPerYear = market, 52
		got := solve(t, p, Options{MaxEvals: 300})
		p.Market = &whole
		want := solve(t, p, Options{MaxEvals: 300})
		if math.Abs(got.Sharpe/want.Sharpe-1) > 1e-10 || got.Optimal != want.Optimal {
			t.Errorf("%+v: Sharpe %v, want %v", p.limits(), got.Sharpe, want.Sharpe)
		}
	}
}

func TestMemoryFollowsTheReturns(t *testing.T) {
	const assets, periods = 8000, 40 // a whole covariance would take 512 MB
	returns := madeUp(assets, periods)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := solve(t, Problem{Market: weekly(t, returns).Market, PeriodsPerYear: 52, RiskFree: 1.1}, Options{})
	runtime.ReadMemStats(&after)
	if got := (after.TotalAlloc - before.TotalAlloc) >> 20; got > 64 || !result.Optimal || !slices.ContainsFunc(result.Weights, func(w float64) bool { return w > 0 && w < 1 }) {
		t.Errorf("allocated %d MiB; optimal: %v", got, result.Optimal)
	}
}
