package peers

import "math"

// objective is a benchmark function as a user would write it, with its minimum at o.
type objective func(x, o []float64) float64

var objectives = map[string]objective{
	"F06": sphere, "F07": schwefel12, "F08": schwefel220, "F09": schwefel221, "F10": schwefel222, "F11": ackley,
	"F12": alpine1, "F13": csendes, "F14": griewank, "F16": rastrigin, "F17": salomon,
}

func sphere(x, o []float64) (sum float64) {
	for i, v := range x {
		z := v - o[i]
		sum += z * z
	}
	return sum
}

func schwefel12(x, o []float64) (sum float64) {
	var prefix float64
	for i, v := range x {
		prefix += v - o[i]
		sum += prefix * prefix
	}
	return sum
}

func schwefel220(x, o []float64) (sum float64) {
	for i, v := range x {
		sum += math.Abs(v - o[i])
	}
	return sum
}

func schwefel221(x, o []float64) (most float64) {
	for i, v := range x {
		most = max(most, math.Abs(v-o[i]))
	}
	return most
}

func schwefel222(x, o []float64) float64 {
	sum, product := 0.0, 1.0
	for i, v := range x {
		z := math.Abs(v - o[i])
		sum, product = sum+z, product*z
	}
	return sum + product
}

func ackley(x, o []float64) float64 {
	n, cosines := float64(len(x)), 0.0
	for i, v := range x {
		cosines += math.Cos(2 * math.Pi * (v - o[i]))
	}
	return -20*math.Exp(-0.02*math.Sqrt(sphere(x, o)/n)) - math.Exp(cosines/n) + 20 + math.E
}

func alpine1(x, o []float64) (sum float64) {
	for i, v := range x {
		z := v - o[i]
		sum += math.Abs(z*math.Sin(z) + 0.1*z)
	}
	return sum
}

func csendes(x, o []float64) (sum float64) {
	for i, v := range x {
		if z := v - o[i]; z != 0 {
			cube := z * z * z
			sum += cube * cube * (2 + math.Sin(1/z))
		}
	}
	return sum
}

func griewank(x, o []float64) float64 {
	product := 1.0
	for i, v := range x {
		product *= math.Cos((v - o[i]) / math.Sqrt(float64(i+1)))
	}
	return 1 + sphere(x, o)/4000 - product
}

func rastrigin(x, o []float64) float64 {
	sum := 10 * float64(len(x))
	for i, v := range x {
		z := v - o[i]
		sum += z*z - 10*math.Cos(2*math.Pi*z)
	}
	return sum
}

func salomon(x, o []float64) float64 {
	radius := math.Sqrt(sphere(x, o))
	return 1 - math.Cos(2*math.Pi*radius) + 0.1*radius
}
