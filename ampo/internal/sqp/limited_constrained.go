package sqp

import (
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// constrainedLBFGS is L-BFGS for many variables and few constraints. Its step has the stages of L-BFGS-B
// (Morales and Nocedal, ACM TOMS 38, 2011), with constraints in each: a plain step under the diagonal
// model shows which variables to hold at their bounds, the whole model moves the others, and a projection
// brings that step back into the box.
type constrainedLBFGS struct {
	*limitedBFGS
	projection *projection
	// roots are those of the diagonal model, in whose coordinates the projection works.
	roots []float64
	// plain is the first stage's step, and pulls are the multipliers in those coordinates.
	plain, pulls []float64
	// gradient is the Lagrangian's, and moves has a row for each constraint: the step for a multiplier of 1.
	gradient, scratch []float64
	moves             soa.Matrix
}

func newConstrainedLBFGS(a *arena, n, m int) *constrainedLBFGS {
	return &constrainedLBFGS{
		limitedBFGS: newLimitedBFGS(a, n), projection: newProjection(a, n, m), roots: a.vector(n),
		plain: a.vector(n), pulls: a.vector(m), gradient: a.vector(n), scratch: a.vector(n), moves: a.matrix(m, n),
	}
}

func (c *constrainedLBFGS) pose(slopes soa.Matrix, down, up []float64) {
	for k := range c.free {
		c.free[k] = 1
	}
	gamma := c.scaling(c.count)
	for k, variance := range c.diagonal {
		c.roots[k] = math.Sqrt(gamma * variance)
	}
	c.projection.pose(c.roots, slopes.Slice(1, slopes.Rows), down, up)
}

func (c *constrainedLBFGS) solve(d, p, multipliers []float64, slopes soa.Matrix, down, up []float64) bool {
	pr := c.projection
	c.pose(slopes, down, up)
	for k, slope := range slopes.Row(0) {
		c.plain[k] = -slope * c.roots[k]
	}
	if !pr.solve(c.plain, 0) {
		return false
	}
	if copy(c.pulls, pr.multipliers); c.count == 0 || !c.refine(p) {
		copy(p, c.plain)
	}
	for i := range multipliers {
		if multipliers[i] = 0; pr.lengths[i] > 0 {
			multipliers[i] = c.pulls[i] / pr.lengths[i]
		}
	}
	c.toStep(d, p, down, up)
	return finite(largest(d))
}

// toStep leaves the projection's coordinates, and puts d exactly on the bounds that it meets.
func (c *constrainedLBFGS) toStep(d, p, down, up []float64) {
	for k, v := range p {
		switch d[k] = min(max(v*c.roots[k], down[k]), up[k]); v {
		case c.projection.lower[k]:
			d[k] = down[k]
		case c.projection.upper[k]:
			d[k] = up[k]
		}
	}
}

// refine sets p and the pulls by the later stages, and reports whether they found a step.
func (c *constrainedLBFGS) refine(p []float64) bool {
	pr := c.projection
	for k, v := range pr.unclamped {
		if c.gradient[k] = -v; v != c.plain[k] {
			c.free[k] = 0
		}
	}
	c.moveFree(p, c.gradient)
	for k, free := range c.free {
		if free == 0 {
			p[k] = c.plain[k]
		}
	}
	for i := range c.moves.Rows {
		move := c.moves.Row(i)
		for k := range move {
			move[k] = pr.normals.Row(k)[i]
		}
		c.moveFree(move, move)
	}
	kernels.Product(pr.response, c.moves, pr.normals, 0)
	scale(pr.response.Data, -1)
	if combine(pr.values, p, pr.normals); !pr.newtonStep(0) {
		return false
	}
	kernels.Product(asRow(p), asRow(pr.change), c.moves, 1)
	addScaled(c.pulls, 1, pr.change)
	return pr.solve(p, 0)
}

// moveFree sets p to the whole model's step in the free variables, for a gradient in the projection's coordinates.
func (c *constrainedLBFGS) moveFree(p, gradient []float64) {
	for k, root := range c.roots {
		c.scratch[k] = gradient[k] / root
	}
	c.twoLoops(p, c.scratch, c.count)
	for k, root := range c.roots {
		p[k] *= c.free[k] / root
	}
}

// restore lessens the sum of the squared misses, which is simpler than the largest and mostly lessens that too.
func (c *constrainedLBFGS) restore(d, weights []float64, slopes soa.Matrix, down, up []float64) (miss float64) {
	pr := c.projection
	c.pose(slopes, down, up)
	for i, length := range pr.lengths {
		if weights[i] = 1 / length; !finite(weights[i]) {
			// No step can help this constraint.
			weights[i], pr.lower[pr.n+i], pr.upper[pr.n+i] = 0, math.Inf(-1), math.Inf(1)
		}
	}
	const softness = elasticity * elasticity
	if clear(c.plain); !pr.solve(c.plain, softness) {
		return math.Inf(1)
	}
	c.toStep(d, c.plain, down, up)
	return softness * largest(pr.multipliers)
}
