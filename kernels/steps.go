package kernels

import (
	"math"

	"github.com/ampo-go/ampo/soa"
)

// LocalStep scales each listed row by its own draw, and clamps it:
//
//	x[j] += z[i]·x[j]
//
// Tiny results are rounded to multiples of 2⁻⁵⁰⁰ (less in a minute box), so that
// a run that converges on the origin never computes with subnormal numbers.
func (b *Box) LocalStep(x soa.Matrix, rows []int32, z []float64) {
	checkRows(rows, x.Rows)
	localStep(b.values(&x), b.bounds, rows, z[:len(rows):len(z)], b.snap)
}

func localStepGo(x, box []float64, rows []int32, z []float64, snap float64) {
	lower, upper := splitBox(box)
	for i, r := range rows {
		row, factor := rowOf(x, r, len(lower)), z[i]
		for j, v := range row {
			row[j] = clamp(snapped(math.FMA(v, factor, v), snap), lower[j], upper[j])
		}
	}
}

// LocalStepEach is [Box.LocalStep] with a draw for each coordinate:
//
//	x[j] += sigma[i]·z[i][j]·x[j]
func (b *Box) LocalStepEach(x soa.Matrix, rows []int32, sigma []float64, z soa.Matrix) {
	checkRows(rows, x.Rows)
	localStepEach(b.values(&x), b.bounds, rows, sigma[:len(rows):len(sigma)], b.values(new(z.Slice(0, len(rows)))), b.snap)
}

func localStepEachGo(x, box []float64, rows []int32, sigma, z []float64, snap float64) {
	lower, upper := splitBox(box)
	for i, r := range rows {
		row, draws := rowOf(x, r, len(lower)), rowOf(z, int32(i), len(lower))
		for j, v := range row {
			row[j] = clamp(snapped(math.FMA(v, sigma[i]*draws[j], v), snap), lower[j], upper[j])
		}
	}
}

// GlobalStep moves each listed row toward the padded row best, and clamps it:
//
//	step[j] = inertia·step[j] + r[i]·(best[j] − x[j])
//	x[j] += step[j]
//
// A tiny step is rounded as in [Box.LocalStep].
func (b *Box) GlobalStep(x, steps soa.Matrix, rows []int32, r, best []float64, inertia float64) {
	checkRows(rows, min(x.Rows, steps.Rows))
	globalStep(b.values(&x), b.values(&steps), b.bounds, best[:b.stride():len(best)], rows, r[:len(rows):len(r)], inertia, b.snap)
}

func globalStepGo(x, steps, box, best []float64, rows []int32, r []float64, inertia, snap float64) {
	lower, upper := splitBox(box)
	best = best[:len(lower)]
	for i, index := range rows {
		row, step, pull := rowOf(x, index, len(lower)), rowOf(steps, index, len(lower)), r[i]
		for j, v := range row {
			s := snapped(math.FMA(best[j]-v, pull, inertia*step[j]), snap)
			step[j], row[j] = s, clamp(v+s, lower[j], upper[j])
		}
	}
}

func snapped(v, snap float64) float64 { return v + snap - snap }
