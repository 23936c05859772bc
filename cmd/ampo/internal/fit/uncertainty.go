package fit

import (
	"math"
	"slices"
)

// uncertainty is (JᵀJ)⁻¹ for the Jacobian J of the weighted residuals.
type uncertainty struct {
	rank int
	// deviations holds the roots of its diagonal, which are +Inf for the parameters that the data do not determine.
	deviations   []float64
	correlations [][]float64
	// tied holds the sets of parameters whose changes can cancel each other. One alone has no effect.
	tied []set
}

func newUncertainty(q *qr) uncertainty {
	const involved = 1e-6 // the least share of a parameter in a change that has no effect
	n := q.width - 1
	u := uncertainty{deviations: make([]float64, n)}
	// inverse[i] is row i of R⁻¹, over the independent columns.
	inverse := make([][]float64, n)
	for i := range inverse {
		inverse[i] = make([]float64, n)
	}
	var undetermined set
	for j := range n {
		if q.r[j][j] != 0 {
			u.rank++
			unit := make([]float64, j+1)
			unit[j] = 1
			for i, v := range q.backSubstitute(unit) {
				inverse[i][j] = v
			}
			continue
		}
		group := only(j)
		for i, share := range q.backSubstitute(slices.Clone(q.r[j])) {
			if math.Abs(share) > involved {
				group |= only(i)
			}
		}
		u.tied = slices.DeleteFunc(u.tied, func(other set) bool {
			if other&group != 0 {
				group |= other
			}
			return other&group != 0
		})
		u.tied, undetermined = append(u.tied, group), undetermined|group
	}
	for i, row := range inverse {
		size := norm(row)
		if u.deviations[i] = size / q.norms[i]; undetermined.has(i) {
			u.deviations[i], size = math.Inf(1), math.NaN()
		}
		for k := range row {
			row[k] /= size
		}
	}
	for i := range inverse {
		correlations := make([]float64, n)
		for j := range correlations {
			for k, v := range inverse[i] {
				correlations[j] += float64(v * inverse[j][k])
			}
			if correlations[j] = min(max(correlations[j], -1), 1); i == j && !undetermined.has(i) {
				correlations[j] = 1
			}
		}
		u.correlations = append(u.correlations, correlations)
	}
	return u
}

// backSubstitute solves R·x = b in place over the first len(b) columns, with 0 for the dependent ones.
func (q *qr) backSubstitute(b []float64) []float64 {
	for j := len(b) - 1; j >= 0; j-- {
		if q.r[j][j] == 0 {
			b[j] = 0
			continue
		}
		b[j] /= q.r[j][j]
		for i := range j {
			b[i] -= float64(q.r[j][i] * b[j])
		}
	}
	return b
}
