package kernels

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
)

func TestFillMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		g := NewGenerator(uint64(c.N))
		words := kerneltest.Guarded[uint64](c, c.N)
		g.Fill(words)
		var halves []float64
		for _, word := range append(words[:c.N:c.N], g[0][0], g[1][3], g[2][4], g[3][7]) {
			halves = append(halves, float64(word>>32), float64(word&math.MaxUint32))
		}
		return halves
	})
}

func TestUniformMatchesReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		dst := c.Floats(c.N, 1)
		Uniform(dst, c.Words(c.N))
		return dst
	})
}
