package ampo_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/backend"
)

// BenchmarkSmallMinimize is a whole call, set-up included, that solves a quadratic of two variables to 1e-8.
// Each call has another box and seed.
func BenchmarkSmallMinimize(b *testing.B) {
	p := closure(2, func(x []float64) float64 { return (x[0]-1)*(x[0]-1) + 3*(x[1]+2)*(x[1]+2) })
	o, evals := ampo.Options{Target: new(1e-8)}, 0
	b.ReportAllocs()
	for b.Loop() {
		o.Seed, p.Upper[0] = o.Seed+1, p.Upper[0]+1e-9
		r, err := ampo.Minimize(context.Background(), p, o)
		if err != nil || r.Reason != ampo.TargetReached {
			b.Fatal(r, err)
		}
		evals += r.Evals
	}
	b.ReportMetric(float64(evals)/float64(b.N), "evals/op")
}

// BenchmarkFewVariables is BenchmarkSolve on the sphere with rows of one vector.
func BenchmarkFewVariables(b *testing.B) {
	for _, mode := range modes {
		for _, kind := range backend.Supported() {
			b.Run(fmt.Sprintf("%v/F06/%v", mode, kind), func(b *testing.B) {
				defer backend.Use(kind)()
				benchmarkSolves(b, builtIn(b, "F06", 3), ampo.Options{Mode: mode})
			})
		}
	}
}
