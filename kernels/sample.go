package kernels

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/soa"
)

// Sample places steps around a mean, clamps them, and measures what was cut off:
//
//	free = mean[j] + scale[j]·y[i][j]
//	x[i][j] = clamp(free)
//	excess[i] = Σⱼ (weights[j]·(free − x[i][j]))²
//
// mean, scale and weights are padded rows. A tiny value is rounded as in [Box.LocalStep].
func (b *Box) Sample(x soa.Matrix, excess []float64, y soa.Matrix, mean, scale, weights []float64) {
	stride := b.stride()
	sampleRows(b.values(&x), excess[:x.Rows:len(excess)], b.values(new(y.Slice(0, x.Rows))), b.bounds,
		mean[:stride:len(mean)], scale[:stride:len(scale)], weights[:stride:len(weights)], b.snap)
}

func sampleRowsGo(x, excess, y, box, mean, scale, weights []float64, snap float64) {
	lower, upper := splitBox(box)
	mean, scale, weights = mean[:len(lower)], scale[:len(lower)], weights[:len(lower)]
	finiteWeights := !slices.ContainsFunc(weights, func(w float64) bool { return !(math.Abs(w) <= math.MaxFloat64) })
	for i := range excess {
		row, steps := rowOf(x, int32(i), len(lower)), rowOf(y, int32(i), len(lower))
		var sums laneSums
		for j, step := range steps {
			free := snapped(math.FMA(step, scale[j], mean[j]), snap)
			// Most values are inside, and then add nothing unless their weight is not finite.
			if row[j] = free; free > lower[j] && free < upper[j] && finiteWeights {
				continue
			}
			row[j] = clamp(free, lower[j], upper[j])
			cut := (free - row[j]) * weights[j]
			sums[j%soa.Lanes] = math.FMA(cut, cut, sums[j%soa.Lanes])
		}
		excess[i] = sums.total()
	}
}
