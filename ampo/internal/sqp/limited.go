package sqp

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// memory is the number of steps that are kept, within Liu and Nocedal's advice of 3 to 20.
const memory = 10

// limitedBFGS is L-BFGS (Liu and Nocedal, 1989) for many variables and no
// constraints. Variables that press against a bound are held there.
type limitedBFGS struct {
	// diagonal is the first inverse Hessian.
	diagonal []float64
	// The first count rows of steps and changes are filled, the oldest first.
	steps, changes soa.Matrix
	count          int

	alphas, free []float64
}

func newLimitedBFGS(a *arena, n int) *limitedBFGS {
	return &limitedBFGS{diagonal: a.vector(n), steps: a.matrix(memory, n), changes: a.matrix(memory, n), alphas: a.vector(memory), free: a.vector(n)}
}

func (l *limitedBFGS) reset(roots []float64) {
	for k, root := range roots {
		l.diagonal[k] = root * root
	}
	l.count = 0
}

// freeDot is a dot product over the variables that are not held.
func (l *limitedBFGS) freeDot(a, b []float64) (sum float64) {
	for k, free := range l.free {
		sum += float64(free * a[k] * b[k])
	}
	return sum
}

func (l *limitedBFGS) solve(d, _, _ []float64, slopes soa.Matrix, down, up []float64) bool {
	gradient := slopes.Row(0)
	for k, g := range gradient {
		// A variable that a plain step would carry past its bound goes straight there.
		plain := -g * l.diagonal[k]
		if l.free[k] = 1; plain <= down[k] || plain >= up[k] {
			l.free[k] = 0
		}
	}
	for count := l.count; ; count = 0 {
		l.twoLoops(d, gradient, count)
		for k, g := range gradient {
			if l.free[k] == 0 {
				d[k] = -g * l.diagonal[k]
			}
			d[k] = min(max(d[k], down[k]), up[k])
		}
		if slope := dot(gradient, d); slope < 0 || count == 0 {
			return finite(slope)
		}
	}
}

// twoLoops sets d = −H·gradient from the oldest count steps.
func (l *limitedBFGS) twoLoops(d, gradient []float64, count int) {
	var curvatures [memory]float64
	copy(d, gradient)
	for i := count - 1; i >= 0; i-- {
		s, y := l.steps.Row(i), l.changes.Row(i)
		if curvatures[i] = l.freeDot(s, y); !(curvatures[i] > 0) {
			continue
		}
		l.alphas[i] = l.freeDot(s, d) / curvatures[i]
		addScaled(d, -l.alphas[i], y)
	}
	gamma := l.scaling(count)
	for k := range d {
		d[k] *= gamma * l.diagonal[k]
	}
	for i := range count {
		if curvatures[i] > 0 {
			addScaled(d, l.alphas[i]-l.freeDot(l.changes.Row(i), d)/curvatures[i], l.steps.Row(i))
		}
	}
	scale(d, -1)
}

// scaling is the factor by which the latest of those steps says that the diagonal is off.
func (l *limitedBFGS) scaling(count int) float64 {
	for i := count - 1; i >= 0; i-- {
		y := l.changes.Row(i)
		if curvature := l.freeDot(l.steps.Row(i), y); curvature > 0 {
			var sum float64
			for k, free := range l.free {
				sum += float64(free * y[k] * y[k] * l.diagonal[k])
			}
			if gamma := curvature / sum; finite(gamma) {
				return gamma
			}
			break
		}
	}
	return 1
}

// restore is never needed: there are no constraints.
func (*limitedBFGS) restore(_, _ []float64, _ soa.Matrix, _, _ []float64) float64 { return math.Inf(1) }

func (l *limitedBFGS) learn(d, _, y []float64) {
	if !(dot(d, y) > 0) {
		return
	}
	if l.count == memory {
		copy(l.steps.Data, l.steps.Slice(1, memory).Data)
		copy(l.changes.Data, l.changes.Slice(1, memory).Data)
		l.count--
	}
	copy(l.steps.Row(l.count), d)
	copy(l.changes.Row(l.count), y)
	l.count++
}

func (l *limitedBFGS) rescale(k int, factor float64) {
	l.diagonal[k] /= factor * factor
	for i := range l.count {
		l.steps.Row(i)[k] /= factor
		l.changes.Row(i)[k] *= factor
	}
}

// turn does nothing, because the steps that are kept are soon replaced.
func (*limitedBFGS) turn(_, _, _ []float64) {}

func (l *limitedBFGS) harm(errors []float64) (sum float64) {
	for k, variance := range l.diagonal {
		sum += float64(errors[k] * errors[k] * variance)
	}
	return sum / 2
}

// visit forgets the oldest steps of a release that kept more.
func (l *limitedBFGS) visit(c *snapshot.Codec) {
	c.Floats(l.diagonal)
	stored := l.count
	c.Length(&stored, 2*len(l.diagonal))
	l.count = min(stored, memory)
	for i := range stored {
		row := max(i-(stored-l.count), 0)
		c.Floats(l.steps.Row(row), l.changes.Row(row))
	}
}
