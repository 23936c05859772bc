package main

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestFitRecoversTheParameters(t *testing.T) {
	samples := measure()
	result, err := fit(samples)
	if err != nil || result.F > meanSquaredError(truth, samples) || !floats.EqualApprox(result.X, truth, 0.05) {
		t.Errorf("got %+v, %v", result, err)
	}
}
