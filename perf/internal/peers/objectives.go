package peers

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/kernels"
)

// objective is a benchmark function as a user would write it, with its minimum at o.
type objective func(x, o []float64) float64

var objectives = map[string]objective{"F06": sphere, "F16": rastrigin}

func sphere(x, o []float64) (sum float64) {
	for i, v := range x {
		z := v - o[i]
		sum += z * z
	}
	return sum
}

func rastrigin(x, o []float64) float64 {
	sum := 10 * float64(len(x))
	for i, v := range x {
		z := v - o[i]
		sum += z*z - 10*math.Cos(2*math.Pi*z)
	}
	return sum
}

// The batch forms take the minimum to be at 0, where the tasks have it.

var formulas = map[string]string{"F06": "sum(x, #^2)", "F16": "10*n + sum(x, #^2 - 10*cos(2*pi*#))"}

var overColumns = map[string]func(context.Context, *ampo.Batch) error{"F06": sphereOverColumns, "F16": rastriginOverColumns}

func sphereOverColumns(_ context.Context, b *ampo.Batch) error {
	x := b.Columns()
	floats.Mul(x.Data, x.Data)
	clear(b.F)
	for j := range x.Rows {
		floats.Add(b.F, x.Row(j))
	}
	return nil
}

// rastriginOverColumns is that of examples/vectorised.
func rastriginOverColumns(_ context.Context, b *ampo.Batch) error {
	for i := range b.F {
		b.F[i] = 10*dim + floats.Dot(b.X.Row(i), b.X.Row(i))
	}
	x := b.Columns()
	floats.Scale(2*math.Pi, x.Data)
	kernels.Cos(x.Data, x.Data)
	for j := range x.Rows {
		floats.AddScaled(b.F, -10, x.Row(j))
	}
	return nil
}
