package peers

import "math"

// objective is a benchmark function as a user would write it, with its minimum at o.
type objective func(x, o []float64) float64

var objectives = map[string]objective{"F06": sphere, "F16": rastrigin}

func sphere(x, o []float64) (sum float64) {
	for i, v := range x {
		z := v - o[i]
		sum += z * z
	}
	return sum
}

func rastrigin(x, o []float64) float64 {
	sum := 10 * float64(len(x))
	for i, v := range x {
		z := v - o[i]
		sum += z*z - 10*math.Cos(2*math.Pi*z)
	}
	return sum
}
