package main

import (
	"math"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
)

func TestSolveSearchesLogarithms(t *testing.T) {
	args := []string{"solve", "--expr", "abs(log(x1/3e-12)) + abs(x2-1) + abs(log(x3/-50))", "--bounds", "1e-30:1,-5:5,-1e9:-1", "--mode", "paper", "--json"}
	r := decodeJSON[solveReport](t, runAmpo(t, append(args, "--log", "1,3")...).expect(t, 0))
	if math.Abs(float64(r.X[0])/3e-12-1) > 1e-6 || math.Abs(float64(r.X[2])+50) > 1e-4 {
		t.Errorf("got %+v", r)
	}
	runAmpo(t, append(args, "--log", "2")...).expect(t, exitUsage, "--log: the range of x2, -5:5, holds 0")
	runAmpo(t, append(args, "--log", "4")...).expect(t, exitUsage, "--log:", "not among the variables")
}

func TestSolveSaysWhenEveryPointHasBeenTried(t *testing.T) {
	args := []string{"solve", "--expr", "x1 - x2 + x3", "--bounds", "0:1", "--integer", "all"}
	if r := decodeJSON[solveReport](t, runAmpo(t, append(args, "--json")...).expect(t, 0)); r.Reason != ampo.Exhausted || r.Evals != 8 || r.F != -1 {
		t.Errorf("got %+v", r)
	}
	if o := runAmpo(t, args...); !strings.Contains(o.stdout, "every point has been tried") {
		t.Errorf("got %s", o.stdout)
	}
}

func TestSolveWarnsOfAnEmptyEqualityTolerance(t *testing.T) {
	args := []string{"solve", "--expr", "-x1*x2", "--bounds", "0:2e-5", "--constraint", "x1 + x2 == 3e-6", "--json"}
	if r := decodeJSON[solveReport](t, runAmpo(t, args...).expect(t, 0, "warning: the equality tolerance")); len(r.Warnings) != 1 {
		t.Errorf("got %+v", r)
	}
	if o := runAmpo(t, append(args, "--equality-tolerance", "1e-12")...).expect(t, 0); o.stderr != "" {
		t.Errorf("got %s", o.stderr)
	}
}
