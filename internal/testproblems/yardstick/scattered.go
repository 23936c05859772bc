package yardstick

import (
	"fmt"
	"math"
)

// scattered returns functions with many basins and no trend among them. Most bear their authors' names.
func scattered(seed uint64) []entry {
	return []entry{
		// Whitley, Rana, Dzubera and Mathias.
		{problem: problem{Name: "eggholder", Lower: all(2, -512), Upper: all(2, 512), Minimum: -959.640663,
			Func: func(x vector) float64 {
				y := x[1] + 47
				return -y*math.Sin(math.Sqrt(math.Abs(x[0]/2+y))) - x[0]*math.Sin(math.Sqrt(math.Abs(x[0]-y)))
			}}},
		{problem: problem{Name: "shekel", Lower: all(4, 0), Upper: all(4, 10), Minimum: -10.53641, Func: shekel}},
		{problem: problem{Name: "michalewicz-5", Lower: all(5, 0), Upper: all(5, math.Pi), Minimum: -4.687658,
			Func: func(x vector) float64 {
				return -sum(len(x), func(i int) float64 {
					return math.Sin(x[i]) * math.Pow(math.Sin(float64(i+1)*sq(x[i])/math.Pi), 20)
				})
			}}},
		{problem{Name: "schwefel-5", Lower: all(5, -500), Upper: all(5, 500), Minimum: -5 * 418.982887,
			Func: func(x vector) float64 {
				return -sum(len(x), func(i int) float64 { return x[i] * math.Sin(math.Sqrt(math.Abs(x[i]))) })
			}}, all(5, 420.968746)},
		{problem: problem{Name: "hartmann-6", Lower: all(6, 0), Upper: all(6, 1), Start: all(6, 0.5), Minimum: -3.322368, Func: hartmann}},
		gallagher(4, 40, seed),
		gallagher(8, 20, seed),
		{problem: problem{Name: "lennard-jones-18", Lower: all(18, -2), Upper: all(18, 2), Minimum: -12.712062, Func: lennardJones}},
	}
}

var (
	shekelCentres = []vector{{4, 4, 4, 4}, {1, 1, 1, 1}, {8, 8, 8, 8}, {6, 6, 6, 6}, {3, 7, 3, 7},
		{2, 9, 2, 9}, {5, 5, 3, 3}, {8, 1, 8, 1}, {6, 2, 6, 2}, {7, 3.6, 7, 3.6}}
	shekelWidths = vector{0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5}
)

func shekel(x vector) float64 {
	return -sum(len(shekelWidths), func(k int) float64 { return 1 / (squaredDistance(x, shekelCentres[k]) + shekelWidths[k]) })
}

var hartmannWells = []struct {
	depth             float64
	steepness, centre vector
}{
	{1, vector{10, 3, 17, 3.5, 1.7, 8}, vector{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886}},
	{1.2, vector{0.05, 10, 17, 0.1, 8, 14}, vector{0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991}},
	{3, vector{3, 3.5, 1.7, 10, 17, 8}, vector{0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650}},
	{3.2, vector{17, 8, 0.05, 10, 0.1, 14}, vector{0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381}},
}

func hartmann(x vector) (f float64) {
	for _, w := range hartmannWells {
		f -= w.depth * math.Exp(-sum(len(x), func(i int) float64 { return w.steepness[i] * sq(x[i]-w.centre[i]) }))
	}
	return f
}

// gallagher is the deepest of some Gaussian wells of random places, depths and shapes, after Gallagher and Yuan.
func gallagher(dim, wells int, seed uint64) entry {
	name := fmt.Sprintf("gallagher-%d", dim)
	random := newSource(name, seed)
	rows := random.rotation(dim)
	turn := func(x vector) vector { return tabulate(dim, func(i int) float64 { return dot(rows[i], x) }) }
	var places, centres, steepness []vector
	for k := range wells {
		places = append(places, tabulate(dim, func(int) float64 { return random.between(-5, 5) }))
		centres = append(centres, turn(places[k]))
		steepness = append(steepness, tabulate(dim, func(int) float64 { return math.Pow(10, random.between(-1, 1)) / float64(2*dim) }))
	}
	logDepths := tabulate(wells, func(int) float64 { return math.Log(random.between(1, 9)) })
	logDepths[0] = math.Ln10
	return entry{problem{Name: name, Lower: all(dim, -5), Upper: all(dim, 5), Minimum: -10,
		Func: func(x vector) float64 {
			z, deepest := turn(x), math.Inf(-1)
			for k, centre := range centres {
				deepest = max(deepest, logDepths[k]-sum(dim, func(i int) float64 { return steepness[k][i] * sq(z[i]-centre[i]) }))
			}
			return -math.Exp(deepest)
		}}, places[0]}
}

// lennardJones is the energy of a cluster, with three coordinates for each atom.
func lennardJones(x vector) (energy float64) {
	for i := 0; i < len(x); i += 3 {
		for j := 0; j < i; j += 3 {
			attraction := 1 / cube(squaredDistance(x[i:i+3], x[j:j+3]))
			energy += 4 * attraction * (attraction - 1)
		}
	}
	return energy
}
