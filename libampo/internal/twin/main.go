// Twin solves what test/twin.c solves, with a Go closure, so that their bits and times can be compared.
//
//	twin sphere|rosenbrock DIM adaptive|paper MAX_EVALS TARGET once|reused SOLVES
//
// The seeds count from 1. It prints the seconds for all the solves, their evaluations, and the last f and x.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/ampo-go/ampo/ampo"
)

var objectives = map[string]func([]float64) float64{"sphere": sphere, "rosenbrock": rosenbrock}

// The conversions keep products from being fused with sums, which would change the bits.
func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += float64((v - 1) * (v - 1))
	}
	return sum
}

func rosenbrock(x []float64) (sum float64) {
	for i := range len(x) - 1 {
		a, b := x[i+1]-float64(x[i]*x[i]), 1-x[i]
		sum += float64(100*(a*a)) + float64(b*b)
	}
	return sum
}

func main() {
	if err := run(strings.Join(os.Args[1:], " ")); err != nil {
		log.Fatal(err)
	}
}

func run(arguments string) error {
	var (
		objective, mode, use string
		dim, solves          int
		o                    = ampo.Options{Target: new(float64)}
	)
	_, err := fmt.Sscan(arguments, &objective, &dim, &mode, &o.MaxEvals, o.Target, &use, &solves)
	if err != nil {
		return err
	}
	if o.Mode, err = ampo.ParseMode(mode); err != nil {
		return err
	}
	p := ampo.Problem{
		Lower: slices.Repeat([]float64{-5}, dim), Upper: slices.Repeat([]float64{5}, dim),
		Func: objectives[objective], ReadOnly: true,
	}
	solver, err := ampo.NewSolver(p, o)
	if err != nil {
		return err
	}
	var r ampo.Result
	evals, began := 0, time.Now()
	for range solves {
		if o.Seed++; use == "reused" {
			solver.SetSeed(o.Seed)
			r, err = solver.Run(context.Background())
		} else {
			r, err = ampo.Minimize(context.Background(), p, o)
		}
		if err != nil {
			return err
		}
		evals += r.Evals
	}
	fmt.Println(time.Since(began).Seconds(), evals, r.F, strings.Trim(fmt.Sprint(r.X), "[]"))
	return nil
}
