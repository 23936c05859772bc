//go:build long

package portfolio

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ampo-go/ampo/ampo"
)

var qualitySeeds = flag.Uint64("seeds", 5, "runs of each search in TestSearchQuality")

// TestSearchQuality prints the rows of the table in docs/portfolio.md.
func TestSearchQuality(t *testing.T) {
	for _, set := range referenceSets {
		for i, side := range []string{"long", "short"} {
			t.Run(set.name+"/"+side, func(t *testing.T) {
				p := set.problem(t)
				p.Short = side == "short"
				var gaps, paper []float64
				for seed := range *qualitySeeds {
					found := solve(t, p, Options{NoExact: true, Seed: seed})
					gaps = append(gaps, 100*(1-found.Sharpe/found.Bound))
					paper = append(paper, solve(t, p, Options{Mode: ampo.Paper, Seed: seed}).Sharpe)
				}
				mean, deviation := stat.MeanStdDev(paper, nil)
				fmt.Printf("| %s | %s | %.8f | %.2g%% | %.4f ± %.4f | %.4f |\n",
					set.name, side, set.optimum[i], slices.Max(gaps), mean, deviation, set.published[i])

				allowedGap, paperTolerance := 0.01, 0.015
				if set.name == "SP500" {
					allowedGap, paperTolerance = 1, 0.05
				}
				if slices.Max(gaps) > allowedGap {
					t.Errorf("gaps of %.2g%%, want at most %v%%", gaps, allowedGap)
				}
				if math.Abs(mean-set.published[i]) > paperTolerance*set.published[i]+stat.StdErr(deviation, float64(len(paper))) {
					t.Errorf("Paper mode gives %.4f, but the paper %.4f", mean, set.published[i])
				}
			})
		}
	}
}
