package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// bendMargin is the share of the box's width at either end in which points are bent.
const bendMargin = 1.0 / 32

// Bend maps unbounded points smoothly into the box:
//
//	x[i][j] = bend(mean[j] + scale[j]·y[i][j])
//
// bend is the identity but for the last 1/32 of the width at either end. There
// it follows a parabola that touches the bound 1/32 outside the box, where it
// is mirrored; so an optimum on a bound looks like any other. mean and scale are
// padded rows. A tiny value becomes 0, as in [Box.LocalStep].
func (b *Box) Bend(x, y soa.Matrix, mean, scale []float64) {
	stride := b.stride()
	bendRows(b.values(x), b.values(y.Slice(0, x.Rows)), b.bounds,
		mean[:stride:len(mean)], scale[:stride:len(scale)], b.sharpness, bendMargin, b.tiny)
}

// Unbend replaces a point of the box by one that [Box.Bend] maps to it.
func (b *Box) Unbend(x []float64) {
	lower, upper := splitBox(b.bounds)
	for j, v := range x {
		reach := float64((upper[j] - lower[j]) * bendMargin)
		if v < lower[j]+reach {
			x[j] = lower[j] - reach + float64(2*math.Sqrt(reach)*math.Sqrt(v-lower[j]))
		} else if v > upper[j]-reach {
			x[j] = upper[j] + reach - float64(2*math.Sqrt(reach)*math.Sqrt(upper[j]-v))
		}
	}
}

func bendRowsGo(x, y, box, mean, scale, sharpness []float64, margin, tiny float64) {
	lower, upper := splitBox(box)
	for ; len(x) > 0; x, y = x[len(lower):], y[len(lower):] {
		for j := range lower {
			reach := float64((upper[j] - lower[j]) * margin)
			low, high := lower[j]-reach, upper[j]+reach
			t := math.FMA(y[j], scale[j], mean[j])
			if mirrored := low - t + low; !(t > mirrored) {
				t = mirrored
			}
			if mirrored := high - t + high; !(t < mirrored) {
				t = mirrored
			}
			below, above := positivePart(lower[j]+reach-t), positivePart(t-(upper[j]-reach))
			t = math.FMA((below-above)*sharpness[j], below+above, t)
			x[j] = clamp(flushTiny(t, tiny), lower[j], upper[j])
		}
	}
}

func positivePart(v float64) float64 {
	if v > 0 {
		return v
	}
	return 0
}
