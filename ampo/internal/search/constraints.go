package search

import "math"

// Constraints describes the values that come with a point: first the
// inequalities, each feasible at ≤ 0, and then the equalities.
type Constraints struct {
	Inequalities, Equalities int
	// Tolerance is how far from 0 an equality may be.
	Tolerance float64
}

// Count is the number of values.
func (c *Constraints) Count() int { return c.Inequalities + c.Equalities }

// Miss is how far a value of constraint i is from feasible. It is NaN for NaN.
func (c *Constraints) Miss(i int, value float64) float64 {
	if i >= c.Inequalities {
		value = math.Abs(value) - c.Tolerance
	}
	return max(value, 0)
}

// Violation is the sum of a point's misses.
func (c *Constraints) Violation(values []float64) (sum float64) {
	for i, value := range values {
		sum += c.Miss(i, value)
	}
	return sum
}

// Forget marks a point's constraint values as unknown.
func Forget(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
