package main

import (
	"strings"
	"testing"
)

func TestLeadingZerosAreNotOctal(t *testing.T) {
	type result struct {
		Seed uint64
		X    []float64
	}
	for text, want := range map[string]uint64{"010": 10, "008": 8, "000": 0, "0x10": 16} {
		o := runAmpo(t, "solve", "--func", "F06", "--dim", "012", "--evals", "1", "--json", "--seed", text)
		if got := decodeJSON[result](t, o); got.Seed != want || len(got.X) != 12 {
			t.Errorf("--seed %s: got %+v", text, got)
		}
	}
	runAmpo(t, "solve", "--seed", "-1").expect(t, exitUsage, "expected one whole number, 0 or more")
	runAmpo(t, "solve", "--seed", strings.Repeat("9", 20)).expect(t, exitUsage, "too large")
	runAmpo(t, "bench", "time", "--dim", "10,30").expect(t, exitUsage, "expected one whole number")
}

func TestConstraintsCountTowardTheDimension(t *testing.T) {
	o := runAmpo(t, "solve", "--expr", "x1", "--constraint", "x1 + x2 >= 0.5", "--bounds", "0:1", "--evals", "200", "--json")
	if got := decodeJSON[struct{ X []float64 }](t, o.expect(t, exitOK)); len(got.X) != 2 {
		t.Errorf("got %v", got.X)
	}
}

func TestFaultsInTheBoxCountVariablesFromOne(t *testing.T) {
	for flags, want := range map[string]string{
		"--integer all":               "the range of x2, 0.2:0.8, holds no integer",
		"--start 0,0.5 --start 3,0.5": "--start number 2: x1 is 3, outside its range 0:1",
		"--start 0":                   "--start number 1 has length 1, but the dimension is 2",
	} {
		runAmpo(t, strings.Fields("solve --expr x1 --bounds 0:1,0.2:0.8 "+flags)...).expect(t, exitUsage, want)
	}
}

func TestSolveAndBenchNameMigratingGroupsAlike(t *testing.T) {
	for _, name := range []string{"published", "DE", "cmaes"} {
		runAmpo(t, "solve", "--func", "F01", "--evals", "100", "--mode", "paper", "--migrating", name).expect(t, exitOK)
		runAmpo(t, "bench", "--funcs", "F01", "--evals", "100", "--runs", "1", "--variant", "migrating="+name).expect(t, exitOK)
	}
}
