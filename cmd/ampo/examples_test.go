package main

import (
	"math"
	"os/exec"
	"testing"
)

func TestPythonExampleFindsACanAsTallAsItIsWide(t *testing.T) {
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip(err)
	}
	solved := runAmpo(t, "solve", "--json", "--exec", "python3 ../../examples/python/can.py", "--reply-constraints", "1",
		"--bounds", "1:10,1:30", "--evals", "5000", "--seed", "0")
	r := decodeJSON[solveReport](t, solved.expect(t, exitOK))
	radius := math.Cbrt(330 / (2 * math.Pi))
	if !r.Feasible || !(math.Abs(float64(r.F)/(6*math.Pi*radius*radius)-1) <= 1e-3) {
		t.Errorf("got %+v", r)
	}
}
