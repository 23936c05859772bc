package main

import "testing"

func TestStrategyFindsTheOptimumAndCanBeReused(t *testing.T) {
	group := &strategy{}
	first, finds, err := solve(group)
	if err != nil || first.F > 1e-6 || finds == 0 || first.F > group.cost {
		t.Fatalf("got %+v with %d finds, %v", first, finds, err)
	}
	if again, _, err := solve(group); err != nil || again.F != first.F {
		t.Errorf("the second run gave %v, %v; the first %v", again.F, err, first.F)
	}
}
