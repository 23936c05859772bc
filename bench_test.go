// Package ampo_test benchmarks whole solves. Compare figures from one run only.
package ampo_test

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/backend"
	"github.com/ampo-go/ampo/internal/benchproblem"
)

var modes = []ampo.Mode{ampo.Paper, ampo.Adaptive}

func builtIn(b *testing.B, name string, dim int) ampo.Problem {
	f, err := funcs.New(name, funcs.Options{Dim: dim})
	if err != nil {
		b.Fatal(err)
	}
	return benchproblem.New(f)
}

func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

func closure(dim int, f func([]float64) float64) ampo.Problem {
	return ampo.Problem{Lower: slices.Repeat([]float64{-5.12}, dim), Upper: slices.Repeat([]float64{5.12}, dim), Func: f}
}

// warmSolver has run once, and so has allocated all that it will.
func warmSolver(b *testing.B, p ampo.Problem, o ampo.Options) *ampo.Solver {
	s, err := ampo.NewSolver(p, o)
	if err != nil {
		b.Fatal(err)
	}
	run(b, s)
	b.ReportAllocs()
	return s
}

func run(b *testing.B, s *ampo.Solver) ampo.Result {
	r, err := s.Run(context.Background())
	if err != nil {
		b.Fatal(err)
	}
	return r
}

func benchmarkSolves(b *testing.B, p ampo.Problem, o ampo.Options) {
	s, evals := warmSolver(b, p, o), 0
	for b.Loop() {
		s.SetSeed(uint64(evals))
		evals += run(b, s).Evals
	}
	b.ReportMetric(float64(evals)/b.Elapsed().Seconds(), "FE/s")
	b.ReportMetric(float64(b.Elapsed())/float64(evals), "ns/FE")
}

// BenchmarkSolve spends the default budget at 30 dimensions on one thread.
func BenchmarkSolve(b *testing.B) {
	problems := []ampo.Problem{builtIn(b, "F06", 30), builtIn(b, "F16", 30), closure(30, sphere)}
	for _, mode := range modes {
		for i, name := range []string{"F06", "F16", "closure"} {
			for _, kind := range backend.Supported() {
				b.Run(fmt.Sprintf("%v/%s/%v", mode, name, kind), func(b *testing.B) {
					defer backend.Use(kind)()
					benchmarkSolves(b, problems[i], ampo.Options{Mode: mode})
				})
			}
		}
	}
}

// BenchmarkResolve is a control loop: it tracks a moving target in 10 dimensions,
// from the last answer, under a deadline of 1 ms.
func BenchmarkResolve(b *testing.B) {
	const deadline = time.Millisecond
	for _, mode := range modes {
		b.Run(mode.String(), func(b *testing.B) {
			target := 0.0
			p := closure(10, func(x []float64) (sum float64) {
				previous := target
				for _, v := range x {
					sum += (v-target)*(v-target) + 10*(v-previous)*(v-previous)
					previous = v
				}
				return sum
			})
			s := warmSolver(b, p, ampo.Options{Mode: mode, TimeLimit: deadline, Start: [][]float64{p.Lower}})
			latencies, evals := make([]time.Duration, b.N), 0
			b.ResetTimer()
			for i := range latencies {
				target = float64(i%400)/100 - 2
				start := time.Now()
				r := run(b, s)
				if err := s.SetStart(r.X); err != nil {
					b.Fatal(err)
				}
				latencies[i], evals = time.Since(start), evals+r.Evals
			}
			slices.Sort(latencies)
			micros := func(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }
			p50, p99 := latencies[b.N/2], latencies[b.N*99/100]
			b.ReportMetric(micros(p50), "p50-µs")
			b.ReportMetric(micros(p99), "p99-µs")
			b.ReportMetric(micros(p50-deadline), "p50-overshoot-µs")
			b.ReportMetric(micros(p99-deadline), "p99-overshoot-µs")
			b.ReportMetric(float64(evals)/b.Elapsed().Seconds(), "FE/s")
		})
	}
}
