package portfolio

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
	"github.com/ampo-go/ampo/soa"
)

var everyMethod = map[string]Options{
	"exact":    {MaxEvals: 5000},
	"adaptive": {MaxEvals: 5000, NoExact: true},
	"paper":    {MaxEvals: 5000, Mode: ampo.Paper},
}

func madeUp(assets, periods int) [][]float64 {
	return synthetic.Returns(rand.New(rand.NewPCG(7, 7)), assets, periods)
}

func withColumn(returns [][]float64, value func(t int, row []float64) float64) (wider [][]float64) {
	for t, row := range returns {
		wider = append(wider, append(slices.Clone(row), value(t, row)))
	}
	return wider
}

func weekly(tb testing.TB, returns [][]float64) Problem {
	tb.Helper()
	market, err := FromReturns(nil, returns)
	if err != nil {
		tb.Fatal(err)
	}
	return Problem{Market: market, PeriodsPerYear: 52}
}

// solve also checks that the result obeys the problem.
func solve(tb testing.TB, p Problem, opts Options) Result {
	tb.Helper()
	result, err := Solve(tb.Context(), p, opts)
	if err != nil {
		tb.Fatal(err)
	}
	checkWeights(tb, p, result.Weights)
	return result
}

func checkWeights(tb testing.TB, p Problem, weights []float64) {
	tb.Helper()
	limits, gross, held := p.limits(), 0.0, 0
	for _, weight := range weights {
		if size := math.Abs(weight); size != 0 {
			gross, held = gross+size, held+1
			if !(limits.MinWeight <= size && size <= limits.MaxWeight) || weight < 0 && !p.Short {
				tb.Errorf("weight %v breaks %+v", weight, limits)
			}
		}
	}
	if held > limits.MaxAssets || math.Abs(gross-1) > 1e-11 {
		tb.Errorf("%d holdings that add up to %v break %+v", held, gross, limits)
	}
}

// seriesSharpe goes through the portfolio's own returns, with no covariance.
func seriesSharpe(p Problem, returns [][]float64, x []float64) float64 {
	var gross float64
	for _, weight := range x {
		gross += math.Abs(weight)
	}
	series := make([][]float64, len(returns))
	for t, row := range returns {
		series[t] = []float64{mat.Dot(mat.NewVecDense(len(x), x), mat.NewVecDense(len(x), row)) / gross}
	}
	mean, variance := synthetic.Moments(series)
	return (mean[0] - p.RiskFree/p.PeriodsPerYear) * math.Sqrt(p.PeriodsPerYear/variance.Data[0])
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }

func TestEveryMethodReportsItsOwnWeightsAndObeysTheLimits(t *testing.T) {
	returns := madeUp(20, 150)
	market := weekly(t, returns).Market
	for _, p := range []Problem{
		{}, {Short: true}, {MaxWeight: 0.1}, {MaxWeight: 0.05}, {MaxAssets: 1}, {MinWeight: 1}, {MaxAssets: 4, MinWeight: 0.25, MaxWeight: 0.25},
		{Short: true, MaxWeight: 0.06}, {Short: true, MaxAssets: 8, MinWeight: 0.08, MaxWeight: 0.2}, {Short: true, RiskFree: -0.005},
	} {
		p.Market, p.PeriodsPerYear = market, 52
		best := solve(t, p, everyMethod["exact"])
		for name, opts := range everyMethod {
			r := solve(t, p, opts)
			if want := seriesSharpe(p, returns, r.Weights); !near(r.Sharpe, want) || !near((r.Return-p.RiskFree)/r.Volatility, want) {
				t.Errorf("%s, %+v: reported %+v for weights with Sharpe %v", name, p, r, want)
			}
			if r.Sharpe > best.Sharpe*(1+1e-9) || r.Sharpe > r.Bound || r.Sharpe < 0.7*best.Sharpe {
				t.Errorf("%s, %+v: Sharpe %v and bound %v beside the default's %v", name, p, r.Sharpe, r.Bound, best.Sharpe)
			}
			if name != "exact" && (r.Optimal || r.Method != Search || r.Evals > opts.MaxEvals) {
				t.Errorf("%s, %+v: %+v is not a plain search within its budget", name, p, r)
			}
		}
	}
}

// With a risk-free rate of 0 the scale of the weights does not matter, so the optimum is Σ⁻¹μ.
func TestAShortSearchBeatsTheRateWhereOnlyOneAssetDoes(t *testing.T) {
	returns := withColumn(madeUp(20, 200), func(t int, _ []float64) float64 { return 0.05 + 0.03*float64(t%3-1) })
	p := weekly(t, returns)
	p.Short, p.RiskFree = true, 0.045*52
	if r := solve(t, p, Options{NoExact: true, MaxEvals: 30}); !(r.Sharpe > 0) || !near(r.Sharpe, seriesSharpe(p, returns, r.Weights)) {
		t.Errorf("got %+v", r)
	}
}

func TestShortOptimumAtZeroRateIsTheTangencyPortfolio(t *testing.T) {
	returns := madeUp(32, 200)
	mean, covariance := synthetic.Moments(returns)
	var tangency mat.VecDense
	if err := tangency.SolveVec(mat.NewDense(32, 32, covariance.Data), mat.NewVecDense(32, mean)); err != nil {
		t.Fatal(err)
	}
	p := weekly(t, returns)
	p.Short = true
	for i, weight := range solve(t, p, Options{}).Weights {
		if want := tangency.AtVec(i) / tangency.Norm(1); !near(weight, want) {
			t.Errorf("weight %d is %v, want %v", i, weight, want)
		}
	}
}

func TestPaperCostIsThePublishedOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, periods := range []int{100, 9} { // by the covariance, and by the returns
		returns := madeUp(30, periods)
		p := weekly(t, returns)
		p.Short, p.RiskFree = true, 0.01
		r, err := newRun(p, Options{Mode: ampo.Paper})
		if err != nil {
			t.Fatal(err)
		}
		batch := &ampo.Batch{X: soa.NewMatrix(150, 30), F: make([]float64, 150)}
		for i := range batch.X.Data {
			batch.X.Data[i] = 2*rng.Float64() - 1
		}
		if err := newObjective(r).evaluate(t.Context(), batch); err != nil {
			t.Fatal(err)
		}
		for i, got := range batch.F {
			if want := 1 / max(seriesSharpe(p, returns, batch.X.Row(i)), 1e-10); !near(got, want) {
				t.Errorf("%d periods, point %d: cost %v, want %v", periods, i, got, want)
			}
		}
	}
}

func TestSameBitsOnEveryBackendAndWithAnyWorkers(t *testing.T) {
	for name, opts := range everyMethod {
		for _, maxAssets := range []int{0, 12} {
			var want []float64
			kerneltest.EachBackend(t, func(t *testing.T) {
				p := weekly(t, madeUp(70, 120))
				p.Short, p.MaxAssets, opts.MaxEvals = true, maxAssets, 2000
				for _, opts.Workers = range []int{1, 2, 7} {
					got := solve(t, p, opts).Weights
					if want == nil {
						want = got
					}
					if !slices.Equal(got, want) {
						t.Errorf("%s, at most %d assets: %d workers changed the weights", name, maxAssets, opts.Workers)
					}
				}
			})
		}
	}
}

func TestStoppedRunReturnsItsBestPortfolio(t *testing.T) {
	p := weekly(t, madeUp(60, 200))
	p.Short = true
	for name, opts := range everyMethod {
		for _, p.MaxAssets = range []int{0, 12} {
			calls := 0
			opts.Observer = func(Progress) { calls++ }
			solve(t, p, opts)
			for _, stopAt := range []int{1, calls / 8, calls / 2, calls - 2} {
				ctx, cancel := context.WithCancel(t.Context())
				var last Progress
				opts.Observer = func(progress Progress) {
					if last, stopAt = progress, stopAt-1; stopAt <= 0 {
						cancel()
					}
				}
				result, err := Solve(ctx, p, opts)
				cancel()
				checkWeights(t, p, result.Weights)
				if !errors.Is(err, context.Canceled) || result.Optimal || result.Sharpe < last.Sharpe-1e-9 {
					t.Errorf("%s, at most %d assets: %v with %+v after %+v", name, p.MaxAssets, err, result, last)
				}
			}
		}
	}
}

func expectError(t *testing.T, err, kind error, phrase string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want %q with %q", err, kind, phrase)
	}
}

func TestHardMarkets(t *testing.T) {
	plain := madeUp(6, 120)
	constant := func(value float64) [][]float64 {
		return withColumn(plain, func(int, []float64) float64 { return value })
	}
	const rate = 0.013
	for _, c := range []struct {
		name    string
		returns [][]float64
		problem Problem
		// Either the error, or whether the added column leaves the optimum as it was.
		err       error
		phrase    string
		unchanged bool
	}{
		{name: "no mean above the rate", returns: plain, problem: Problem{RiskFree: 5}, err: ErrNoExcessReturn, phrase: "500%"},
		{name: "no mean above the rate, short", returns: plain, problem: Problem{RiskFree: 5, Short: true}, err: ErrNoExcessReturn},
		{name: "every mean at the rate", returns: [][]float64{{0.01, -0.02}, {-0.01, 0.02}}, err: ErrNoExcessReturn},
		{name: "only losers, short", returns: [][]float64{{-0.01, -0.02}, {-0.03, 0.01}, {0, -0.01}}, problem: Problem{Short: true}},
		{name: "the cap forces losers in", returns: [][]float64{{0.01, -0.02}, {0.02, -0.03}, {0, -0.01}},
			problem: Problem{MaxWeight: 0.5}, err: ErrNoExcessReturn},
		{name: "one asset", returns: [][]float64{{0.01}, {0.02}}},
		{name: "duplicate", returns: withColumn(plain, func(_ int, r []float64) float64 { return r[2] }), unchanged: true},
		{name: "duplicate, short", returns: withColumn(plain, func(_ int, r []float64) float64 { return r[2] }),
			problem: Problem{Short: true}, unchanged: true},
		{name: "duplicate with a fee, short", returns: withColumn(plain, func(_ int, r []float64) float64 { return r[2] - 0.001 }),
			problem: Problem{Short: true}, err: ErrUnbounded, phrase: `-50% of "7"`},
		{name: "idle cash", returns: constant(0), unchanged: true},
		{name: "idle cash, short", returns: constant(0), problem: Problem{Short: true}, unchanged: true},
		{name: "cash at the rate", returns: constant(rate / 52 * (1 + 1e-13)), problem: Problem{RiskFree: rate}, unchanged: true},
		{name: "cash above the rate", returns: constant(0.001), err: ErrUnbounded, phrase: `"7" never moves`},
		{name: "cash above the rate, from prices", err: ErrUnbounded, phrase: `"7" never moves`,
			returns: withColumn(plain, func(t int, _ []float64) float64 { return math.Pow(1.001, float64(t+1))/math.Pow(1.001, float64(t)) - 1 })},
		{name: "cash above the rate, few assets", returns: constant(0.001), problem: Problem{MaxAssets: 2, MinWeight: 0.1},
			err: ErrUnbounded, phrase: `"7" never moves`},
		{name: "cash above the rate, capped", returns: constant(0.001), problem: Problem{MaxWeight: 0.4}},
		{name: "cash above the rate, capped, short", returns: constant(0.001), problem: Problem{MaxWeight: 0.4, Short: true}},
		{name: "more assets than periods", returns: madeUp(100, 45)},
		{name: "more assets than periods, short", returns: madeUp(100, 45), problem: Problem{Short: true},
			err: ErrUnbounded, phrase: "45 periods are too few for 100 assets"},
		{name: "more assets than periods, short, few assets", returns: madeUp(100, 45), problem: Problem{Short: true, MaxAssets: 4}},
	} {
		for method, opts := range everyMethod {
			t.Run(c.name+"/"+method, func(t *testing.T) {
				p := c.problem
				p.Market, p.PeriodsPerYear = weekly(t, c.returns).Market, 52
				if c.err != nil {
					result, err := Solve(t.Context(), p, opts)
					if expectError(t, err, c.err, c.phrase); result.Weights != nil {
						t.Error("weights beside the error")
					}
					return
				}
				result := solve(t, p, opts)
				if want := seriesSharpe(p, c.returns, result.Weights); !(want > 0) || !near(result.Sharpe, want) {
					t.Errorf("reported %v for weights with Sharpe %v", result.Sharpe, want)
				}
				if c.unchanged {
					p.Market = weekly(t, plain).Market
					if want := solve(t, p, Options{}).Sharpe; !near(result.Bound, want) || result.Sharpe < 0.99*want {
						t.Errorf("Sharpe %v with bound %v, want %v", result.Sharpe, result.Bound, want)
					}
				}
			})
		}
	}
}

func TestBadProblems(t *testing.T) {
	market := weekly(t, madeUp(5, 50)).Market
	for _, c := range []struct {
		problem Problem
		kind    error
		phrase  string
	}{
		{Problem{MinWeight: 0.5, MaxWeight: 0.4}, ErrImpossibleLimits, "above the largest"},
		{Problem{MaxWeight: 0.1}, ErrImpossibleLimits, "need 10 assets, but there are only 5"},
		{Problem{MaxWeight: 5e-324}, ErrImpossibleLimits, "there are only 5"},
		{Problem{MaxWeight: 0.3, MaxAssets: 3}, ErrImpossibleLimits, "need 4 assets, but only 3 may be held"},
		{Problem{MinWeight: 0.4, MaxWeight: 0.45}, ErrImpossibleLimits, "2 fall short and 3 exceed"},
		{Problem{MaxAssets: -1}, ampo.ErrInvalid, "most assets"},
		{Problem{MinWeight: math.NaN()}, ampo.ErrInvalid, "smallest holding"},
		{Problem{MaxWeight: 25}, ampo.ErrInvalid, "largest holding"},
		{Problem{RiskFree: math.Inf(1)}, ampo.ErrInvalid, "risk-free"},
	} {
		c.problem.Market, c.problem.PeriodsPerYear = market, 52
		_, err := Solve(t.Context(), c.problem, Options{})
		expectError(t, err, c.kind, c.phrase)
	}
	_, err := Solve(t.Context(), Problem{Market: market}, Options{})
	expectError(t, err, ampo.ErrInvalid, "periods in a year")
	_, err = Solve(t.Context(), Problem{}, Options{})
	expectError(t, err, ampo.ErrInvalid, "no market")
	for phrase, opts := range map[string]Options{"budget": {MaxEvals: -1}, "workers": {Workers: -1}, "mode": {Mode: 9}} {
		_, err = Solve(t.Context(), Problem{Market: market, PeriodsPerYear: 52}, opts)
		expectError(t, err, ampo.ErrInvalid, phrase)
	}
}

func TestBadMarkets(t *testing.T) {
	for phrase, returns := range map[string][][]float64{
		"at least 2 periods":     {{1, 2}},
		"not 0":                  {{}, {}},
		"not 20001":              {make([]float64, MaxMarketAssets+1), nil},
		"period 2 has 1 returns": {{1, 2}, {1}},
		`"2" in period 1 is NaN`: {{1, math.NaN()}, {1, 2}},
		"is 1e+200":              {{1, 2}, {1e200, 2}},
	} {
		_, err := FromReturns(nil, returns)
		expectError(t, err, ampo.ErrInvalid, phrase)
	}
	for phrase, covariance := range map[string][][]float64{
		"3 rows of 3":           {{1, 0, 0}, {0, 1}, {0, 0, 1}},
		"variance -1":           {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},
		"given as 0.5 and 0":    {{1, 0.5, 0}, {0, 1, 0}, {0, 0, 1}},
		"given as 2 and 2":      {{1, 2, 0}, {2, 1, 0}, {0, 0, 1}},
		"positive semidefinite": {{1, -0.9, -0.9}, {-0.9, 1, -0.9}, {-0.9, -0.9, 1}},
	} {
		_, err := FromMoments(nil, []float64{1, 1, 1}, covariance)
		expectError(t, err, ampo.ErrInvalid, phrase)
	}
	_, err := FromReturns([]string{"a"}, madeUp(2, 5))
	expectError(t, err, ampo.ErrInvalid, "1 names for 2 assets")
	if _, err := FromMoments(nil, []float64{1, 1, 0}, [][]float64{{1, 1, 0}, {1, 1, 0}, {0, 0, 0}}); err != nil {
		t.Errorf("a singular covariance: %v", err)
	}
}
