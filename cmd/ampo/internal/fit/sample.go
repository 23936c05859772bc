package fit

import (
	"math"
	"slices"
)

// binned averages neighbouring rows of a dataset with one predictor. That keeps
// all that the rows say about a smooth curve, however noisy they are.
func (d *dataset) binned(size int) *dataset {
	order := d.order(0)
	x, y, factors := d.columns[0], d.response(), d.factors()
	// The ends stand alone, since a model that is finite at both is mostly finite between them.
	inner := order[1 : len(order)-1]
	bins := slices.Concat([][]int32{order[:1]}, slices.Collect(slices.Chunk(inner, (len(inner)+size-3)/(size-2))), [][]int32{order[len(order)-1:]})
	columns := make([][]float64, 3)
	for _, bin := range bins {
		var sumX, sumY, total float64
		first := bin[0]
		for _, i := range bin {
			weight := square(factors[i])
			sumX, sumY, total = sumX+float64(weight*(x[i]-x[first])), sumY+float64(weight*(y[i]-y[first])), total+weight
		}
		if total > 0 {
			for j, v := range [...]float64{x[first] + sumX/total, y[first] + sumY/total, math.Sqrt(total)} {
				columns[j] = append(columns[j], v)
			}
		}
	}
	return newDataset(columns)
}

// sampled draws about size rows: half evenly, and half where the residuals are large, so that a
// narrow feature is not missed. The weights keep the expected cost that of the whole.
func (d *dataset) sampled(size int, residuals []float64, r *random) *dataset {
	n := float64(len(residuals))
	largest, total := 0.0, 0.0
	for _, v := range residuals {
		if isFinite(v) {
			largest = max(largest, math.Abs(v))
		}
	}
	// Fourth powers single out what stands above the noise. A row where the model failed matters most.
	interest := func(i int32) float64 {
		if share := residuals[i] / largest; isFinite(share) {
			return square(square(share))
		}
		return 1
	}
	order := d.order(0)
	for _, i := range order {
		total += interest(i)
	}
	extremes := map[int32]bool{}
	for _, column := range d.columns[:d.predictors()] {
		extremes[int32(slices.Index(column, slices.Min(column)))] = true
		extremes[int32(slices.Index(column, slices.Max(column)))] = true
	}
	columns := make([][]float64, len(d.columns))
	// One row is drawn from each stretch of the order whose chances add up to 1.
	passed, next := 0.0, r.unit()
	for _, i := range order {
		chance := min(1, float64(size/2)*(1/n+interest(i)/total))
		passed += float64(chance)
		drawn := passed > next
		if drawn {
			next = math.Floor(next) + 1 + r.unit()
		}
		if drawn || chance == 1 || extremes[i] {
			for j, column := range d.columns {
				columns[j] = append(columns[j], column[i])
			}
			if factors := columns[len(columns)-1]; drawn {
				factors[len(factors)-1] /= math.Sqrt(chance)
			}
		}
	}
	return newDataset(columns)
}
