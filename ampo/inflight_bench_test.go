package ampo_test

import (
	"context"
	"math"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/internal/testproblems/yardstick"
)

// BenchmarkUnevenCalls really waits for its calls, and shows beside it what the imagined clock predicts.
func BenchmarkUnevenCalls(b *testing.B) {
	const workers = 16
	for _, dim := range []int{2, 10} {
		for _, c := range []struct {
			name string
			o    ampo.Options
		}{{"MinBatch", ampo.Options{MinBatch: workers}}, {"InFlight", ampo.Options{InFlight: workers}}} {
			b.Run(c.name+"/D="+strconv.Itoa(dim), func(b *testing.B) {
				var busy atomic.Int64
				plain := cube(dim, -5, 5, ridges)
				p, o := plain, c.o
				o.Workers, o.MaxEvals = workers, 1000
				p.Func, p.Grain, p.Batch = nil, 1, func(_ context.Context, batch *ampo.Batch) error {
					for i := range batch.F {
						took := unevenCall(0, batch.First+i)
						time.Sleep(took)
						busy.Add(int64(took))
						batch.F[i] = ridges(batch.X.Row(i))
					}
					return nil
				}
				for b.Loop() {
					if _, err := ampo.Minimize(b.Context(), p, o); err != nil {
						b.Fatal(err)
					}
				}
				_, _, predicted := rehearse(b, plain, o, workers)
				b.ReportMetric(100*float64(busy.Load())/workers/float64(b.Elapsed()), "%busy")
				b.ReportMetric(100*predicted, "%predicted")
			})
		}
	}
}

// BenchmarkTimeToTarget compares InFlight 16 with the best MinBatch for each problem, by the imagined clock.
func BenchmarkTimeToTarget(b *testing.B) {
	var logs, compared, halved, doubled float64
	for _, p := range yardstick.Reported(1) {
		b.Run(p.Name, func(b *testing.B) {
			inFlight, batched := secondsToSolve(b, p.Name, yardstick.Reported, ampo.Options{InFlight: 16}), bestSecondsInBatches(b, p.Name, yardstick.Reported)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(inFlight, "s-InFlight")
			b.ReportMetric(batched, "s-MinBatch")
			ratio := inFlight / batched
			if ratio <= 0.5 {
				halved++
			} else if ratio >= 2 {
				doubled++
			}
			if ratio > 0 && ratio < math.Inf(1) {
				logs, compared = logs+math.Log(ratio), compared+1
			}
		})
	}
	b.Run("all", func(b *testing.B) {
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(math.Exp(logs/compared), "mean-ratio")
		b.ReportMetric(halved, "halved")
		b.ReportMetric(doubled, "doubled")
	})
}
