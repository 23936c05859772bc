package de

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// finish returns the best value of the run.
func (r *lsrtdeRun) finish(f objective, toBeat float64) float64 {
	best := math.Inf(1)
	for !r.Finished(toBeat) {
		best = min(best, r.step(f))
	}
	return best
}

func TestLSRTDESolvesSmoothFunctions(t *testing.T) {
	const n, seeds = 10, 5
	for name, c := range map[string]struct {
		f    objective
		most float64
	}{"sphere": {sphere, 14_500}, "Rosenbrock": {rosenbrock, 27_500}} {
		var evals float64
		for seed := range uint64(seeds) {
			r := newLSRTDERun(cube(n), 10_000*n, 32, seed)
			for r.step(c.f) > 1e-8 && r.Progress() < 1 {
				evals += 32
			}
		}
		checkBetween(t, "the number of evaluations to 1e-8 on "+name, evals/seeds, 0, c.most)
	}
}

func TestLSRTDEFindsTheBasinOfRastrigin(t *testing.T) {
	const n, seeds = 10, 5
	var mean float64
	for seed := range uint64(seeds) {
		mean += newLSRTDERun(cube(n), 10_000*n, 32, seed).finish(rastrigin, math.Inf(1)) / seeds
	}
	// Each variable in a wrong basin costs about 1.
	checkBetween(t, "the mean error", mean, 0, 0.25)
}

func TestLSRTDEUsesOnlyTheOrderOfCosts(t *testing.T) {
	plain, warped := newLSRTDERun(cube(5), 5000, 8, 1), newLSRTDERun(cube(5), 5000, 8, 1)
	for range 200 {
		plain.step(rosenbrock)
		warped.step(func(x []float64) float64 { return math.Log(rosenbrock(x)) })
	}
	if !slices.Equal(plain.trials.Data, warped.trials.Data) {
		t.Error("the logarithm of the function leads to other trials")
	}
}

func TestLSRTDEFinishesEarly(t *testing.T) {
	const size = 40
	flat := newLSRTDERun(cube(2), 20_000, size, 1)
	flat.finish(constant(3), math.Inf(1))
	checkNear(t, "the number of generations on a plateau", float64(flat.used)/size, 1+maxFlat, 0)
	// Two variables within a few thousandths of the box cost about 1e-3 at worst.
	checkBetween(t, "the best value of a run that cannot win", newLSRTDERun(cube(2), 20_000, size, 1).finish(sphere, -1), 1e-7, 1e-3)
}

func TestARestoredLSRTDEGoesOnWithTheSameBits(t *testing.T) {
	// These cover the filling, and every place in a generation.
	for steps := range 30 {
		original, restored := newLSRTDERun(cube(5), 5000, 8, 1), newLSRTDERun(cube(5), 5000, 8, 2)
		for range steps {
			original.step(rastrigin)
		}
		if err := snapshot.Decode(save(t, original.visit), restored.visit); err != nil {
			t.Fatal(err)
		}
		for range 40 {
			original.step(rastrigin)
			restored.step(rastrigin)
		}
		if !slices.Equal(save(t, original.visit).Data, save(t, restored.visit).Data) {
			t.Errorf("the run saved after %d batches goes on differently", steps)
		}
	}
}
