package fit

import "math"

// boxed solves the least-squares problem of a [qr] within bounds and with
// damping, by the active-set method of Stark and Parker's BVLS.
type boxed struct {
	*qr
	// The solution minimises |A·x − target|² + Σ (damping[j]·x[j])².
	lower, upper, damping []float64
	x                     []float64

	held     []bool
	trial    []float64
	free     []int
	triangle [][]float64
	row      []float64
}

func newBoxed(q *qr) *boxed {
	n := q.width - 1
	vector := func() []float64 { return make([]float64, n) }
	b := &boxed{
		qr: q, lower: vector(), upper: vector(), damping: vector(), x: vector(),
		held: make([]bool, n), trial: vector(), row: make([]float64, n+1),
	}
	for j := range n {
		b.lower[j], b.upper[j] = math.Inf(-1), math.Inf(1)
		b.triangle = append(b.triangle, make([]float64, n+1))
	}
	return b
}

func (b *boxed) solve() {
	for j := range b.x {
		b.x[j], b.held[j] = min(max(0, b.lower[j]), b.upper[j]), b.norms[j] == 0
	}
	for range 3*len(b.x) + 1 { // rounding could make it cycle
		b.solveFree()
		if !b.advance() && !b.release() {
			return
		}
	}
}

// advance moves x toward the trial, and reports whether a bound stopped it.
func (b *boxed) advance() bool {
	share, blocker := 1.0, -1
	clamped := func(j int, v float64) float64 { return min(max(v, b.lower[j]), b.upper[j]) }
	for _, j := range b.free {
		if t := b.trial[j]; t < b.lower[j] || t > b.upper[j] {
			if s := (clamped(j, t) - b.x[j]) / (t - b.x[j]); s <= share {
				share, blocker = s, j
			}
		}
	}
	for _, j := range b.free {
		if blocker < 0 || j == blocker {
			b.x[j] = clamped(j, b.trial[j])
		} else {
			b.x[j] = clamped(j, b.x[j]+float64(share*(b.trial[j]-b.x[j])))
		}
	}
	if blocker >= 0 {
		b.held[blocker] = true
	}
	return blocker >= 0
}

// release frees the variable that pulls hardest away from its bound, and reports whether there was one.
func (b *boxed) release() bool {
	n := len(b.x)
	if len(b.free) == n {
		return false
	}
	residual := b.row[:n]
	for i := range residual {
		residual[i] = b.r[n][i] * b.norms[n]
		for j := i; j < n; j++ {
			residual[i] -= float64(b.r[j][i] * (b.norms[j] * b.x[j]))
		}
	}
	strongest, best := roundoff*b.norms[n], -1
	for j, held := range b.held {
		if !held || b.norms[j] == 0 {
			continue
		}
		pull := -float64(b.damping[j] / b.norms[j] * b.damping[j] * b.x[j])
		for i, share := range b.r[j] {
			pull += float64(share * residual[i])
		}
		if b.x[j] == b.upper[j] {
			pull = -pull
		}
		if pull > strongest {
			strongest, best = pull, j
		}
	}
	if best >= 0 {
		b.held[best] = false
	}
	return best >= 0
}

// solveFree sets the trial to the optimum over the variables that are not held, whatever their bounds.
func (b *boxed) solveFree() {
	n := len(b.x)
	b.free = b.free[:0]
	for j, held := range b.held {
		if !held {
			clear(b.triangle[len(b.free)])
			b.free = append(b.free, j)
		}
	}
	k := len(b.free)
	row := b.row[:k+1]
	for i := range n {
		clear(row)
		row[k] = b.r[n][i] * b.norms[n]
		place := 0
		for j, held := range b.held {
			switch {
			case j < i:
			case held:
				row[k] -= float64(b.r[j][i] * (b.norms[j] * b.x[j]))
			default:
				row[place] = b.r[j][i]
			}
			if !held {
				place++
			}
		}
		b.rotateIn(row)
	}
	for place, j := range b.free {
		if b.damping[j] > 0 {
			clear(row)
			row[place] = min(b.damping[j]/b.norms[j], 1e100)
			b.rotateIn(row)
		}
	}
	for place := k - 1; place >= 0; place-- {
		t := b.triangle[place]
		row[place] = 0
		if t[place] != 0 {
			sum := t[k]
			for later := place + 1; later < k; later++ {
				sum -= float64(t[later] * row[later])
			}
			row[place] = sum / t[place]
		}
		b.trial[b.free[place]] = row[place] / b.norms[b.free[place]]
	}
}

// rotateIn adds an equation to the triangle with Givens rotations.
func (b *boxed) rotateIn(row []float64) {
	for i := range len(row) - 1 {
		t := b.triangle[i][:len(row)]
		switch {
		case row[i] == 0 || t[i] == 0 && math.Abs(row[i]) < dependent:
		case t[i] == 0:
			copy(t[i:], row[i:])
			return
		default:
			length := math.Sqrt(square(t[i]) + square(row[i]))
			cos, sin := t[i]/length, row[i]/length
			for j := i; j < len(row); j++ {
				t[j], row[j] = float64(cos*t[j])+float64(sin*row[j]), float64(cos*row[j])-float64(sin*t[j])
			}
		}
	}
}
