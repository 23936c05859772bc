package yardstick

import "math"

// funnels returns functions with many basins, which deepen toward the best. They bear their authors' names.
func funnels(seed uint64) []entry {
	return []entry{
		landscape{name: "rastrigin", dim: 3, reach: 5, shape: rastrigin}.build(seed),
		landscape{name: "schaffer", dim: 4, reach: 10, shape: schaffer}.build(seed),
		landscape{name: "levy", dim: 8, reach: 10, start: true, shape: levy}.build(seed),
		landscape{name: "ackley", dim: 10, reach: 30, place: nearCorner, shape: ackley}.build(seed),
		landscape{name: "griewank", dim: 10, reach: 600, place: nearCorner, shape: griewank}.build(seed),
		landscape{name: "aligned-rastrigin", dim: 10, reach: 5, aligned: true, start: true, shape: rastrigin}.build(seed),
		landscape{name: "bohachevsky", dim: 12, reach: 100, place: nearOrigin, shape: bohachevsky}.build(seed),
		landscape{name: "rastrigin", dim: 6, reach: 50, place: nearOrigin, shape: rastrigin}.build(seed),
	}
}

func rastrigin(z vector) float64 {
	return sum(len(z), func(i int) float64 { return sq(z[i]) + 10*(1-math.Cos(2*math.Pi*z[i])) })
}

func schaffer(z vector) float64 {
	return sq(sum(len(z)-1, func(i int) float64 {
		radius := math.Hypot(z[i], z[i+1])
		return math.Sqrt(radius) * (1 + sq(math.Sin(50*math.Pow(radius, 0.2))))
	}) / float64(len(z)-1))
}

func levy(z vector) float64 {
	last := z[len(z)-1] / 4
	return sq(math.Sin(math.Pi*z[0]/4)) + sq(last)*(1+sq(math.Sin(2*math.Pi*last))) +
		sum(len(z)-1, func(i int) float64 { return sq(z[i]/4) * (1 + 10*sq(math.Sin(math.Pi*z[i]/4+1))) })
}

func ackley(z vector) float64 {
	n, waves := float64(len(z)), sum(len(z), func(i int) float64 { return math.Cos(2 * math.Pi * z[i]) })
	return 20*(1-math.Exp(-0.2*math.Sqrt(sphere(z)/n))) + math.E - math.Exp(waves/n)
}

func griewank(z vector) float64 {
	product := 1.0
	for i, v := range z {
		product *= math.Cos(v / math.Sqrt(float64(i+1)))
	}
	return sphere(z)/4000 + 1 - product
}

func bohachevsky(z vector) float64 {
	return sum(len(z)-1, func(i int) float64 {
		return sq(z[i]) + 2*sq(z[i+1]) + 0.3*(1-math.Cos(3*math.Pi*z[i])) + 0.4*(1-math.Cos(4*math.Pi*z[i+1]))
	})
}
