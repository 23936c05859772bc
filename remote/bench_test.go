package remote

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/natstest"
)

func sphere(x []float64) float64 {
	var sum float64
	for _, v := range x {
		sum += (v - 1) * (v - 1)
	}
	return sum
}

// BenchmarkEfficiency reports the share of the run's time that 16 workers, each
// on its own connection, spend in an objective that sleeps for 100 ms.
func BenchmarkEfficiency(b *testing.B) {
	const workers, cost, evals = 16, 100 * time.Millisecond, 960
	for _, mode := range []ampo.Mode{ampo.Adaptive, ampo.Paper} {
		for _, minBatch := range []int{0, workers} {
			b.Run(fmt.Sprintf("%v/min-batch=%d", mode, minBatch), func(b *testing.B) {
				url := natstest.Start(b, natstest.Config{}).URL()
				for range workers {
					startWorker(b, url, ampo.Problem{Func: func(x []float64) float64 {
						time.Sleep(cost)
						return sphere(x)
					}}, WorkerOptions{Lease: defaultLease})
				}
				o, _ := newObjective(b, url, box(10), Options{})
				problem, batches := o.Problem(), 0
				problem.Batch = func(ctx context.Context, batch *ampo.Batch) error {
					batches++
					return o.evaluate(ctx, batch)
				}
				for b.Loop() {
					_, err := ampo.Minimize(b.Context(), problem, ampo.Options{Mode: mode, Seed: 1, MaxEvals: evals, MinBatch: minBatch})
					must(b, err)
				}
				b.ReportMetric(100*float64(b.N*evals)*cost.Seconds()/workers/b.Elapsed().Seconds(), "%efficiency")
				b.ReportMetric(float64(b.N*evals)/float64(batches), "points/batch")
			})
		}
	}
}

// BenchmarkOverhead times batches of 64 points in 30 variables that cost nothing to evaluate.
func BenchmarkOverhead(b *testing.B) {
	for _, server := range []string{"embedded", "installed"} {
		for _, workers := range []int{1, 16} {
			b.Run(fmt.Sprintf("%s/workers=%d", server, workers), func(b *testing.B) {
				url := natstest.Start(b, natstest.Config{Installed: server == "installed"}).URL()
				for range workers {
					startWorker(b, url, ampo.Problem{Func: sphere}, WorkerOptions{Lease: defaultLease})
				}
				o, _ := newObjective(b, url, box(30), Options{})
				batch := newBatch(64, o.shape)
				for b.Loop() {
					must(b, o.evaluate(b.Context(), batch))
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*batch.X.Rows), "µs/eval")
			})
		}
	}
}

// BenchmarkUnevenCalls reports the share of the run's time that 16 workers, each on its own
// connection, spend in calls of 50 ms of which one in ten takes 500 ms.
func BenchmarkUnevenCalls(b *testing.B) {
	const workers = 16
	for _, c := range []struct {
		name    string
		options ampo.Options
	}{
		{"default", ampo.Options{MaxEvals: 1000}},
		{"min-batch=16", ampo.Options{MaxEvals: 1000, MinBatch: workers}},
		{"in-flight=16", ampo.Options{MaxEvals: 1000, InFlight: workers}},
	} {
		b.Run(c.name, func(b *testing.B) {
			url := natstest.Start(b, natstest.Config{}).URL()
			var busy atomic.Int64
			uneven := ampo.Problem{Batch: func(ctx context.Context, batch *ampo.Batch) error {
				cost := 50 * time.Millisecond
				if hash := sha256.Sum256(fmt.Append(nil, batch.First)); binary.LittleEndian.Uint64(hash[:])%10 == 0 {
					cost *= 10
				}
				if sleep(ctx, cost) { // neither a cancelled call nor a late wake-up counts as work
					busy.Add(int64(cost))
				}
				batch.F[0] = sphere(batch.X.Row(0))
				return ctx.Err()
			}}
			for range workers {
				startWorker(b, url, uneven, WorkerOptions{Lease: defaultLease})
			}
			o, _ := newObjective(b, url, box(10), Options{})
			for b.Loop() {
				_, err := ampo.Minimize(b.Context(), o.Problem(), c.options)
				must(b, err)
			}
			b.ReportMetric(100*float64(busy.Load())/workers/float64(b.Elapsed()), "%busy")
		})
	}
}
