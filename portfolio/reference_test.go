package portfolio

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/internal/refdata"
	"github.com/ampo-go/ampo/portfolio/marketdata"
)

// referenceSet is one of the weekly sets of Bruni, Cesarone, Scozzari and Tardella (2016).
type referenceSet struct {
	name     string
	riskFree float64
	// optimum is the exact Sharpe ratio, and published the paper's mean, without and with short sales.
	optimum, published [2]float64
}

var referenceSets = []referenceSet{
	{"DowJones", 0.0420, [2]float64{0.92751280, 0.92751280}, [2]float64{0.9362, 0.9360}},
	{"FF49Industries", 0.0568, [2]float64{1.14185833, 1.14701885}, [2]float64{1.1498, 1.1537}},
	{"NASDAQ100", 0.0242, [2]float64{1.59324627, 2.32737052}, [2]float64{1.5970, 2.3324}},
	{"FTSE100", 0.0294, [2]float64{1.33795174, 1.71499561}, [2]float64{1.3417, 1.7252}},
	{"SP500", 0.0240, [2]float64{1.67022271, 3.91121540}, [2]float64{1.2508, 3.0476}},
}

func readReference(tb testing.TB, name string) *marketdata.Data {
	tb.Helper()
	data, err := marketdata.Read([]string{refdata.Path(tb, "portfolio/"+name)}, marketdata.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func (s referenceSet) returns(tb testing.TB) [][]float64 {
	return readReference(tb, "bruni/"+s.name+".csv").Returns
}

func (s referenceSet) problem(tb testing.TB) Problem {
	p := weekly(tb, s.returns(tb))
	p.RiskFree = s.riskFree
	return p
}

func expectOptimum(t *testing.T, p Problem, want float64) Result {
	t.Helper()
	result := solve(t, p, Options{})
	if !result.Optimal || math.Abs(result.Sharpe/want-1) > 1e-8 {
		t.Errorf("Sharpe %.9f, optimal %t; want the optimum %.8f", result.Sharpe, result.Optimal, want)
	}
	return result
}

func TestReferenceOptima(t *testing.T) {
	for _, set := range referenceSets {
		t.Run(set.name, func(t *testing.T) {
			p := set.problem(t)
			expectOptimum(t, p, set.optimum[0])
			p.Short = true
			expectOptimum(t, p, set.optimum[1])
		})
	}
}

func TestReferenceOptimaWithFewAssets(t *testing.T) {
	for _, c := range []struct {
		set     referenceSet
		sharpe  float64
		columns []int
	}{
		{referenceSets[0], 0.89147305, []int{1, 18, 19}},
		{referenceSets[0], 0.92442430, []int{1, 2, 18, 19, 22}},
		{referenceSets[1], 1.10787308, []int{5, 38, 45}},
		{referenceSets[2], 1.40733949, []int{16, 26, 31}},
	} {
		p := c.set.problem(t)
		p.MaxAssets = len(c.columns)
		result := expectOptimum(t, p, c.sharpe)
		var held []int
		for i, weight := range result.Weights {
			if weight != 0 {
				held = append(held, i+1)
			}
		}
		if !slices.Equal(held, c.columns) || math.Abs(result.Bound/c.set.optimum[0]-1) > 1e-8 {
			t.Errorf("%s: holds %v under a bound of %v, want %v under %v", c.set.name, held, result.Bound, c.columns, c.set.optimum[0])
		}
	}
}

func TestReferencePriceFile(t *testing.T) {
	data := readReference(t, "as-saved/stock_prices.csv")
	p := weekly(t, data.Returns)
	p.PeriodsPerYear = data.PeriodsPerYear
	want := map[string]float64{"AMZN": 0.47444, "MA": 0.22214, "BBY": 0.13876, "JPM": 0.10876, "AMD": 0.05589}
	for i, weight := range expectOptimum(t, p, 1.78648922).Weights {
		if name := data.Assets[i]; math.Abs(weight-want[name]) > 1e-5 {
			t.Errorf("%s has weight %v, want %v", name, weight, want[name])
		}
	}
}

// OR-Library lists 2,000 points of each long-only frontier, to ten decimal places.
func TestOptimumTouchesTheORLibraryFrontier(t *testing.T) {
	for number := 1; number <= 5; number++ {
		data := readReference(t, fmt.Sprintf("orlib/port%d.txt", number))
		market, err := FromMoments(nil, data.Mean, data.Covariance)
		if err != nil {
			t.Fatal(err)
		}
		frontier, err := os.ReadFile(refdata.Path(t, fmt.Sprintf("portfolio/orlib/portef%d.txt", number)))
		if err != nil {
			t.Fatal(err)
		}
		var best float64
		for line := range strings.Lines(string(frontier)) {
			var mean, variance float64
			if _, err := fmt.Sscan(line, &mean, &variance); err == nil {
				best = max(best, mean/math.Sqrt(variance))
			}
		}
		if got := solve(t, Problem{Market: market, PeriodsPerYear: 1}, Options{}).Sharpe; math.Abs(got/best-1) > 1e-6 {
			t.Errorf("port%d: Sharpe %v, but the frontier's best is %v", number, got, best)
		}
	}
}
