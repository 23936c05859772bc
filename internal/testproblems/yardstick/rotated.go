package yardstick

import "math"

// rotated returns smooth functions whose variables interact. Most shapes follow the BBOB suite of
// Hansen, Finck, Ros and Auger.
func rotated(seed uint64) []entry {
	return []entry{
		landscape{name: "ellipsoid", dim: 5, reach: 5, shape: ellipsoid(1e6)}.build(seed),
		landscape{name: "discus", dim: 10, reach: 5, place: nearCorner, shape: discus}.build(seed),
		landscape{name: "cigar", dim: 8, reach: 1e4, place: nearOrigin, start: true, shape: cigar}.build(seed),
		landscape{name: "different-powers", dim: 6, reach: 1e3, place: nearOrigin, start: true, shape: differentPowers}.build(seed),
		landscape{name: "valley", dim: 7, reach: 3, place: nearCorner, shape: valley}.build(seed),
		landscape{name: "bounded-valley", dim: 9, reach: 3, place: onBounds, shape: valley}.build(seed),
		landscape{name: "bounded-quadratic", dim: 30, reach: 10, place: onBounds, shape: ellipsoid(100)}.build(seed),
		landscape{name: "soft-absolute", dim: 24, reach: 50, shape: softAbsolute}.build(seed),
		landscape{name: "partly-undefined", dim: 4, reach: 10, shape: partlyUndefined}.build(seed),
		landscape{name: "mixed-units", dim: 8, reach: 5, shape: ellipsoid(1e3)}.build(seed).inUnits(),
	}
}

func sphere(z vector) float64 { return dot(z, z) }

// ellipsoid spreads its curvatures evenly, in logarithm, from 1 to condition.
func ellipsoid(condition float64) function {
	return func(z vector) (f float64) {
		weight, ratio := 1.0, math.Pow(condition, 1/float64(len(z)-1))
		for _, v := range z {
			f, weight = f+weight*sq(v), weight*ratio
		}
		return f
	}
}

func discus(z vector) float64 { return 1e6*sq(z[0]) + sphere(z[1:]) }

func cigar(z vector) float64 { return sq(z[0]) + 1e6*sphere(z[1:]) }

func differentPowers(z vector) float64 {
	return sum(len(z), func(i int) float64 { return math.Pow(math.Abs(z[i]), 2+4*float64(i)/float64(len(z)-1)) })
}

func rosenbrock(x vector) float64 {
	return sum(len(x)-1, func(i int) float64 { return 100*sq(x[i+1]-sq(x[i])) + sq(1-x[i]) })
}

// valley is Rosenbrock's function, moved to the origin.
func valley(z vector) float64 {
	return rosenbrock(tabulate(len(z), func(i int) float64 { return z[i] + 1 }))
}

// softAbsolute is quadratic near its minimum and linear far from it.
func softAbsolute(z vector) float64 {
	return sum(len(z), func(i int) float64 { return float64(i+1) * (math.Sqrt(1+sq(z[i])) - 1) })
}

// partlyUndefined is NaN beyond two planes near its minimum, like a simulation that fails.
func partlyUndefined(z vector) float64 {
	barrier := func(v float64) float64 { return v - math.Log1p(v) }
	return barrier(z[0]) + barrier(2*z[1]) + 10*sphere(z[2:])
}
