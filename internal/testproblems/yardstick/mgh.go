package yardstick

import "math"

// moreGarbowHillstrom returns sums of squares from Moré, Garbow and Hillstrom, "Testing Unconstrained
// Optimization Software" (1981), in their order. They have no bounds, so the boxes are ours. Every
// third keeps its standard start.
func moreGarbowHillstrom() []problem {
	return []problem{
		{Name: "freudenstein-roth", Lower: all(2, -50), Upper: all(2, 50), Start: vector{0.5, -2},
			Func: func(x vector) float64 {
				return sq(x[0]-13+((5-x[1])*x[1]-2)*x[1]) + sq(x[0]-29+((x[1]+1)*x[1]-14)*x[1])
			}},
		{Name: "powell-badly-scaled", Lower: all(2, 0), Upper: all(2, 10),
			Func: func(x vector) float64 { return sq(1e4*x[0]*x[1]-1) + sq(math.Exp(-x[0])+math.Exp(-x[1])-1.0001) }},
		{Name: "brown-badly-scaled", Lower: all(2, -1e7), Upper: all(2, 1e7),
			Func: func(x vector) float64 { return sq(x[0]-1e6) + sq(x[1]-2e-6) + sq(x[0]*x[1]-2) }},
		{Name: "beale", Lower: all(2, -1000), Upper: all(2, 1000), Start: vector{1, 1},
			Func: func(x vector) float64 {
				return sq(1.5-x[0]*(1-x[1])) + sq(2.25-x[0]*(1-sq(x[1]))) + sq(2.625-x[0]*(1-cube(x[1])))
			}},
		{Name: "jennrich-sampson", Lower: all(2, -10), Upper: all(2, 10), Minimum: 124.362182,
			Func: func(x vector) float64 {
				return squares(10, func(i float64) float64 { return 2 + 2*i - math.Exp(i*x[0]) - math.Exp(i*x[1]) })
			}},
		{Name: "helical-valley", Lower: all(3, -30), Upper: all(3, 100), Func: helicalValley},
		{Name: "bard", Lower: all(3, -100), Upper: all(3, 100), Start: all(3, 1), Minimum: 8.214877e-3, Func: bard},
		{Name: "gulf", Lower: vector{0.1, 0, 0}, Upper: vector{100, 25.6, 5}, Func: gulf()},
		{Name: "powell-singular", Lower: all(4, -1), Upper: all(4, 20),
			Func: func(x vector) float64 {
				return sq(x[0]+10*x[1]) + 5*sq(x[2]-x[3]) + sq(sq(x[1]-2*x[2])) + 10*sq(sq(x[0]-x[3]))
			}},
		{Name: "wood", Lower: all(4, -10), Upper: all(4, 10), Start: vector{-3, -1, -3, -1},
			Func: func(x vector) float64 {
				return 100*sq(x[1]-sq(x[0])) + sq(1-x[0]) + 90*sq(x[3]-sq(x[2])) + sq(1-x[2]) +
					10*sq(x[1]+x[3]-2) + 0.1*sq(x[1]-x[3])
			}},
		{Name: "brown-dennis", Lower: all(4, -1e4), Upper: all(4, 1e4), Minimum: 85822.2016,
			Func: func(x vector) float64 {
				return squares(20, func(i float64) float64 {
					t := i / 5
					return sq(x[0]+t*x[1]-math.Exp(t)) + sq(x[2]+x[3]*math.Sin(t)-math.Cos(t))
				})
			}},
		{Name: "biggs-exp6", Lower: all(6, 0), Upper: all(6, 20), Func: biggs()},
		{Name: "osborne-2", Lower: all(11, 0), Upper: all(11, 10), Minimum: 4.013774e-2, Func: osborne2,
			Start: vector{1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5}},
		{Name: "watson-6", Lower: all(6, -100), Upper: all(6, 100), Minimum: 2.287670e-3, Func: watson},
		{Name: "penalty-1-10", Lower: all(10, -10), Upper: all(10, 20), Minimum: 7.087651e-5,
			Func: func(x vector) float64 {
				return 1e-5*sum(len(x), func(i int) float64 { return sq(x[i] - 1) }) + sq(dot(x, x)-0.25)
			}},
		{Name: "variably-dimensioned-12", Lower: all(12, -100), Upper: all(12, 100), Func: variablyDimensioned,
			Start: tabulate(12, func(i int) float64 { return 1 - float64(i+1)/12 })},
		{Name: "broyden-tridiagonal-20", Lower: all(20, -2), Upper: all(20, 1), Func: broydenTridiagonal},
		{Name: "chebyquad-8", Lower: all(8, 0), Upper: all(8, 1), Minimum: 3.516874e-3, Func: chebyquad},
	}
}

func helicalValley(x vector) float64 {
	turns := math.Atan2(x[1], x[0]) / (2 * math.Pi)
	if turns < -0.25 {
		turns++
	}
	return 100*sq(x[2]-10*turns) + 100*sq(math.Hypot(x[0], x[1])-1) + sq(x[2])
}

var bardData = vector{0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39}

func bard(x vector) float64 {
	return squares(len(bardData), func(u float64) float64 {
		v := 16 - u
		return bardData[int(u)-1] - x[0] - u/(v*x[1]+min(u, v)*x[2])
	})
}

func gulf() function {
	const m = 20
	t := func(i int) float64 { return float64(i+1) / 100 }
	y := tabulate(m, func(i int) float64 { return 25 + math.Pow(-50*math.Log(t(i)), 2.0/3) })
	return func(x vector) float64 {
		return sum(m, func(i int) float64 { return sq(math.Exp(-math.Pow(math.Abs(y[i]-x[1]), x[2])/x[0]) - t(i)) })
	}
}

func biggs() function {
	return misfit(grid(0.1, 1.3, 13), vector{1, 10, 1, 5, 4, 3}, func(x vector, t float64) float64 {
		return x[2]*math.Exp(-t*x[0]) - x[3]*math.Exp(-t*x[1]) + x[5]*math.Exp(-t*x[4])
	})
}

var osborneData = vector{
	1.366, 1.191, 1.112, 1.013, 0.991, 0.885, 0.831, 0.847, 0.786, 0.725, 0.746, 0.679, 0.608,
	0.655, 0.616, 0.606, 0.602, 0.626, 0.651, 0.724, 0.649, 0.649, 0.694, 0.644, 0.624, 0.661,
	0.612, 0.558, 0.533, 0.495, 0.500, 0.423, 0.395, 0.375, 0.372, 0.391, 0.396, 0.405, 0.428,
	0.429, 0.523, 0.562, 0.607, 0.653, 0.672, 0.708, 0.633, 0.668, 0.645, 0.632, 0.591, 0.559,
	0.597, 0.625, 0.739, 0.710, 0.729, 0.720, 0.636, 0.581, 0.428, 0.292, 0.162, 0.098, 0.054,
}

func osborne2(x vector) float64 {
	return sum(len(osborneData), func(i int) float64 {
		t := float64(i) / 10
		peaks := sum(3, func(k int) float64 { return x[1+k] * math.Exp(-sq(t-x[8+k])*x[5+k]) })
		return sq(osborneData[i] - x[0]*math.Exp(-t*x[4]) - peaks)
	})
}

func watson(x vector) float64 {
	return sq(x[0]) + sq(x[1]-sq(x[0])-1) + squares(29, func(i float64) float64 {
		var value, slope float64
		for j := len(x) - 1; j >= 0; j-- {
			value, slope = value*i/29+x[j], slope*i/29+value
		}
		return slope - sq(value) - 1
	})
}

func variablyDimensioned(x vector) float64 {
	weighted := sum(len(x), func(i int) float64 { return float64(i+1) * (x[i] - 1) })
	return sum(len(x), func(i int) float64 { return sq(x[i] - 1) }) + sq(weighted) + sq(sq(weighted))
}

func broydenTridiagonal(x vector) float64 {
	return sum(len(x), func(i int) float64 {
		r := (3-2*x[i])*x[i] + 1
		if i > 0 {
			r -= x[i-1]
		}
		if i+1 < len(x) {
			r -= 2 * x[i+1]
		}
		return sq(r)
	})
}

func chebyquad(x vector) float64 {
	means := make(vector, len(x))
	for _, v := range x {
		previous, current := 1.0, 2*v-1
		for i := range means {
			means[i] += current / float64(len(x))
			previous, current = current, 2*(2*v-1)*current-previous
		}
	}
	for degree := 2; degree <= len(x); degree += 2 {
		means[degree-1] += 1 / float64(degree*degree-1)
	}
	return dot(means, means)
}
