package search

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/kernels"
)

// Space is where a method searches.
type Space struct {
	Dim int
	// Lower and Upper reach half a unit past the values of an integer variable,
	// which is rounded for evaluation only.
	Lower, Upper []float64
	Box          *kernels.Box
	// Integers lists the integer variables, in order.
	Integers []int
	// Stepped lists integer variables on a logarithmic scale, whose steps are uneven.
	Stepped     []int
	Constraints Constraints
	Constrained bool
	// Residuals is the number of them in a least-squares problem, and else 0.
	Residuals int
}

// NewSpace returns an unconstrained space of continuous variables.
func NewSpace(lower, upper []float64) *Space {
	return &Space{Dim: len(lower), Lower: lower, Upper: upper, Box: kernels.NewBox(lower, upper)}
}

// NewProblemSpace widens each integer variable by half a unit, so that its first and
// last values are as likely as the others. integer is empty if there are none.
func NewProblemSpace(lower, upper []float64, integer []bool, constraints Constraints) *Space {
	if len(integer) > 0 {
		lower, upper = slices.Clone(lower), slices.Clone(upper)
	}
	var integers []int
	for j, whole := range integer {
		if !whole {
			continue
		}
		integers = append(integers, j)
		lower[j], upper[j] = math.Ceil(lower[j]), math.Floor(upper[j])
		if lower[j] < upper[j] {
			lower[j], upper[j] = math.Nextafter(lower[j]-0.5, lower[j]), math.Nextafter(upper[j]+0.5, upper[j])
		}
	}
	space := NewSpace(lower, upper)
	space.Integers = integers
	space.Constrain(constraints)
	return space
}

// Move gives a space without integers other bounds, for its methods' next runs. No variable may be fixed in either box.
func (s *Space) Move(lower, upper []float64) {
	s.Lower, s.Upper, *s.Box = lower, upper, *kernels.NewBox(lower, upper)
}

// Round turns a position into the point that is evaluated.
func (s *Space) Round(x []float64) {
	for _, j := range s.Integers {
		x[j] = math.RoundToEven(x[j]) + 0 // the sum turns −0 into 0
	}
}

// IsInteger reports whether variable j is one.
func (s *Space) IsInteger(j int) bool {
	if len(s.Integers) == 0 {
		return false
	}
	_, found := slices.BinarySearch(s.Integers, j)
	return found
}

// Distance is the largest difference in a coordinate, in box widths. Integer
// variables count only if they round differently.
func (s *Space) Distance(a, b []float64) (distance float64) {
	for j, lower := range s.Lower {
		gap, width := math.Abs(a[j]-b[j]), s.Upper[j]-lower
		if gap > distance*width && width > 0 && (!s.IsInteger(j) || math.RoundToEven(a[j]) != math.RoundToEven(b[j])) {
			distance = gap / width
		}
	}
	return distance
}

// Constrain gives the space its constraints.
func (s *Space) Constrain(c Constraints) { s.Constraints, s.Constrained = c, c.Count() > 0 }

// IsContinuous reports whether variable j has a range of values without steps.
func (s *Space) IsContinuous(j int) bool {
	_, stepped := slices.BinarySearch(s.Stepped, j)
	return s.Lower[j] < s.Upper[j] && !stepped && !s.IsInteger(j)
}

// ContinuousCount is the number of such variables.
func (s *Space) ContinuousCount() (count int) {
	for j := range s.Dim {
		count += Bit(s.IsContinuous(j))
	}
	return count
}

// HasFixed reports whether the bounds of some variable are equal.
func HasFixed(lower, upper []float64) bool {
	for j, bound := range lower {
		if bound == upper[j] {
			return true
		}
	}
	return false
}

// Choices is the number of values of an integer variable.
func (s *Space) Choices(j int) float64 { return math.Floor(s.Upper[j]) - math.Ceil(s.Lower[j]) + 1 }

// Points is the number of points, which is +Inf if a variable is continuous.
func (s *Space) Points() float64 {
	count := 1.0
	for j, lower := range s.Lower {
		if lower < s.Upper[j] && !s.IsInteger(j) {
			return math.Inf(1)
		} else if lower < s.Upper[j] {
			count *= s.Choices(j)
		}
	}
	return count
}
