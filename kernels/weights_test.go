package kernels

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
)

func TestDotAndNormMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dot, norm := DotAndNorm(c.Floats(c.N, 1), c.Floats(c.N, 1))
		return []float64{dot, norm}
	})
}

func TestSoftThresholdMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dst, limits := c.Floats(c.N, 1), c.Floats(2, 1)
		SoftThreshold(dst, c.Floats(c.N, 2), c.Floats(c.N, 1), limits[0], limits[1])
		return dst
	})
}

func TestWeightKernelsOnKnownValues(t *testing.T) {
	kerneltest.EachBackend(t, func(t *testing.T) {
		x, scale := []float64{-4, -3, -2, -1, 0, 1, 2, 3, 4}, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}
		if dot, norm := DotAndNorm(x, scale); dot != 60 || norm != 20 {
			t.Errorf("DotAndNorm = %v, %v, want 60, 20", dot, norm)
		}
		SoftThreshold(x, x, scale, -2, 1)
		if want := []float64{-2, -2, 0, 0, 0, 0, 7, 16, 27}; !slices.Equal(x, want) {
			t.Errorf("SoftThreshold = %v, want %v", x, want)
		}
	})
}
