package stats

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Welch is the t-test for unequal variances, from N, Mean and Std alone. Two
// constant samples differ if their means do. One value shows no difference.
func Welch(a, b Summary) Test {
	if a.Mean == b.Mean {
		return noDifference
	}
	test := Test{Sign: cmp.Compare(a.Mean, b.Mean)}
	errA, errB := a.Std/math.Sqrt(float64(a.N)), b.Std/math.Sqrt(float64(b.N))
	stdErr := math.Hypot(errA, errB)
	t := math.Abs(a.Mean-b.Mean) / stdErr
	switch {
	case min(a.N, b.N) < 2:
		test.P = 1
	case math.IsInf(t, 0) || math.IsNaN(t):
		test.P = 0
	default:
		freedom := 1 / (math.Pow(errA/stdErr, 4)/float64(a.N-1) + math.Pow(errB/stdErr, 4)/float64(b.N-1))
		test.P = 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.CDF(-t)
	}
	return test
}
