package activeset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ridge is added to the diagonal, relative to it, so that a singular matrix has
// a factor too. It bends search directions a little and never moves the optimum.
const ridge = 1e-12

// Cholesky is the factor L of a positive semidefinite matrix LLᵀ that gains and
// loses one row and column at a time. gonum's own can only grow, by copying.
type Cholesky struct {
	packed    []float64
	size      int
	rotations [][2]float64
}

// Reset empties the matrix.
func (c *Cholesky) Reset() { c.packed, c.size = c.packed[:0], 0 }

func (c *Cholesky) row(i int) []float64 { return c.packed[i*(i+1)/2:][:i+1] }

// Append adds a last row, given up to its diagonal entry, which is positive.
func (c *Cholesky) Append(entries []float64) {
	k := c.size
	c.packed = append(c.packed, entries...)
	row := c.row(k)
	c.forward(row[:k])
	row[k] = math.Sqrt(max(row[k]-floats.Dot(row[:k], row[:k]), 0) + float64(ridge*row[k]))
	c.size++
}

// Remove deletes row and column k. Givens rotations make the rows below it triangular again.
func (c *Cholesky) Remove(k int) {
	c.rotations = slices.Grow(c.rotations[:0], c.size)
	for i := k + 1; i < c.size; i++ {
		row := c.row(i)
		carry := row[k]
		for j, r := range c.rotations {
			next := row[k+j+1]
			row[k+j] = float64(r[0]*carry) + float64(r[1]*next)
			carry = float64(r[0]*next) - float64(r[1]*carry)
		}
		length := math.Sqrt(float64(carry*carry) + float64(row[i]*row[i]))
		c.rotations = append(c.rotations, [2]float64{carry / length, row[i] / length})
		row[i-1] = length
		copy(c.row(i-1), row)
	}
	c.size--
	c.packed = c.packed[:c.size*(c.size+1)/2]
}

// Solve overwrites each b with the solution of LLᵀx = b. Several at once share the trips to memory.
func (c *Cholesky) Solve(vectors ...[]float64) {
	c.forward(vectors...)
	for i := c.size - 1; i >= 0; i-- {
		row := c.row(i)
		for _, b := range vectors {
			b[i] /= row[i]
			floats.AddScaled(b[:i], -b[i], row[:i])
		}
	}
}

func (c *Cholesky) forward(vectors ...[]float64) {
	for i := range c.size {
		row := c.row(i)
		for _, b := range vectors {
			b[i] = (b[i] - floats.Dot(row[:i], b[:i])) / row[i]
		}
	}
}
