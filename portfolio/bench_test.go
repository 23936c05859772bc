package portfolio

import (
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

// BenchmarkSolve goes from returns in memory to weights, on every core. The searches make 500,000 evaluations.
func BenchmarkSolve(b *testing.B) {
	sp500 := referenceSets[4]
	for _, set := range []struct {
		name    string
		returns func(tb testing.TB) [][]float64
	}{
		{"SP500", sp500.returns},
		{"synthetic1203x685", func(testing.TB) [][]float64 { return madeUp(1203, 685) }},
	} {
		for _, side := range []string{"long", "short"} {
			for _, method := range []string{"exact", "adaptive", "paper"} {
				b.Run(set.name+"/"+side+"/"+method, func(b *testing.B) {
					returns, opts := set.returns(b), Options{NoExact: method != "exact"}
					if method == "paper" {
						opts.Mode = ampo.Paper
					}
					var result Result
					for b.Loop() {
						p := weekly(b, returns)
						p.RiskFree, p.Short = sp500.riskFree, side == "short"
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
