package sqp

import (
	"math"

	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// quadraticProgram finds the step d = p·Z of an iteration:
//
//	minimize ½|p|² + gᵀp, subject to lower ≤ (d, J·d) ≤ upper
//
// by the dual active-set method of Goldfarb and Idnani (Mathematical Programming
// 27, 1983). In the coordinates p, the model's Hessian is the identity.
//
// An elastic program has one more unknown, p[n], each unit of which widens the
// range of constraint i by give[i]. It has a solution even when the linearized constraints conflict.
type quadraticProgram struct {
	n int
	// The first n ranges are for d and the others for J·d. lengths holds the norms of J's rows.
	lower, upper, lengths, give []float64
	// multipliers are positive at an upper limit, and negative at a lower one.
	multipliers []float64
	values      []float64 // (d, J·d)
	// sides is ±1 for a range that is active at its upper or lower end, or ignored.
	sides []int8

	// The normals of the active ranges are the rows of r·q, where q's are orthonormal and r is lower triangular.
	active []int
	q, r   soa.Matrix

	normal, along, again, rates []float64
	algebra                     *algebra
}

const (
	// ignored marks a range that is missed by no more than rounding can explain.
	ignored = 2
	// dependent is the squared sine below which a normal lies in the span of the active ones.
	dependent = 1e-24
)

func newQuadraticProgram(a *arena, n, m int, algebra *algebra) *quadraticProgram {
	return &quadraticProgram{
		n: n, lower: a.vector(n + m), upper: a.vector(n + m), lengths: a.vector(m), give: a.vector(m),
		multipliers: a.vector(n + m), values: a.vector(n + m), sides: make([]int8, n+m),
		active: make([]int, 0, n+1), q: a.matrix(n+1, n+1), r: a.matrix(n+1, n+1),
		normal: a.vector(n + 1), along: a.vector(n + 1), again: a.vector(n + 1), rates: a.vector(n + 1), algebra: algebra,
	}
}

// solve starts from p = −g, which has n+1 values, and reports whether it found a solution.
func (qp *quadraticProgram) solve(p, d []float64, z, jacobian soa.Matrix) bool {
	qp.active = qp.active[:0]
	clear(qp.sides)
	clear(qp.multipliers)
	// Rounding can make the method cycle.
	for range 3*(qp.n+min(jacobian.Rows, 10*qp.n)) + 20 {
		combine(d, p[:qp.n], z)
		copy(qp.values, d)
		qp.algebra.apply(qp.values[qp.n:], jacobian, d)
		k, side, miss := qp.mostViolated(p[qp.n], largest(d))
		if k < 0 {
			qp.finish(d)
			return true
		}
		if !qp.enforce(p, k, side, miss, z, jacobian) {
			if miss > 1e-9*largest(d)*qp.length(k) {
				return false
			}
			qp.sides[k] = ignored
		}
	}
	return false
}

func (qp *quadraticProgram) length(k int) float64 {
	if k < qp.n {
		return 1
	}
	return qp.lengths[k-qp.n]
}

func (qp *quadraticProgram) mostViolated(elastic, size float64) (worst int, side int8, miss float64) {
	worst, farthest := -1, 1e-14*size
	for k, v := range qp.values {
		over, under := v-qp.upper[k], qp.lower[k]-v
		if !(over > 0 || under > 0) || qp.sides[k] != 0 {
			continue
		}
		by := max(over, under)
		if k >= qp.n {
			by -= float64(qp.give[k-qp.n] * elastic)
		}
		if by > farthest*qp.length(k) {
			worst, side, miss, farthest = k, 1, by, by/qp.length(k)
			if under > over {
				side = -1
			}
		}
	}
	return worst, side, miss
}

// enforce moves p until range k is met, and drops the active ranges whose multipliers reach zero on the way.
func (qp *quadraticProgram) enforce(p []float64, k int, side int8, miss float64, z, jacobian soa.Matrix) bool {
	for multiplier := 0.0; ; {
		qp.setNormal(k, side, z, jacobian)
		whole := dot(qp.normal, qp.normal)
		qp.orthogonalize()
		free, full := dot(qp.normal, qp.normal), math.Inf(1)
		if free > dependent*whole && len(qp.active) <= qp.n {
			full = miss / free
		}
		step, blocking := qp.longestStep(full)
		if !(step <= math.MaxFloat64) {
			return false
		}
		for i, other := range qp.active {
			qp.multipliers[other] = max(math.FMA(-step, qp.rates[i], qp.multipliers[other]), 0)
		}
		multiplier += step
		if full <= math.MaxFloat64 {
			addScaled(p, -step, qp.normal)
			miss = math.FMA(-step, free, miss)
		}
		if blocking < 0 {
			qp.add(k, math.Sqrt(free))
			qp.sides[k], qp.multipliers[k] = side, multiplier
			return true
		}
		qp.drop(blocking)
	}
}

func (qp *quadraticProgram) setNormal(k int, side int8, z, jacobian soa.Matrix) {
	if qp.normal[qp.n] = 0; k < qp.n {
		for i := range qp.n {
			qp.normal[i] = z.Row(i)[k]
		}
	} else {
		qp.algebra.apply(qp.normal[:qp.n], z, jacobian.Row(k-qp.n))
		qp.normal[qp.n] = -float64(side) * qp.give[k-qp.n]
	}
	scale(qp.normal, float64(side))
}

// orthogonalize moves the part of the normal that the active ones span into along.
// Gram–Schmidt needs a second pass to be accurate.
func (qp *quadraticProgram) orthogonalize() {
	count := len(qp.active)
	if count == 0 {
		return
	}
	q, again := qp.q.Slice(0, count), qp.again[:count]
	clear(qp.along)
	for range 2 {
		qp.algebra.apply(again, q, qp.normal)
		for i, v := range again {
			qp.along[i] += v
			again[i] = -v
		}
		kernels.Product(asRow(qp.normal), asRow(again), q, 1)
	}
}

// longestStep returns the step up to full at which a multiplier reaches zero, and its place in active, or -1.
func (qp *quadraticProgram) longestStep(full float64) (step float64, blocking int) {
	step, blocking = full, -1
	rates := qp.rates[:len(qp.active)]
	copy(rates, qp.along)
	for i := len(rates) - 1; i >= 0; i-- {
		row := qp.r.Row(i)
		rates[i] /= row[i]
		addScaled(rates[:i], -rates[i], row)
		if multiplier := qp.multipliers[qp.active[i]]; rates[i] > 0 && multiplier < step*rates[i] {
			step, blocking = multiplier/rates[i], i
		}
	}
	return step, blocking
}

func (qp *quadraticProgram) add(k int, length float64) {
	count := len(qp.active)
	copy(qp.r.Row(count), qp.along[:count])
	qp.r.Row(count)[count] = length
	scale(qp.normal, 1/length)
	copy(qp.q.Row(count), qp.normal)
	qp.active = append(qp.active, k)
}

// drop removes an active range, and makes r triangular again with Givens rotations.
func (qp *quadraticProgram) drop(place int) {
	k, last := qp.active[place], len(qp.active)-1
	qp.sides[k], qp.multipliers[k] = 0, 0
	qp.active = append(qp.active[:place], qp.active[place+1:]...)
	copy(qp.r.Slice(place, last).Data, qp.r.Slice(place+1, last+1).Data)
	for i := place; i < last; i++ {
		a, b := qp.r.Row(i)[i], qp.r.Row(i)[i+1]
		length := math.Sqrt(math.FMA(a, a, b*b))
		cos, sin := a/length, b/length
		for below := i; below < last; below++ {
			row := qp.r.Row(below)
			row[i], row[i+1] = rotate(row[i], row[i+1], cos, sin)
		}
		first, second := qp.q.Row(i), qp.q.Row(i+1)
		for j := range first {
			first[j], second[j] = rotate(first[j], second[j], cos, sin)
		}
	}
}

func rotate(a, b, cos, sin float64) (float64, float64) {
	return math.FMA(cos, a, sin*b), math.FMA(cos, b, -sin*a)
}

// finish signs the multipliers, and puts d exactly on the bounds that it meets.
func (qp *quadraticProgram) finish(d []float64) {
	for j := range d {
		d[j] = min(max(d[j], qp.lower[j]), qp.upper[j])
	}
	for _, k := range qp.active {
		qp.multipliers[k] *= float64(qp.sides[k])
		if k < qp.n {
			if d[k] = qp.upper[k]; qp.sides[k] < 0 {
				d[k] = qp.lower[k]
			}
		}
	}
}
