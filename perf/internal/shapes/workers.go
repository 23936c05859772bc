package shapes

import (
	"math"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

// grind returns v, or a number very near it, after a chain of square roots. Waiting on
// the clock instead would count time as work done while a worker is descheduled.
func grind(v float64, steps int) float64 {
	chain := v
	for range steps {
		chain = math.Sqrt(chain + 1)
	}
	return v + chain*1e-300
}

// stepsFor is the number of steps of grind that take this long here.
func stepsFor(d time.Duration) int {
	const steps = 200_000
	least := time.Duration(math.MaxInt64)
	for v := 0.0; v < 10; {
		began := time.Now()
		v = grind(v+1, steps)
		least = min(least, time.Since(began))
	}
	return int(steps * float64(d) / float64(max(least, 1)))
}

// Workers sets two workers against one.
func Workers(rounds int) (sheet.Table, error) {
	table := sheet.Table{Name: "workers", Header: []string{"", "1 worker, ns", "2 workers, ns", "speed-up"}}
	batch, err := builtIn("F06", usualDim, true)
	if err != nil {
		return table, err
	}
	steps := stepsFor(20 * time.Microsecond)
	cheap := ampo.Problem{Lower: batch.Lower, Upper: batch.Upper, Func: sphere}
	busy := ampo.Problem{Lower: batch.Lower, Upper: batch.Upper, Func: func(x []float64) float64 { return grind(sphere(x), steps) }}
	for _, mode := range sheet.Modes {
		for _, c := range []struct {
			name    string
			problem ampo.Problem
			evals   int
		}{{"20 µs of arithmetic", busy, 20_000}, {"sphere closure", cheap, 0}, {"built-in F06", batch, 0}} {
			costs, err := measure([]solve{
				{c.problem, ampo.Options{Mode: mode, MaxEvals: c.evals, Workers: 1}},
				{c.problem, ampo.Options{Mode: mode, MaxEvals: c.evals, Workers: 2}},
			}, rounds)
			if err != nil {
				return table, err
			}
			one, two := costs[0].nanos, costs[1].nanos
			table.Add(sheet.Mode(mode)+", "+c.name, sheet.Number(one), sheet.Number(two), sheet.Number(one/two))
		}
	}
	return table, nil
}
