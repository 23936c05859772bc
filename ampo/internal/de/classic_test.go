package de

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

func TestClassicKeepsATrialThatIsNoWorseThanItsParent(t *testing.T) {
	for _, space := range []*search.Space{cube(3), constrainedCube(3)} {
		ranking := search.Ranking{Constrained: space.Constrained}
		r := newClassicRun(t, space, 3*len(selectionCases), 1)
		r.evaluate(constant(1))
		r.next(ranking)
		var want [][]float64
		for i := range r.trials.Rows {
			c, survivor := selectionCases[i%len(selectionCases)], r.x.Row(i)
			if r.outcome.F[i] = c.cost; c.wins {
				survivor = r.trials.Row(i)
			}
			want = append(want, slices.Clone(survivor))
		}
		r.next(ranking)
		for i := range want {
			if c := selectionCases[i%len(selectionCases)]; !slices.Equal(r.x.Row(i), want[i]) || r.costs[i] != min(c.cost, 1) {
				t.Errorf("after a trial that is %s the parent is %v at %v, want %v at %v", c.name, r.x.Row(i), r.costs[i], want[i], min(c.cost, 1))
			}
		}
	}
}

// A later ε level ranks by the kept score, so that must be the survivor's, also after a tie.
func TestClassicKeepsTheScoreOfTheSurvivor(t *testing.T) {
	tolerant := search.Ranking{Constrained: true, Epsilon: 1}
	r := newClassicRun(t, constrainedCube(3), len(selectionCases), 1)
	r.evaluate(constant(1))
	r.next(tolerant)
	for i, c := range selectionCases {
		r.outcome.F[i], r.outcome.Violation[i] = c.cost, 0.5
	}
	r.next(tolerant)
	for i, c := range selectionCases {
		want := search.Score{F: 1}
		if c.wins {
			want = r.outcome.Score(i)
		}
		if r.scores[i] != want {
			t.Errorf("after a trial that is %s the score is %v, want %v", c.name, r.scores[i], want)
		}
	}

	// At ε = 0 a feasible trial of any value beats the infeasible survivors, and only those.
	clear(r.outcome.Violation)
	r.evaluate(constant(100))
	r.next(search.Ranking{Constrained: true})
	for i, c := range selectionCases {
		if replaced := r.scores[i].F == 100; replaced != c.wins {
			t.Errorf("at ε = 0, parent %d is replaced: %t, want %t", i, replaced, c.wins)
		}
	}
}

// mutantSources counts the choices of three distinct partners that explain a trial.
func mutantSources(r *classicRun, i int) (count int) {
	size := r.x.Rows
	for k := range size * size * size {
		a, b, c := k%size, k/size%size, k/size/size
		matches := a != b && a != c && b != c && a != i && b != i && c != i
		for j, v := range r.trials.Row(i) {
			mutant := r.x.Row(a)[j] + 0.5*(r.x.Row(b)[j]-r.x.Row(c)[j])
			matches = matches && (v == r.x.Row(i)[j] || math.Abs(v-mutant) < 1e-14)
		}
		count += search.Bit(matches)
	}
	return count
}

func TestClassicTrialsAreRand1BinAtThePapersSettings(t *testing.T) {
	const n, size, rounds = 10, 6, 500
	r := newClassicRun(t, cube(n), size, 1)
	floats.Scale(0.1, r.trials.Data) // keeps mutants inside the box
	r.step(sphere)
	var crossed float64
	for range rounds {
		r.Ask(r.trials)
		for i := range size {
			if count := mutantSources(r, i); count != 1 {
				t.Fatalf("%d choices of a + 0.5·(b − c) explain trial %d, want 1", count, i)
			}
			for j, v := range r.trials.Row(i) {
				crossed += float64(search.Bit(v != r.x.Row(i)[j]))
			}
		}
	}
	checkNear(t, "the number of crossed coordinates", crossed/(size*rounds), 1+0.3*(n-1), 0.08)
}

// Zaharie's result for DE/rand/1/bin. With a share p of coordinates crossed, the expected
// variance of N trials is 1 + 2·F²·p − 2p/N + p²/N times their parents', to order 1/N.
func TestClassicTrialsHaveTheVarianceThatTheoryPredicts(t *testing.T) {
	const n, size, rounds = 10, 100, 100
	const p = (1 + 0.3*(n-1)) / n
	r := newClassicRun(t, cube(n), size, 1)
	floats.Scale(0.1, r.trials.Data)
	r.step(sphere)
	var ratio float64
	parents, trials := make([]float64, size), make([]float64, size)
	for range rounds {
		r.Ask(r.trials)
		for j := range n {
			for i := range size {
				parents[i], trials[i] = r.x.Row(i)[j], r.trials.Row(i)[j]
			}
			ratio += stat.Variance(trials, nil) / stat.Variance(parents, nil) / (n * rounds)
		}
	}
	checkNear(t, "the ratio of the variances", ratio, 1+2*0.5*0.5*p-2*p/size+p*p/size, 0.015)
}

func TestClassicSolvesSeparableFunctions(t *testing.T) {
	for name, c := range map[string]struct {
		f    objective
		most float64
	}{"sphere": {sphere, 6700}, "Rastrigin": {rastrigin, 16_500}} {
		const size, seeds = 30, 8
		var evals float64
		for seed := range uint64(seeds) {
			r := newClassicRun(t, cube(10), size, seed)
			for r.step(c.f) > 1e-8 && evals < 1e6 {
				evals += size
			}
		}
		checkBetween(t, "the number of evaluations to 1e-8 on "+name, evals/seeds, 0, c.most)
	}
}

func TestARestoredClassicGoesOnWithTheSameBits(t *testing.T) {
	for _, steps := range []int{0, 7} {
		original, restored := newClassicRun(t, cube(5), 9, 1), newClassicRun(t, cube(5), 9, 2)
		for range steps {
			original.step(rastrigin)
		}
		if err := snapshot.Decode(save(t, original.visit), restored.visit); err != nil {
			t.Fatal(err)
		}
		for range 20 {
			original.step(rastrigin)
			restored.step(rastrigin)
		}
		if !slices.Equal(save(t, original.visit).Data, save(t, restored.visit).Data) {
			t.Errorf("the run saved after %d generations goes on differently", steps)
		}
	}
}
