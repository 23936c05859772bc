package cma

import (
	"math"
	"testing"
)

// finish returns the best cost of the last generation.
func (r *run) finish(t *testing.T, f objective, toBeat float64) (best float64) {
	t.Helper()
	for !r.Finished(toBeat) {
		if best = r.advance(f, 1); r.Generation() > 5000 {
			t.Fatal("the run does not finish")
		}
	}
	return best
}

func TestARunFinishesAtFullPrecision(t *testing.T) {
	// A spread of 2⁻⁵² box widths in each of five variables costs 2.5e-29.
	checkBetween(t, "the last cost", newRun(cube(5), 8, 1).finish(t, sphere, math.Inf(1)), 0, 1e-28)
}

func TestARunFinishesOnAPlateau(t *testing.T) {
	r := newRun(cube(5), 8, 1)
	r.finish(t, func([]float64) float64 { return 3 }, math.Inf(1))
	if r.Generation() != maxFlat {
		t.Errorf("it took %d generations, want %d", r.Generation(), maxFlat)
	}
}

func TestARunFinishesOnNoise(t *testing.T) {
	checkBetween(t, "the number of generations", meanOverSeeds(20, func(seed uint64) float64 {
		r := newRun(cube(5), 8, seed)
		r.finish(t, noise(seed), math.Inf(1))
		return float64(r.Generation())
	}), 50, 200)
}

func TestARunThatCannotWinFinishesOnceItHasContracted(t *testing.T) {
	// A thousandth of the box in each of five variables costs 5e-4.
	checkBetween(t, "the last cost", newRun(cube(5), 8, 1).finish(t, sphere, -1), 1e-5, 1e-3)
}

func TestAdvancingTellsProgressFromNoise(t *testing.T) {
	const n = 10
	share := func(f func(seed uint64) objective) float64 {
		return meanOverSeeds(20, func(seed uint64) float64 {
			r := newRun(cube(n), DefaultSize(n), seed)
			if r.advance(f(seed), 250); r.Advancing() {
				return 1
			}
			return 0
		})
	}
	checkBetween(t, "the share of runs advancing on a sphere", share(func(uint64) objective { return sphere }), 0.9, 1)
	checkBetween(t, "the share of runs advancing on noise", share(noise), 0, 0.05)
}
