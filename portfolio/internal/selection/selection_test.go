package selection

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/portfolio/internal/activeset"
	"github.com/ampo-go/ampo/portfolio/internal/synthetic"
)

func possibleLimits(rng *rand.Rand, n int) Limits {
	for {
		l := Limits{
			Short: rng.IntN(2) == 0, MaxAssets: min(1+rng.IntN(2*n), n),
			MinWeight: []float64{0, 0, 0.1, 0.25, 0.5 * rng.Float64()}[rng.IntN(5)],
			MaxWeight: []float64{1, 1, 0.5, 0.25, rng.Float64()}[rng.IntN(5)],
		}
		if fewest, most := l.Counts(); fewest <= most {
			return l
		}
	}
}

func checkLimits(l Limits, weights []float64) error {
	var gross float64
	held := 0
	for _, weight := range weights {
		if weight == 0 {
			continue
		}
		size := math.Abs(weight)
		if !(l.MinWeight <= size && size <= l.MaxWeight) || weight < 0 && !l.Short {
			return fmt.Errorf("weight %v breaks %+v", weight, l)
		}
		gross, held = gross+size, held+1
	}
	if held > l.MaxAssets || math.Abs(gross-1) > 1e-11 {
		return fmt.Errorf("%d holdings that add up to %v break %+v", held, gross, l)
	}
	return nil
}

func TestFitMeetsTheLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		n := 1 + rng.IntN(30)
		limits, density := possibleLimits(rng, n), rng.Float64()
		mean, weights := make([]float64, n), make([]float64, n)
		for i := range weights {
			if mean[i] = rng.NormFloat64(); rng.Float64() < density {
				weights[i] = []float64{1, 5e-324, rng.Float64(), math.Exp(20 * rng.NormFloat64())}[rng.IntN(4)]
				weights[i] *= limits.sides()[rng.IntN(len(limits.sides()))]
			}
		}
		fitter := NewFitter(limits, mean)
		fitter.Fit(weights)
		if err := checkLimits(limits, weights); err != nil {
			t.Fatal(err)
		}
		again := slices.Clone(weights)
		fitter.Fit(again)
		if !slices.EqualFunc(weights, again, func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
			t.Fatalf("%+v: fitting %v again gave %v", limits, weights, again)
		}
		if err := checkLimits(limits, Weights(limits.Richest(mean), n)); err != nil {
			t.Fatal("richest:", err)
		}
	}
}

// enumerate solves every choice of assets and sides that adds to legs.
func enumerate(ctx context.Context, solver *activeset.Solver, l Limits, legs []activeset.Leg, assets int) float64 {
	if assets == 0 {
		sharpe, _ := solver.Maximize(ctx, slices.Clone(legs))
		return sharpe
	}
	best := enumerate(ctx, solver, l, legs, assets-1)
	for _, side := range l.sides() {
		if len(legs) < l.MaxAssets {
			best = max(best, enumerate(ctx, solver, l, append(legs, l.leg(assets-1, side, 0)), assets-1))
		}
	}
	return best
}

func checkAgainstEnumeration(t *testing.T, cases uint64) {
	ctx, nonConvex, wanderMisses := t.Context(), 0, 0
	for seed := range cases {
		rng := rand.New(rand.NewPCG(seed, 2))
		n := 2 + rng.IntN(9)
		limits := possibleLimits(rng, n)
		for limits.Short && n > 7 {
			limits = possibleLimits(rng, n)
		}
		returns := synthetic.Returns(rng, n, 3+rng.IntN(60))
		for _, row := range returns {
			row[0] = []float64{row[0], row[0], row[0], row[1], 0.0003, 0}[seed%6]
		}
		mean, covariance := synthetic.Moments(returns)
		model := activeset.NewModel(mean, activeset.Covariance{Whole: covariance}, []float64{0, 0.0005, 0.002, -0.0002}[rng.IntN(4)])
		want := enumerate(ctx, activeset.NewSolver(model), limits, nil, n)
		if want < 0 {
			continue
		}
		matches := func(s *Selector) bool {
			if err := checkLimits(limits, Weights(s.Best, n)); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
			return s.Sharpe == want || math.Abs(s.Sharpe/want-1) < 1e-8
		}

		prover := NewSelector(model, limits)
		root, err := prover.Relax(ctx)
		if err != nil || root.Bound < want*(1-1e-8) {
			t.Fatalf("seed %d: bound %v, %v for an optimum of %v", seed, root.Bound, err, want)
		}
		if !root.Attained {
			nonConvex++
		}
		if proved := root.Attained || prover.Prove(ctx, root, math.Inf(1)); !proved || !matches(prover) {
			t.Errorf("seed %d: %+v: proved %t at %v, want %v", seed, limits, proved, prover.Sharpe, want)
		}

		wanderer := NewSelector(model, limits)
		wanderer.Wander(ctx, Weights(limits.Richest(mean), n), rng, 2e6)
		if !matches(wanderer) {
			wanderMisses++
			t.Logf("seed %d: %+v: the local search found %v, not %v", seed, limits, wanderer.Sharpe, want)
		}
	}
	t.Logf("%d of %d cases needed branching; the local search missed %d optima", nonConvex, cases, wanderMisses)
	if nonConvex < int(cases)/3 || wanderMisses > int(cases)/100 {
		t.Fail()
	}
}

func TestSelectorMatchesEnumeration(t *testing.T) { checkAgainstEnumeration(t, 400) }

func TestProveGivesUpWhenTheWorkIsSpent(t *testing.T) {
	mean, covariance := synthetic.Moments(synthetic.Returns(rand.New(rand.NewPCG(1, 3)), 60, 300))
	s := NewSelector(activeset.NewModel(mean, activeset.Covariance{Whole: covariance}, 0), Limits{Short: true, MaxAssets: 10, MaxWeight: 1})
	root, err := s.Relax(t.Context())
	if err != nil || s.Prove(t.Context(), root, 1e6) {
		t.Errorf("a proof from next to no work, or an error: %v", err)
	}
}
