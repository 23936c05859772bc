package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// model is a quadratic model of the Lagrangian. In its methods, slopes holds the
// objective's gradient above the constraints', and down and up limit the step
// and then the change of each constraint.
type model interface {
	// reset makes the inverse Hessian the diagonal of the squares of roots.
	reset(roots []float64)
	// solve finds the best step d, which is p in the model's coordinates, and the multipliers unless they are nil.
	solve(d, p, multipliers []float64, slopes soa.Matrix, down, up []float64) bool
	// restore finds a short step to the least largest miss, and returns that miss. It sets the weight of each.
	restore(d, weights []float64, slopes soa.Matrix, down, up []float64) float64
	// learn takes the change y of the gradient over a step.
	learn(d, p, y []float64)
	// rescale follows a variable whose unit has grown by that factor.
	rescale(k int, factor float64)
	// turn maps the direction before to after. Directions that are orthogonal to across stay as they are.
	turn(before, after, across []float64)
	// harm is what errors of these sizes in the gradient take from a step's gain.
	harm(errors []float64) float64
	visit(c *snapshot.Codec)
}

// bfgs keeps the inverse Hessian as Zᵀ·Z, which cannot lose its positive
// definiteness, and updates Z by one rank (Powell, Mathematical Programming 38, 1987).
type bfgs struct {
	z       soa.Matrix
	program *quadraticProgram
	algebra *algebra
	// damped is set with constraints, where the Lagrangian need not be convex even at the solution.
	damped     bool
	p, w, ones []float64
}

func newBFGS(a *arena, n, m int) *bfgs {
	algebra := newAlgebra(a, max(n+1, m), n+1)
	b := &bfgs{z: a.matrix(n, n), program: newQuadraticProgram(a, n, m, algebra), algebra: algebra, damped: m > 0,
		p: a.vector(n + 1), w: a.vector(n), ones: a.vector(n)}
	for j := range b.ones {
		b.ones[j] = 1
	}
	return b
}

func (b *bfgs) reset(roots []float64) {
	clear(b.z.Data)
	for k, root := range roots {
		b.z.Row(k)[k] = root
	}
}

func (b *bfgs) pose(slopes soa.Matrix, down, up []float64) (jacobian soa.Matrix) {
	qp := b.program
	jacobian = slopes.Slice(1, slopes.Rows)
	qp.lower, qp.upper = down, up
	clear(qp.give)
	clear(b.p)
	for i := range jacobian.Rows {
		qp.lengths[i] = largest(jacobian.Row(i))
	}
	return jacobian
}

func (b *bfgs) solve(d, p, multipliers []float64, slopes soa.Matrix, down, up []float64) bool {
	jacobian := b.pose(slopes, down, up)
	b.algebra.apply(b.p, b.z, slopes.Row(0))
	scale(b.p, -1)
	if !b.program.solve(b.p, d, b.z, jacobian) || !finite(largest(d)) {
		return false
	}
	copy(p, b.p)
	copy(multipliers, b.program.multipliers[len(d):])
	return true
}

// elasticity is the miss, as a distance, that costs as much as a step of 1.
const elasticity = 0.03

func (b *bfgs) restore(d, weights []float64, slopes soa.Matrix, down, up []float64) float64 {
	jacobian, qp, n := b.pose(slopes, down, up), b.program, len(d)
	for i := range weights {
		b.algebra.apply(b.w, b.z, jacobian.Row(i))
		if length := math.Sqrt(dot(b.w, b.w)); length > 0 && finite(length) {
			weights[i], qp.give[i] = 1/length, elasticity*length
		} else {
			// No step can help this constraint.
			weights[i], down[n+i], up[n+i] = 0, math.Inf(-1), math.Inf(1)
		}
	}
	if !qp.solve(b.p, d, b.z, jacobian) {
		return math.Inf(1)
	}
	return elasticity * b.p[n]
}

const (
	// leastCurvature is the least share of the model's curvature that a step may show: Powell's damping, at his value.
	leastCurvature = 0.2
	// leastFreeCurvature takes its place without constraints, where any positive curvature is true.
	leastFreeCurvature = 1e-3
	// leastScaling limits how much one step softens the whole model.
	leastScaling = 0.5
)

func (b *bfgs) learn(d, p, y []float64) {
	w := b.w
	b.algebra.apply(w, b.z, y)
	expected, seen := dot(p, p), dot(p, w)
	if !(expected > 0) || !finite(expected+dot(w, w)) {
		return
	}
	least := float64(leastFreeCurvature * expected)
	if b.damped || seen <= 0 {
		least = float64(leastCurvature * expected)
	}
	if seen < least {
		theta := (expected - least) / (expected - seen)
		scale(w, theta)
		addScaled(w, 1-theta, p)
		seen = least
	}
	// BFGS is slow to mend a model that is too steep, so soften all of it (Al-Baali, 1998).
	keep := 1 / math.Sqrt(min(max(seen/expected, leastScaling), 1))
	scale(w, -keep/seen)
	addScaled(w, 1/(math.Sqrt(seen)*math.Sqrt(expected)), p)
	kernels.TransposedProduct(b.z, asRow(w), asRow(d), keep)
}

func (b *bfgs) rescale(k int, factor float64) {
	for i := range b.z.Rows {
		b.z.Row(i)[k] /= factor
	}
}

func (b *bfgs) turn(before, after, across []float64) {
	scale(across, 1/dot(across, before))
	b.algebra.apply(b.w, b.z, across)
	if addScaled(after, -1, before); finite(largest(b.w) * largest(after)) {
		kernels.TransposedProduct(b.z, asRow(b.w), asRow(after), 1)
	}
}

func (b *bfgs) harm(errors []float64) (sum float64) {
	kernels.ColumnSquares(asRow(b.w).Data, b.z, b.ones)
	for k, variance := range b.w {
		sum += float64(errors[k] * errors[k] * variance)
	}
	return sum / 2
}

func (b *bfgs) visit(c *snapshot.Codec) { c.Matrix(b.z) }
