package sqp

import (
	"cmp"
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// projection finds the point p that is nearest to an aim, among those in a box that meet a few linear constraints:
//
//	minimize ½|p − aim|², subject to lower ≤ (p, p·normals) ≤ upper
//
// For given multipliers λ the answer is aim − normals·λ, clamped to the box. Newton's method finds
// them on the dual (Cominetti, Mascarenhas and Silva, Mathematical Programming Computation 6, 2014,
// for one constraint), so the cost is linear in the variables however many bounds are met.
type projection struct {
	n int
	// normals has a column of length 1 for each constraint, and lengths holds what each was divided by.
	normals      soa.Matrix
	lengths      []float64
	lower, upper []float64
	// multipliers are positive at an upper limit, and negative at a lower one.
	multipliers []float64
	// unclamped is aim − normals·λ, and values is p·normals.
	unclamped, values []float64

	// response is how the values fall as the multipliers rise. change is Newton's step for the multipliers.
	response soa.Matrix
	change   []float64

	freeNormals, factor soa.Matrix
	dual                *quadraticProgram
	dualP, dualD, shift []float64
	algebra             *algebra
}

const (
	// leastResponse keeps Newton's step finite where the constraints are dependent, or no variable is free.
	leastResponse = 1e-12
	// Constraints are taken to conflict if the multipliers grow past runaway times the size of the
	// program, or have not settled after maxNewtonSteps.
	runaway, maxNewtonSteps = 1e9, 50
)

func newProjection(a *arena, n, m int) *projection {
	algebra := newAlgebra(a, max(n, m+1), m+1)
	return &projection{
		n: n, normals: a.matrix(n, m), lengths: a.vector(m), lower: a.vector(n + m), upper: a.vector(n + m),
		multipliers: a.vector(m), unclamped: a.vector(n), values: a.vector(m), response: a.matrix(m, m), change: a.vector(m),
		freeNormals: a.matrix(n, m), factor: a.matrix(m, m), dual: newQuadraticProgram(a, m, 0, algebra),
		dualP: a.vector(m + 1), dualD: a.vector(m), shift: a.vector(n), algebra: algebra,
	}
}

// pose sets up the ranges of a step d and of jacobian·d, in the coordinates p = d / roots.
func (pr *projection) pose(roots []float64, jacobian soa.Matrix, down, up []float64) {
	for k, root := range roots {
		pr.lower[k], pr.upper[k] = down[k]/root, up[k]/root
	}
	for i := range jacobian.Rows {
		for k, slope := range jacobian.Row(i) {
			pr.shift[k] = slope * roots[k]
		}
		divisor := 1.0
		if pr.lengths[i] = math.Sqrt(dot(pr.shift, pr.shift)); pr.lengths[i] > 0 {
			divisor = pr.lengths[i]
		}
		for k, slope := range pr.shift {
			pr.normals.Row(k)[i] = slope / divisor
		}
		pr.lower[pr.n+i], pr.upper[pr.n+i] = down[pr.n+i]/divisor, up[pr.n+i]/divisor
	}
}

// solve replaces the aim p with the answer, and reports whether there is one. With a softness
// above 0 the constraints may be missed, each at the cost of miss² / (2·softness).
func (pr *projection) solve(p []float64, softness float64) bool {
	copy(pr.unclamped, p)
	clear(pr.multipliers)
	var size float64
	for step := range maxNewtonSteps {
		free := pr.clamp(p)
		miss := pr.largestMiss(softness)
		if step == 0 {
			size = miss + largest(pr.unclamped)
		}
		switch pull := largest(pr.multipliers); {
		case !finite(miss) || !(pull <= runaway*size):
			return false
		case miss <= 1e-14*(math.Sqrt(dot(p, p))+pull):
			return true
		}
		if clear(pr.response.Data); free.Rows > 0 {
			kernels.TransposedProduct(pr.response, free, free, 0)
		}
		if !pr.newtonStep(softness) {
			return false
		}
		pr.algebra.apply(pr.shift, pr.normals, pr.change)
		length := pr.stepLength(softness)
		addScaled(pr.multipliers, length, pr.change)
		addScaled(pr.unclamped, -length, pr.shift)
	}
	return false
}

// clamp sets p and the values for the present multipliers, and returns the normals' rows for the variables that no bound holds.
func (pr *projection) clamp(p []float64) soa.Matrix {
	free := 0
	for k, v := range pr.unclamped {
		if p[k] = min(max(v, pr.lower[k]), pr.upper[k]); p[k] == v {
			copy(pr.freeNormals.Row(free), pr.normals.Row(k))
			free++
		}
	}
	combine(pr.values, p, pr.normals)
	return pr.freeNormals.Slice(0, free)
}

// largestMiss is how far a value is from its range or, if it has a multiplier, from that end of it.
func (pr *projection) largestMiss(softness float64) (miss float64) {
	for i, multiplier := range pr.multipliers {
		value := math.FMA(-softness, multiplier, pr.values[i])
		if multiplier != 0 {
			miss = max(miss, math.Abs(value-pr.end(i, multiplier)))
		}
		miss = max(miss, value-pr.end(i, 1), pr.end(i, -1)-value)
	}
	return miss
}

// end is the upper end of a constraint's range if side is positive, and else the lower.
func (pr *projection) end(i int, side float64) float64 {
	if side > 0 {
		return pr.upper[pr.n+i]
	}
	return pr.lower[pr.n+i]
}

// newtonStep sets the change of the multipliers that would meet the constraints if the response held. Which
// of them are then active is a quadratic program with a variable for each. It overwrites the response.
func (pr *projection) newtonStep(softness float64) bool {
	dual := pr.dual
	for i, value := range pr.values {
		row := pr.response.Row(i)
		row[i] += float64(leastResponse * max(row[i], 1))
		released := value + dot(row, pr.multipliers)
		dual.lower[i], dual.upper[i] = pr.end(i, -1)-released, pr.end(i, 1)-released
		row[i] += softness
	}
	if !cholesky(pr.response) {
		return false
	}
	for i := range pr.values {
		for j, v := range pr.response.Row(i)[:i+1] {
			pr.factor.Row(j)[i] = v
		}
	}
	if clear(pr.dualP); !dual.solve(pr.dualP, pr.dualD, pr.factor, soa.Matrix{}) {
		return false
	}
	copy(pr.change, dual.multipliers)
	addScaled(pr.change, -1, pr.multipliers)
	return true
}

// stepLength is the share of the change at which the dual stops rising. It may
// be minute, so the bisection is on the bits, which order positive numbers.
func (pr *projection) stepLength(softness float64) float64 {
	const sixDigits = 1 << 32
	low, high := math.Float64bits(0x1p-63), math.Float64bits(1)
	if pr.dualSlope(1, softness) >= -1e-6*pr.dualSlope(0x1p-63, softness) {
		return 1
	}
	for high-low > sixDigits {
		if middle := (low + high) / 2; pr.dualSlope(math.Float64frombits(middle), softness) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Float64frombits(high)
}

// dualSlope is the dual's derivative just short of that share of the change.
func (pr *projection) dualSlope(length, softness float64) (slope float64) {
	for k, shift := range pr.shift {
		slope += float64(shift * min(max(math.FMA(-length, shift, pr.unclamped[k]), pr.lower[k]), pr.upper[k]))
	}
	for i, change := range pr.change {
		if change != 0 {
			multiplier := pr.multipliers[i] + float64(length*change)
			slope -= float64(change * math.FMA(softness, multiplier, pr.end(i, cmp.Or(multiplier, -change))))
		}
	}
	return slope
}
