package transpose

import (
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func TestColumns(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		x := c.Matrix(c.Rand.IntN(20), c.N, 1)
		if x.Rows > 0 && c.Rand.IntN(2) == 0 {
			x.Data = c.Floats((x.Rows-1)*x.Stride()+x.Cols, 1) // the last row has no padding
		}
		stride := soa.Pad(x.Rows)
		dst := kerneltest.Guarded[float64](c, x.Cols*stride)
		Columns(dst, stride, x)
		for k, got := range dst {
			if want := x.Row(min(k%stride, x.Rows-1))[k/stride]; !kerneltest.Same(got, want) {
				t.Fatalf("%d×%d: value %d is %v, want %v", x.Rows, x.Cols, k, got, want)
			}
		}
		return dst
	})
}
