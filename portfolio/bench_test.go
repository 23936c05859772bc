package portfolio

import (
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// BenchmarkSolve goes from returns in memory to weights, on every core. The searches make 500,000 evaluations.
func BenchmarkSolve(b *testing.B) {
	sp500 := referenceSets[4]
	for _, set := range []struct {
		name     string
		riskFree [2]float64
		returns  func(tb testing.TB) [][]float64
	}{
		{"SP500", [2]float64{sp500.riskFree, sp500.riskFree}, sp500.returns},
		// With short sales and more assets than periods, only a high rate keeps the ratio bounded.
		{"synthetic1203x685", [2]float64{0.024, 0.12}, func(testing.TB) [][]float64 { return madeUp(1203, 685) }},
	} {
		for i, side := range []string{"long", "short"} {
			for _, method := range []string{"exact", "adaptive", "paper"} {
				b.Run(set.name+"/"+side+"/"+method, func(b *testing.B) {
					returns, opts := set.returns(b), Options{NoExact: method != "exact"}
					if method == "paper" {
						opts.Mode = ampo.Paper
					}
					var result Result
					for b.Loop() {
						p := weekly(b, returns)
						p.RiskFree, p.Short = set.riskFree[i], side == "short"
						result = solve(b, p, opts)
					}
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/op")
					b.ReportMetric(100*(1-result.Sharpe/result.Bound), "%gap")
				})
			}
		}
	}
}

// BenchmarkWideMarket has far more assets than periods. Its bytes include those that are freed on the way.
func BenchmarkWideMarket(b *testing.B) {
	returns := madeUp(MaxMarketAssets, 60)
	for _, side := range []string{"long", "short"} {
		b.Run(side, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				market, err := FromReturnsLedoitWolf(nil, returns)
				if err != nil {
					b.Fatal(err)
				}
				solve(b, Problem{Market: market, PeriodsPerYear: 52, Short: side == "short"}, Options{})
			}
		})
	}
}
