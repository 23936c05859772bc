package search

import (
	"math"
	"slices"
	"testing"
)

func TestEpsilonStartsAtTheViolationWithAFifthOfThePointsAhead(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct {
		name       string
		violations []float64
		want       float64
	}{
		{"distinct", []float64{9, 3, 7, 1, 10, 5, 2, 8, 4, 6}, 3},
		{"tied", []float64{2, 2, 2, 2, 5}, 2},
		{"often feasible", []float64{0, 0, 4, 5, 6}, 0},
		{"mostly infinite", []float64{inf, inf, 4, inf, inf}, 4},
		{"all infinite", []float64{inf, inf}, 0},
		{"more than the sample", append(slices.Repeat([]float64{7}, maxSample), make([]float64, maxSample)...), 7},
	} {
		level := EpsilonLevel{initial: 1000}
		if level.Start(&Outcome{Violation: c.violations}); level.At(0) != c.want {
			t.Errorf("%s: ε(0) is %v, want %v", c.name, level.At(0), c.want)
		}
	}
}

func TestEpsilonFallsGeometricallyAndThenToZero(t *testing.T) {
	var level EpsilonLevel
	level.Start(&Outcome{Violation: []float64{50}})
	for progress, want := range map[float64]float64{0.6 / 7: 5, 0.3: 50 / math.Sqrt(1e7), 0.6 - 1e-15: 5e-6, 0.6: 0, 2: 0} {
		if got := level.At(progress); math.Abs(got-want) > 1e-12*want {
			t.Errorf("ε at %v is %v, want %v", progress, got, want)
		}
	}
}
