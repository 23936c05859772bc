package kernels

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ampo-go/ampo/soa"
)

// BenchmarkQuadraticForm alternates with PeakFMA, so that both meet the same
// clock speed. Only the multiply-adds that the formula needs count as work.
func BenchmarkQuadraticForm(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, size := range []struct{ assets, periods, rows int }{
		{82, 596, 50}, {442, 595, 25}, {442, 595, 50}, {1203, 685, 25}, {1203, 685, 50}, {1203, 250, 25},
	} {
		b.Run(fmt.Sprintf("%dx%d/batch%d", size.assets, size.periods, size.rows), func(b *testing.B) {
			factor := sparseNormalMatrix(rng, size.assets, size.periods, 1)
			form, work := NewFactoredQuadraticForm(factor), size.assets*size.periods
			if triangle := size.assets * (size.assets + 1) / 2; triangle < work {
				gram := soa.NewMatrix(size.assets, size.assets)
				Gram(gram, factor)
				form, work = NewQuadraticForm(gram), triangle
			}
			x, values := sparseNormalMatrix(rng, size.rows, size.assets, 1), make([]float64, size.rows)
			var sums [PeakChains]float64
			var kernel, peak time.Duration
			for b.Loop() {
				start := time.Now()
				form.Eval(values, x)
				middle := time.Now()
				PeakFMA(&sums, 1, 1, size.rows*work/PeakChains)
				kernel, peak = kernel+middle.Sub(start), peak+time.Since(middle)
			}
			points := float64(b.N) * float64(size.rows)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(kernel)/points, "ns/point")
			b.ReportMetric(2*points*float64(work)/float64(peak), "peak-GFLOP/s")
			b.ReportMetric(100*float64(peak)/float64(kernel), "%peak")
		})
	}
}
