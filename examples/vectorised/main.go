// Vectorised minimizes Rastrigin's function written in three ways, and times each:
// a point at a time, over a batch's columns, and as a formula.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/formula"
	"github.com/ampo-go/ampo/kernels"
)

const dim = 30

const text = "10*n + sum(x, #^2 - 10*cos(2*pi*#))"

func onePoint(x []float64) float64 {
	sum := 10.0 * dim
	for _, v := range x {
		sum += v*v - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func overColumns(_ context.Context, b *ampo.Batch) error {
	for i := range b.F {
		b.F[i] = 10*dim + floats.Dot(b.X.Row(i), b.X.Row(i))
	}
	x := b.Columns() // a copy, which is ours to overwrite
	floats.Scale(2*math.Pi, x.Data)
	kernels.Cos(x.Data, x.Data)
	for j := range x.Rows {
		floats.AddScaled(b.F, -10, x.Row(j))
	}
	return nil
}

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer) error {
	lower, upper := slices.Repeat([]float64{-5.12}, dim), slices.Repeat([]float64{5.12}, dim)
	compiled, err := formula.Compile(text, lower, upper)
	if err != nil {
		return err
	}
	for _, way := range []struct {
		name    string
		problem ampo.Problem
	}{
		{"one point", ampo.Problem{Lower: lower, Upper: upper, Func: onePoint}},
		{"columns", ampo.Problem{Lower: lower, Upper: upper, Batch: overColumns}},
		{"formula", compiled},
	} {
		began := time.Now()
		r, err := ampo.Minimize(context.Background(), way.problem, ampo.Options{Mode: ampo.Paper, MaxEvals: 300_000})
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%-9s  f = %.6f  %4d ns for each evaluation\n", way.name, math.Abs(r.F), time.Since(began).Nanoseconds()/int64(r.Evals))
	}
	return nil
}
