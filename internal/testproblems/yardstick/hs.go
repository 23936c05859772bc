package yardstick

import "math"

// hockSchittkowski returns problems from Hock and Schittkowski, "Test Examples for Nonlinear
// Programming Codes" (1981), under their numbers. Bounds that they leave open are ours. Every third
// keeps its standard start.
func hockSchittkowski() []problem {
	return []problem{
		{Name: "hs5", Lower: vector{-1.5, -3}, Upper: vector{4, 3}, Start: vector{0, 0}, Minimum: -math.Sqrt(3)/2 - math.Pi/3,
			Func: func(x vector) float64 { return math.Sin(x[0]+x[1]) + sq(x[0]-x[1]) - 1.5*x[0] + 2.5*x[1] + 1 }},
		{Name: "hs6", Lower: all(2, -100), Upper: all(2, 100),
			Func:       func(x vector) float64 { return sq(1 - x[0]) },
			Equalities: []function{func(x vector) float64 { return 10 * (x[1] - sq(x[0])) }}},
		{Name: "hs7", Lower: all(2, -4), Upper: all(2, 10), Minimum: -math.Sqrt(3),
			Func:       func(x vector) float64 { return math.Log(1+sq(x[0])) - x[1] },
			Equalities: []function{func(x vector) float64 { return sq(1+sq(x[0])) + sq(x[1]) - 4 }}},
		{Name: "hs15", Lower: all(2, -10), Upper: vector{0.5, 10}, Start: vector{-2, 1}, Minimum: 306.5, Func: rosenbrock,
			Constraints: []function{
				func(x vector) float64 { return 1 - x[0]*x[1] },
				func(x vector) float64 { return -x[0] - sq(x[1]) },
			}},
		{Name: "hs23", Lower: all(2, -50), Upper: all(2, 50), Minimum: 2, Func: sphere,
			Constraints: []function{
				linear(1, -1, -1),
				func(x vector) float64 { return 1 - dot(x, x) },
				func(x vector) float64 { return 9 - 9*sq(x[0]) - sq(x[1]) },
				func(x vector) float64 { return x[1] - sq(x[0]) },
				func(x vector) float64 { return x[0] - sq(x[1]) },
			}},
		{Name: "hs32", Lower: all(3, 0), Upper: all(3, 10), Minimum: 1,
			Func:        func(x vector) float64 { return sq(x[0]+3*x[1]+x[2]) + 4*sq(x[0]-x[1]) },
			Constraints: []function{func(x vector) float64 { return cube(x[0]) + 3 - 6*x[1] - 4*x[2] }},
			Equalities:  []function{linear(1, -1, -1, -1)}},
		{Name: "hs34", Lower: all(3, 0), Upper: vector{100, 100, 10}, Start: vector{0, 1.05, 2.9},
			Minimum: -math.Log(math.Ln10), Func: linear(0, -1),
			Constraints: []function{
				func(x vector) float64 { return math.Exp(x[0]) - x[1] },
				func(x vector) float64 { return math.Exp(x[1]) - x[2] },
			}},
		{Name: "hs37", Lower: all(3, 0), Upper: all(3, 42), Minimum: -3456,
			Func:        func(x vector) float64 { return -x[0] * x[1] * x[2] },
			Constraints: []function{linear(-72, 1, 2, 2), linear(0, -1, -2, -2)}},
		{Name: "hs39", Lower: all(4, -3), Upper: all(4, 10), Minimum: -1, Func: linear(0, -1),
			Equalities: []function{
				func(x vector) float64 { return x[1] - cube(x[0]) - sq(x[2]) },
				func(x vector) float64 { return sq(x[0]) - x[1] - sq(x[3]) },
			}},
		{Name: "hs43", Lower: all(4, -1000), Upper: all(4, 1000), Start: all(4, 0), Minimum: -44,
			Func: func(x vector) float64 { return dot(x, x) + sq(x[2]) - 5*x[0] - 5*x[1] - 21*x[2] + 7*x[3] },
			Constraints: []function{
				func(x vector) float64 { return dot(x, x) + x[0] - x[1] + x[2] - x[3] - 8 },
				func(x vector) float64 { return dot(x, x) + sq(x[1]) + sq(x[3]) - x[0] - x[3] - 10 },
				func(x vector) float64 { return 2*sq(x[0]) + sq(x[1]) + sq(x[2]) + 2*x[0] - x[1] - x[3] - 5 },
			}},
		{Name: "hs44", Lower: all(4, 0), Upper: all(4, 100), Minimum: -15,
			Func: func(x vector) float64 { return x[0] - x[1] - x[2] + (x[0]-x[1])*(x[3]-x[2]) },
			Constraints: []function{
				linear(-8, 1, 2), linear(-12, 4, 1), linear(-12, 3, 4),
				linear(-8, 0, 0, 2, 1), linear(-8, 0, 0, 1, 2), linear(-5, 0, 0, 1, 1),
			}},
		{Name: "hs62", Lower: all(3, 0), Upper: all(3, 1), Minimum: -26272.51449,
			Func: func(x vector) float64 {
				return -32.174 * (255*math.Log((x[0]+x[1]+x[2]+0.03)/(0.09*x[0]+x[1]+x[2]+0.03)) +
					280*math.Log((x[1]+x[2]+0.03)/(0.07*x[1]+x[2]+0.03)) + 290*math.Log((x[2]+0.03)/(0.13*x[2]+0.03)))
			},
			Equalities: []function{linear(-1, 1, 1, 1)}},
		{Name: "hs64", Lower: all(3, 1e-5), Upper: all(3, 1e5), Start: all(3, 1), Minimum: 6299.842428,
			Func: func(x vector) float64 {
				return 5*x[0] + 50000/x[0] + 20*x[1] + 72000/x[1] + 10*x[2] + 144000/x[2]
			},
			Constraints: []function{func(x vector) float64 { return 4/x[0] + 32/x[1] + 120/x[2] - 1 }}},
		{Name: "hs65", Lower: vector{-4.5, -4.5, -5}, Upper: vector{4.5, 4.5, 5}, Minimum: 0.9535288567,
			Func:        func(x vector) float64 { return sq(x[0]-x[1]) + sq(x[0]+x[1]-10)/9 + sq(x[2]-5) },
			Constraints: []function{func(x vector) float64 { return dot(x, x) - 48 }}},
		{Name: "hs73", Lower: all(4, 0), Upper: all(4, 1), Minimum: 29.894378, Func: linear(0, 24.55, 26.75, 39, 40.5),
			Constraints: []function{
				linear(5, -2.3, -5.6, -11.1, -1.3),
				func(x vector) float64 {
					spread := math.Sqrt(0.28*sq(x[0]) + 0.19*sq(x[1]) + 20.5*sq(x[2]) + 0.62*sq(x[3]))
					return 21 + 1.645*spread - 12*x[0] - 11.9*x[1] - 41.8*x[2] - 52.1*x[3]
				},
			},
			Equalities: []function{linear(-1, 1, 1, 1, 1)}},
		{Name: "hs77", Lower: all(5, -10), Upper: all(5, 10), Start: all(5, 2), Minimum: 0.24150513,
			Func: func(x vector) float64 {
				return sq(x[0]-1) + sq(x[0]-x[1]) + sq(x[2]-1) + sq(sq(x[3]-1)) + sq(cube(x[4]-1))
			},
			Equalities: []function{
				func(x vector) float64 { return sq(x[0])*x[3] + math.Sin(x[3]-x[4]) - 2*math.Sqrt2 },
				func(x vector) float64 { return x[1] + sq(sq(x[2])*x[3]) - 8 - math.Sqrt2 },
			}},
		hs93(),
		hs104(),
		{Name: "hs110", Lower: all(10, 2.001), Upper: all(10, 9.999), Start: all(10, 9), Minimum: -45.77846971,
			Func: func(x vector) float64 {
				logs, product := 0.0, 1.0
				for _, v := range x {
					logs, product = logs+sq(math.Log(v-2))+sq(math.Log(10-v)), product*v
				}
				return logs - math.Pow(product, 0.2)
			}},
		hs118(),
	}
}

// hs93 sizes a transformer.
func hs93() problem {
	first := func(x vector) float64 { return x[0] * x[3] * (x[0] + x[1] + x[2]) }
	second := func(x vector) float64 { return x[1] * x[2] * (x[0] + 1.57*x[1] + x[3]) }
	return problem{Name: "hs93", Lower: all(6, 0), Upper: all(6, 100), Minimum: 135.075961,
		Func: func(x vector) float64 {
			return (0.0204+0.0607*sq(x[4]))*first(x) + (0.0187+0.0437*sq(x[5]))*second(x)
		},
		Constraints: []function{
			func(x vector) float64 { return 2.07 - 0.001*x[0]*x[1]*x[2]*x[3]*x[4]*x[5] },
			func(x vector) float64 { return 0.00062*sq(x[4])*first(x) + 0.00058*sq(x[5])*second(x) - 1 },
		}}
}

// hs104 sizes a reactor.
func hs104() problem {
	cost := func(x vector) float64 {
		return 0.4*math.Pow(x[0]/x[6], 0.67) + 0.4*math.Pow(x[1]/x[7], 0.67) + 10 - x[0] - x[1]
	}
	stage := func(a, b, c int) function {
		return func(x vector) float64 {
			return (4*x[a]+2*math.Pow(x[a], -0.71))/x[b] + 0.0588*math.Pow(x[a], -1.3)*x[c] - 1
		}
	}
	return problem{Name: "hs104", Lower: all(8, 0.1), Upper: all(8, 10), Minimum: 3.9511634396, Func: cost,
		Constraints: []function{
			func(x vector) float64 { return 0.0588*x[4]*x[6] + 0.1*x[0] - 1 },
			func(x vector) float64 { return 0.0588*x[5]*x[7] + 0.1*x[0] + 0.1*x[1] - 1 },
			stage(2, 4, 6), stage(3, 5, 7),
			func(x vector) float64 { return 1 - cost(x) },
			func(x vector) float64 { return cost(x) - 4.2 },
		}}
}

// hs118 schedules three plants over five periods, with limits on how fast each may change.
func hs118() problem {
	price, curvature, rise := vector{2.3, 1.7, 2.2}, vector{1e-4, 1e-4, 1.5e-4}, vector{6, 7, 6}
	p := problem{Name: "hs118", Lower: append(vector{8, 43, 3}, all(12, 0)...), Minimum: 664.82045,
		Upper: vector{21, 57, 16, 90, 120, 60, 90, 120, 60, 90, 120, 60, 90, 120, 60},
		Func: func(x vector) float64 {
			return sum(len(x), func(i int) float64 { return price[i%3]*x[i] + curvature[i%3]*sq(x[i]) })
		}}
	for i := 3; i < 15; i++ {
		p.Constraints = append(p.Constraints,
			func(x vector) float64 { return x[i-3] - x[i] - 7 },
			func(x vector) float64 { return x[i] - x[i-3] - rise[i%3] })
	}
	for k, demand := range (vector{60, 50, 70, 85, 100}) {
		p.Constraints = append(p.Constraints, func(x vector) float64 { return demand - total(x[3*k:3*k+3]) })
	}
	return p
}
