package kernels

import (
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
)

func TestPeakFMAMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		sums, factors := c.Floats(PeakChains, 1), c.Floats(2, 1)
		PeakFMA((*[PeakChains]float64)(sums), factors[0], factors[1], c.N)
		return sums
	})
}

func TestPeakFMADoesEveryStep(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		const steps = 40_001
		var sums [PeakChains]float64
		PeakFMA(&sums, 2, 0.5, steps)
		for i, sum := range sums {
			if sum != steps {
				t.Fatalf("chain %d made %v steps, want %d", i, sum, steps)
			}
		}
	})
}
