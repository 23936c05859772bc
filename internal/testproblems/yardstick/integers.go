package yardstick

import "math"

// whole marks the variables first to last, out of n, as integers.
func whole(n, first, last int) []bool {
	marks := make([]bool, n)
	for i := first; i <= last; i++ {
		marks[i] = true
	}
	return marks
}

// integerDesigns returns published problems with integers, each credited to those who posed it.
func integerDesigns() []problem {
	return []problem{
		// Floudas.
		{Name: "flowsheet", Lower: vector{0.2, -2.22554, 0}, Upper: vector{1, -1, 1}, Integer: whole(3, 2, 2), Minimum: 1.0765431,
			Func: func(x vector) float64 { return 5*sq(x[0]-0.5) - 0.7*x[2] + 0.8 },
			Constraints: []function{
				func(x vector) float64 { return -math.Exp(x[0]-0.2) - x[1] },
				linear(1, 0, 1, 1.1), linear(-0.2, 1, 0, -1.2),
			}},
		// Sandgren. Plates come in sixteenths of an inch.
		{Name: "pressure-vessel", Lower: vector{1, 1, 10, 10}, Upper: vector{99, 99, 200, 200}, Integer: whole(4, 0, 1),
			Start: vector{18, 10, 50, 120}, Minimum: 6059.714335,
			Func: func(x vector) float64 {
				shell, head := x[0]/16, x[1]/16
				return 0.6224*shell*x[2]*x[3] + 1.7781*head*sq(x[2]) + sq(shell)*(3.1661*x[3]+19.84*x[2])
			},
			Constraints: []function{
				linear(0, -1.0/16, 0, 0.0193), linear(0, 0, -1.0/16, 0.00954),
				func(x vector) float64 { return 1296000 - math.Pi*sq(x[2])*(x[3]+4*x[2]/3) },
			}},
		// Sandgren.
		{Name: "gear-train", Lower: all(4, 12), Upper: all(4, 60), Integer: whole(4, 0, 3), Minimum: 2.700857e-12,
			Func: func(x vector) float64 { return sq(1/6.931 - x[0]*x[1]/(x[2]*x[3])) }},
		// Kocis and Grossmann.
		{Name: "process-selection", Lower: all(5, 0), Upper: vector{10, 10, 1, 1, 1}, Integer: whole(5, 2, 4), Minimum: 7.66718,
			Func:        linear(0, 2, 3, 1.5, 2, -0.5),
			Constraints: []function{linear(-1.6, 1, 0, 1), linear(-3, 0, 1.333, 0, 1), linear(0, 0, 0, -1, -1, 1)},
			Equalities: []function{
				func(x vector) float64 { return sq(x[0]) + x[2] - 1.25 },
				func(x vector) float64 { return x[1]*math.Sqrt(x[1]) + 1.5*x[3] - 3 },
			}},
		speedReducer(),
		// Yuan, Zhang, Pibouleau and Domenech.
		{Name: "process-synthesis", Lower: all(7, 0), Upper: vector{10, 10, 10, 1, 1, 1, 1}, Integer: whole(7, 3, 6), Minimum: 4.579582,
			Func: func(x vector) float64 {
				return squaredDistance(x[:6], vector{1, 2, 3, 1, 2, 1}) - math.Log(1+x[6])
			},
			Constraints: []function{
				linear(-5, 1, 1, 1, 1, 1, 1),
				func(x vector) float64 { return sphere(x[:3]) + sq(x[5]) - 5.5 },
				linear(-1.2, 1, 0, 0, 1), linear(-1.8, 0, 1, 0, 0, 1), linear(-2.5, 0, 0, 1, 0, 0, 1), linear(-1.2, 1, 0, 0, 0, 0, 0, 1),
				func(x vector) float64 { return sq(x[4]) + sq(x[1]) - 1.64 },
				func(x vector) float64 { return sq(x[5]) + sq(x[2]) - 4.25 },
				func(x vector) float64 { return sq(x[4]) + sq(x[2]) - 4.64 },
			}},
		redundancy(),
	}
}

// speedReducer is Golinski's gearbox.
func speedReducer() problem {
	return problem{Name: "speed-reducer", Lower: vector{2.6, 0.7, 17, 7.3, 7.3, 2.9, 5}, Upper: vector{3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5},
		Integer: whole(7, 2, 2), Start: vector{3.55, 0.7, 22, 8, 8, 3.6, 5.4}, Minimum: 2994.471066,
		Func: func(x vector) float64 {
			return 0.7854*x[0]*sq(x[1])*(3.3333*sq(x[2])+14.9334*x[2]-43.0934) - 1.508*x[0]*sphere(x[5:]) +
				7.4777*(cube(x[5])+cube(x[6])) + 0.7854*(x[3]*sq(x[5])+x[4]*sq(x[6]))
		},
		Constraints: []function{
			func(x vector) float64 { return 27/(x[0]*sq(x[1])*x[2]) - 1 },
			func(x vector) float64 { return 397.5/(x[0]*sq(x[1]*x[2])) - 1 },
			func(x vector) float64 { return 1.93*cube(x[3])/(x[1]*x[2]*sq(sq(x[5]))) - 1 },
			func(x vector) float64 { return 1.93*cube(x[4])/(x[1]*x[2]*sq(sq(x[6]))) - 1 },
			func(x vector) float64 { return math.Sqrt(sq(745*x[3]/(x[1]*x[2]))+16.9e6)/(110*cube(x[5])) - 1 },
			func(x vector) float64 { return math.Sqrt(sq(745*x[4]/(x[1]*x[2]))+157.5e6)/(85*cube(x[6])) - 1 },
			func(x vector) float64 { return x[1]*x[2]/40 - 1 },
			func(x vector) float64 { return 5*x[1]/x[0] - 1 },
			func(x vector) float64 { return x[0]/(12*x[1]) - 1 },
			func(x vector) float64 { return (1.5*x[5]+1.9)/x[3] - 1 },
			func(x vector) float64 { return (1.1*x[6]+1.9)/x[4] - 1 },
		}}
}

// redundancy is Tillman, Hwang and Kuo's series system: five stages' reliabilities, then their
// numbers of parts. It minimizes the chance of failure.
func redundancy() problem {
	price, volume, weight := vector{2.33e-5, 1.45e-5, 0.541e-5, 8.05e-5, 1.95e-5}, vector{1, 2, 3, 4, 2}, vector{7, 8, 8, 6, 9}
	limit := func(most float64, use func(i int, r, n float64) float64) function {
		return func(x vector) float64 { return sum(5, func(i int) float64 { return use(i, x[i], x[5+i]) }) - most }
	}
	return problem{Name: "redundancy", Lower: append(all(5, 0.5), all(5, 1)...), Upper: append(all(5, 1-1e-6), all(5, 10)...),
		Integer: whole(10, 5, 9), Minimum: 1 - 0.93168239,
		Func: func(x vector) float64 {
			works := 1.0
			for i := range 5 {
				works *= 1 - math.Pow(1-x[i], x[5+i])
			}
			return 1 - works
		},
		Constraints: []function{
			limit(110, func(i int, _, n float64) float64 { return volume[i] * sq(n) }),
			limit(175, func(i int, r, n float64) float64 {
				return price[i] * math.Pow(-1000/math.Log(r), 1.5) * (n + math.Exp(n/4))
			}),
			limit(200, func(i int, _, n float64) float64 { return weight[i] * n * math.Exp(n/4) }),
		}}
}

func generatedIntegers(seed uint64) []entry {
	return []entry{
		landscape{name: "mixed-ellipsoid", dim: 10, reach: 20, integers: 5, start: true, shape: ellipsoid(100)}.build(seed),
		landscape{name: "integer-ellipsoid", dim: 6, reach: 1000, integers: 6, place: nearOrigin, shape: ellipsoid(100)}.build(seed),
		knapsack(seed),
	}
}

// knapsack draws 16 items whose values follow their weights. Dynamic programming gives the optimum.
func knapsack(seed uint64) entry {
	const name, items = "knapsack-16", 16
	random := newSource(name, seed)
	weights := tabulate(items, func(int) float64 { return float64(10 + random.IntN(40)) })
	costs := tabulate(items, func(i int) float64 { return -weights[i] - float64(random.IntN(20)) })
	capacity := int(total(weights) / 2)
	best := make([]vector, capacity+1)
	for room := range best {
		best[room] = all(items, 0)
	}
	for i, w := range weights {
		for room := capacity; room >= int(w); room-- {
			if rest := best[room-int(w)]; dot(costs, rest)+costs[i] < dot(costs, best[room]) {
				copy(best[room], rest)
				best[room][i] = 1
			}
		}
	}
	return entry{problem{Name: name, Lower: all(items, 0), Upper: all(items, 1), Integer: whole(items, 0, items-1),
		Func: linear(0, costs...), Constraints: []function{linear(-float64(capacity), weights...)},
		Minimum: dot(costs, best[capacity])}, best[capacity]}
}
