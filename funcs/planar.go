package funcs

import (
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

func square(x float64) float64 { return float64(x * x) }

// evalPlanar evaluates a chunk of points with two variables.
func (c *classic) evalPlanar(dst, rows []float64) {
	// The elementary functions are fastest on whole blocks, unless there is just a point or two.
	n := len(dst)
	if n > 2 {
		n = soa.Pad(n)
	}
	var buffers [4][chunkRows]float64
	xs, ys, a, b := buffers[0][:n], buffers[1][:n], buffers[2][:n], buffers[3][:n]
	originX, originY := c.frame.Origin[0], c.frame.Origin[1]
	for i := range dst {
		xs[i], ys[i] = rows[i*soa.Lanes]-originX, rows[i*soa.Lanes+1]-originY
	}

	switch c.formula {
	case bartelsConn:
		kernels.Sin(a, xs)
		kernels.Cos(b, ys)
		for i := range dst {
			dst[i] = math.Abs(square(xs[i])+square(ys[i])+float64(xs[i]*ys[i])) + math.Abs(a[i]) + math.Abs(b[i])
		}
	case bird:
		kernels.Sin(a, xs)
		kernels.Cos(b, ys)
		for i := range dst {
			dst[i] = square(xs[i] - ys[i])
			xs[i], ys[i] = square(1-a[i]), square(1-b[i])
		}
		kernels.Exp(xs, xs)
		kernels.Exp(ys, ys)
		for i := range dst {
			dst[i] += float64(a[i]*ys[i]) + float64(b[i]*xs[i])
		}
	case easom:
		kernels.Cos(a, xs)
		kernels.Cos(b, ys)
		for i := range dst {
			xs[i] = -square(xs[i]-math.Pi) - square(ys[i]-math.Pi)
		}
		kernels.Exp(xs, xs)
		for i := range dst {
			dst[i] = -a[i] * b[i] * xs[i]
		}
	case eggCrate:
		kernels.Sin(a, xs)
		kernels.Sin(b, ys)
		for i := range dst {
			dst[i] = square(xs[i]) + square(ys[i]) + float64(25*(square(a[i])+square(b[i])))
		}
	case himmelblau:
		for i := range dst {
			dst[i] = square(square(xs[i])+ys[i]-11) + square(xs[i]+square(ys[i])-7)
		}
	}
}
