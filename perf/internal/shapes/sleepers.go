package shapes

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/perf/internal/sheet"
)

const (
	sleeperEvals            = 3200
	shortestNap, longestNap = 2 * time.Millisecond, 6 * time.Millisecond
)

// Sleepers stands in for a machine of many cores with an objective that sleeps.
func Sleepers() (sheet.Table, error) {
	table := sheet.Table{Name: "sleepers", Header: []string{"", "workers", "MinBatch", "mean batch", "efficiency",
		"ideal pool", "batch cap", "cap in a full run"}}
	f, err := funcs.New("F16", funcs.Options{Dim: usualDim, Translate: true})
	if err != nil {
		return table, err
	}
	for _, mode := range sheet.Modes {
		for _, workers := range []int{10, 20, 64} {
			for _, minBatch := range []int{0, workers} {
				o := ampo.Options{Mode: mode, MinBatch: minBatch}
				fullRun, _, err := batchSizes(ampo.Problem{Lower: f.Lower, Upper: f.Upper, Func: f.Eval}, o)
				if err != nil {
					return table, err
				}
				o.Workers, o.MaxEvals = workers, sleeperEvals
				p, naps := sleeper(f)
				sizes, elapsed, err := batchSizes(p, o)
				if err != nil {
					return table, err
				}
				var slept time.Duration
				for _, nap := range naps {
					slept += nap
				}
				efficiency := func(d time.Duration) string { return sheet.Percent(float64(slept) / float64(workers) / float64(d)) }
				table.Add(sheet.Mode(mode), sheet.Count(workers), sheet.Count(minBatch), sheet.Count((sleeperEvals+len(sizes)/2)/len(sizes)),
					efficiency(elapsed), efficiency(idealTime(naps, sizes, workers)),
					sheet.Percent(batchCap(sizes, workers)), sheet.Percent(batchCap(fullRun, workers)))
			}
		}
	}
	return table, nil
}

// sleeper returns a problem that stores how long each call really slept, in the order of the calls.
func sleeper(f *funcs.Function) (ampo.Problem, []time.Duration) {
	naps, random := make([]time.Duration, sleeperEvals), rand.New(rand.NewPCG(1, 0))
	for i := range naps {
		naps[i] = shortestNap + time.Duration(random.Int64N(int64(longestNap-shortestNap)))
	}
	var calls atomic.Int64
	return ampo.Problem{Lower: f.Lower, Upper: f.Upper, Func: func(x []float64) float64 {
		nap, began := &naps[calls.Add(1)-1], time.Now()
		time.Sleep(*nap)
		*nap = time.Since(began)
		return f.Eval(x)
	}}, naps
}

func batchSizes(p ampo.Problem, o ampo.Options) (sizes []int, elapsed time.Duration, err error) {
	evals := 0
	o.Observer = func(p *ampo.Progress) bool {
		sizes, evals = append(sizes, p.Evals-evals), p.Evals
		return false
	}
	r, err := ampo.Minimize(context.Background(), p, o)
	return sizes, r.Elapsed, err
}

// idealTime is what the calls would take if each went at once to the first free
// worker, and each batch began the moment that the last one ended.
func idealTime(calls []time.Duration, sizes []int, workers int) (total time.Duration) {
	for _, size := range sizes {
		busy := make([]time.Duration, workers)
		for _, call := range calls[:size] {
			busy[slices.Index(busy, slices.Min(busy))] += call
		}
		total, calls = total+slices.Max(busy), calls[size:]
	}
	return total
}

// batchCap is the efficiency that is left when only batches smaller than the pool idle a worker.
func batchCap(sizes []int, workers int) float64 {
	var points, places int
	for _, size := range sizes {
		points, places = points+size, places+max(size, workers)
	}
	return float64(points) / float64(places)
}
