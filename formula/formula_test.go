package formula_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/formula"
)

func ExampleCompile() {
	p, err := formula.Compile("sum(x, (# - 2)^2)", []float64{-5, -5}, []float64{5, 5}, "all(x, # <= #index + 0.5)")
	if err != nil {
		log.Fatal(err)
	}
	r, err := ampo.Minimize(context.Background(), p, ampo.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f at %.3f\n", r.F, r.X)
	// Output: 2.500 at [0.500 1.500]
}

var lower, upper = []float64{-2, -2}, []float64{2, 2}

func TestARunIsThatOfTheSameFunctionsInGo(t *testing.T) {
	compiled, err := formula.Compile("(x1 - 1)^2 + x2^2", lower, upper, "x1 - x2 == 0.25", "all(x, # <= 0.5)")
	if err != nil {
		t.Fatal(err)
	}
	plain := ampo.Problem{
		Lower: lower, Upper: upper,
		Func:        func(x []float64) float64 { return float64((x[0]-1)*(x[0]-1)) + float64(x[1]*x[1]) },
		Constraints: []func([]float64) float64{func(x []float64) float64 { return x[0] - 0.5 }, func(x []float64) float64 { return x[1] - 0.5 }},
		Equalities:  []func([]float64) float64{func(x []float64) float64 { return x[0] - x[1] - 0.25 }},
	}
	for _, options := range []ampo.Options{{MaxEvals: 3000}, {MaxEvals: 3000, Workers: 3}, {MaxEvals: 3000, Mode: ampo.Paper}} {
		got, gotErr := ampo.Minimize(t.Context(), compiled, options)
		want, wantErr := ampo.Minimize(t.Context(), plain, options)
		if gotErr != nil || wantErr != nil || got.F != want.F || got.Evals != want.Evals || !slices.Equal(got.X, want.X) {
			t.Errorf("%+v: got %v at %v, %v; want %v at %v, %v", options, got.F, got.X, gotErr, want.F, want.X, wantErr)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for _, c := range []struct {
		objective, constraint, want string
		upper                       []float64
	}{
		{"x1", "x1 <= 0", "2 lower and 1 upper", upper[:1]},
		{"x3", "x1 <= 0", "the objective: there is no x3", upper},
		{"x1", "x1 != 0", "constraint number 1: true or false", upper},
	} {
		_, err := formula.Compile(c.objective, lower, c.upper, c.constraint)
		if !errors.Is(err, ampo.ErrInvalid) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAFailureAtAPointEndsTheRunAndKeepsTheEarlierOnes(t *testing.T) {
	p, err := formula.Compile("[5, 6][int(x1)]", lower, upper)
	if err != nil {
		t.Fatal(err)
	}
	r, err := ampo.Minimize(t.Context(), p, ampo.Options{Mode: ampo.Paper, Start: [][]float64{{1, 0}, {0, 0}, {2, 1}}})
	if err == nil || !strings.Contains(err.Error(), "at x = [2 1]: index out of range") || r.Evals != 2 || r.F != 5 {
		t.Errorf("%v after %d evaluations: %v", r.F, r.Evals, err)
	}
}
