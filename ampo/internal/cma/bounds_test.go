package cma

import (
	"math"
	"slices"
	"testing"
)

func TestAnOptimumOnTheBoundsIsReachedFromInside(t *testing.T) {
	const n = 10
	for name, c := range map[string]struct {
		outside int
		most    float64
	}{"one face": {1, 2000}, "half of the faces": {n / 2, 1450}, "a corner": {n, 250}} {
		t.Run(name, func(t *testing.T) {
			f := func(x []float64) float64 {
				if slices.Min(x) < -5 || slices.Max(x) > 5 {
					t.Fatalf("%v is outside the box", x)
				}
				sum := sphere(x[c.outside:])
				for _, v := range x[:c.outside] {
					sum += 5 - v
				}
				return sum
			}
			checkBetween(t, "the number of evaluations to 1e-8", meanOverSeeds(8, func(seed uint64) float64 {
				return newRun(cube(n), DefaultSize(n), seed).evalsTo(t, f, 1e-8)
			}), 0, c.most)
		})
	}
}

// Clamping makes the function flat outside the box, where nothing but the penalty leads the mean back.
func TestAnOptimumJustInsideTheBoundsIsNotLost(t *testing.T) {
	const n = 10
	f := func(x []float64) float64 {
		sum := sphere(x[n/2:])
		for _, v := range x[:n/2] {
			sum += (v - 4.99) * (v - 4.99)
		}
		return sum
	}
	checkBetween(t, "the number of evaluations to 1e-8", meanOverSeeds(16, func(seed uint64) float64 {
		return newRun(cube(n), DefaultSize(n), seed).evalsTo(t, f, 1e-8)
	}), 0, 1800)
}

func TestIntegersKeepChangingAfterTheRestHasConverged(t *testing.T) {
	const n, integers, generations = 12, 8, 300
	space := cube(n)
	for j := range integers {
		space.Integers, space.Lower[j], space.Upper[j] = append(space.Integers, j), -5.5, 5.5
	}
	var changes float64
	f := func(x []float64) float64 {
		sum := sphere(x[integers:])
		for _, v := range x[:integers] {
			miss := math.Abs(math.Round(v) - 2)
			sum, changes = sum+miss, changes+min(miss, 1)
		}
		return sum
	}
	checkBetween(t, "the number of changed integers in a generation", meanOverSeeds(8, func(seed uint64) float64 {
		r := newRun(space, DefaultSize(n), seed)
		r.evalsTo(t, f, 1e-8)
		changes = 0
		r.advance(f, generations)
		return changes / generations
	}), 1, 5)
}
