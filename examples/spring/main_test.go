package main

import (
	"math"
	"testing"
)

func TestDesignIsNearTheBestKnown(t *testing.T) {
	const bestKnown = 0.012665233
	for _, wholeCoils := range []bool{false, true} {
		result, err := design(wholeCoils)
		if err != nil || !result.Feasible || math.Abs(result.F/bestKnown-1) > 0.01 {
			t.Fatalf("got %+v, %v", result, err)
		}
		if coils := result.X[2]; wholeCoils && coils != math.Trunc(coils) {
			t.Errorf("%v coils", coils)
		}
	}
}
