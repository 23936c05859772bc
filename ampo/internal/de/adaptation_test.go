package de

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestFAndPFollowTheSuccessRateOfAGeneration(t *testing.T) {
	const size = 40
	for _, successes := range []int{0, 2, 10, size} {
		r := newLSRTDERun(cube(2), 20_000, size, 1).fill(constant(1))
		checkNear(t, "the first mean of F", r.adaptation.meanF, 0.4+0.25*math.Tanh(2.5), 1e-14)
		r.evaluate(constant(2))
		clear(r.outcome.F[:successes])
		r.next()
		rate := float64(successes) / size
		checkNear(t, "the mean of F", r.adaptation.meanF, 0.4+0.25*math.Tanh(5*rate), 1e-14)
		checkNear(t, "p", r.adaptation.p, 0.7*math.Exp(-7*rate), 1e-14)
	}
}

func TestTheMemoryMovesHalfwayToTheLehmerMeanOfSuccessfulCR(t *testing.T) {
	var a adaptation
	a.reset()
	for _, generation := range [][]float64{{0.25, 0.75}, {}, {-0.5, 0.5}, {1.5}} {
		for _, cr := range generation {
			a.recordSuccess(cr)
		}
		a.update(0.1)
	}
	// A generation without a success uses no slot, and CR counts within [0, 1].
	if want := [memorySize]float64{(1 + 0.625) / 2, (1 + 0.5) / 2, 1, 1, 1}; a.memoryCR != want || a.oldest != 3 {
		t.Errorf("the memory is %v with slot %d next, want %v with slot 3", a.memoryCR, a.oldest, want)
	}
}

func TestFAndCRAreNormalAroundTheirMeans(t *testing.T) {
	const count = 20_000
	a := adaptation{meanF: 0.5, memoryCR: [memorySize]float64{0.2, 0.2, 0.2, 0.2, 0.7}}
	f, cr := make([]float64, count), make([]float64, count)
	a.draw(seeded(cube(1), count, 1), f, cr)
	checkNear(t, "the mean of F", stat.Mean(f, nil), 0.5, 0.0005)
	checkNear(t, "the deviation of F", stat.StdDev(f, nil), 0.02, 0.0004)
	checkNear(t, "the mean of CR", stat.Mean(cr, nil), 0.3, 0.003)
	// The slots themselves have a deviation of 0.2.
	checkNear(t, "the deviation of CR", stat.StdDev(cr, nil), math.Hypot(0.2, 0.1), 0.003)
}

// Changing few coordinates at once suits a separable function, and changing all a curved valley.
func TestCRAdaptsToTheFunction(t *testing.T) {
	meanCR := func(f objective) float64 {
		r := newLSRTDERun(cube(10), 100_000, 32, 1)
		for r.Progress() < 0.25 {
			r.step(f)
		}
		return stat.Mean(r.adaptation.memoryCR[:], nil)
	}
	checkBetween(t, "CR on Rastrigin", meanCR(rastrigin), 0, 0.8)
	checkBetween(t, "CR on Rosenbrock", meanCR(rosenbrock), 0.9, 1)
}
