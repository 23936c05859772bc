package kernels

import (
	"math"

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
	for i := range excess {
		var sums laneSums
		row := rowOf(x, int32(i), len(lower))
		for j, step := range rowOf(y, int32(i), len(lower)) {
			free := snapped(math.FMA(step, scale[j], mean[j]), snap)
			row[j] = clamp(free, lower[j], upper[j])
			cut := (free - row[j]) * weights[j]
			sums[j%soa.Lanes] = math.FMA(cut, cut, sums[j%soa.Lanes])
		}
		excess[i] = sums.total()
	}
}
