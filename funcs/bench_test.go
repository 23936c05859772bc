package funcs

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

const benchRows = 50

func reportPerPoint(b *testing.B, rows int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(rows), "ns/point")
}

func benchmarkBatch(b *testing.B, name string, dim, rows int) {
	f := mustNew(b, name, Options{Dim: dim})
	x, values := pointsInBox(new(stream), rows, f), make([]float64, rows)
	for b.Loop() {
		f.EvalBatch(values, x, 0)
	}
	reportPerPoint(b, rows)
}

func BenchmarkBatch(b *testing.B) {
	for _, e := range distinct() {
		b.Run(e.ID, func(b *testing.B) { benchmarkBatch(b, e.ID, 0, benchRows) })
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, name := range []string{"F06", "F07", "F16", "cec9"} {
		for _, dim := range []int{2, 7, 30, 31, 33, 100, 1000, 10_000} {
			b.Run(fmt.Sprintf("%s/D=%d", name, dim), func(b *testing.B) { benchmarkBatch(b, name, dim, benchRows) })
		}
		for _, rows := range []int{1, 8, 20} {
			b.Run(fmt.Sprintf("%s/rows=%d", name, rows), func(b *testing.B) { benchmarkBatch(b, name, 30, rows) })
		}
	}
}

// BenchmarkTowardsOrigin follows a run that converges on the origin, through
// the sines of huge angles and through subnormal numbers.
func BenchmarkTowardsOrigin(b *testing.B) {
	for _, name := range []string{"F06", "F13", "F16"} {
		for _, reach := range []float64{1, 1e-20, 1e-53, 1e-160, 1e-170, 1e-310} {
			b.Run(fmt.Sprintf("%s/%g", name, reach), func(b *testing.B) {
				f := mustNew(b, name, Options{})
				x, values := pointsAround(new(stream), benchRows, make([]float64, f.dim), reach), make([]float64, benchRows)
				for b.Loop() {
					f.EvalBatch(values, x, 0)
				}
				reportPerPoint(b, benchRows)
			})
		}
	}
}

// BenchmarkAgainstPlain times batches of the CEC functions and the plain
// formulas in turn, on the same points, and reports the speed-up.
func BenchmarkAgainstPlain(b *testing.B) {
	const batches = 20 // enough points that the plain code's branches cannot be learnt
	var speedups []float64
	for _, e := range distinct()[salomon:] {
		b.Run(e.ID, func(b *testing.B) {
			f, plain := mustNew(b, e.ID, Options{}), plainFor(e, defaultDim)
			x, values := pointsInBox(new(stream), batches*benchRows, f), make([]float64, benchRows)
			var batchTime, plainTime time.Duration
			for b.Loop() {
				start := time.Now()
				for from := 0; from < x.Rows; from += benchRows {
					f.EvalBatch(values, x.Slice(from, from+benchRows), 0)
				}
				middle := time.Now()
				for i := range x.Rows {
					values[i%benchRows] = plain(x.Row(i))
				}
				batchTime, plainTime = batchTime+middle.Sub(start), plainTime+time.Since(middle)
			}
			speedup := plainTime.Seconds() / batchTime.Seconds()
			speedups = append(speedups, speedup)
			b.ReportMetric(float64(batchTime.Nanoseconds())/float64(b.N)/float64(x.Rows), "ns/point")
			b.ReportMetric(speedup, "speed-up")
		})
	}
	if len(speedups) > 0 {
		fmt.Printf("speed-up: geometric mean %.1f, least %.1f\n", stat.GeometricMean(speedups, nil), slices.Min(speedups))
	}
}
