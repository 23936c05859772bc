package yardstick

import "math"

// designs returns engineering problems, each credited to those who posed it. Minima are the best known.
func designs() []problem {
	return []problem{
		// Nowacki.
		{Name: "three-bar-truss", Lower: all(2, 0), Upper: all(2, 1), Start: all(2, 0.9), Minimum: 263.8958434,
			Func: linear(0, 200*math.Sqrt2, 100),
			Constraints: []function{
				func(x vector) float64 { return 2*(math.Sqrt2*x[0]+x[1])/(math.Sqrt2*sq(x[0])+2*x[0]*x[1]) - 2 },
				func(x vector) float64 { return 2*x[1]/(math.Sqrt2*sq(x[0])+2*x[0]*x[1]) - 2 },
				func(x vector) float64 { return 2/(x[0]+math.Sqrt2*x[1]) - 2 },
			}},
		// Rao.
		{Name: "tubular-column", Lower: vector{2, 0.2}, Upper: vector{14, 0.8}, Minimum: 26.531328,
			Func: func(x vector) float64 { return 9.82*x[0]*x[1] + 2*x[0] },
			Constraints: []function{
				func(x vector) float64 { return 2500/(math.Pi*x[0]*x[1]) - 500 },
				func(x vector) float64 { return 2500/(math.Pi*x[0]*x[1]) - sq(math.Pi)*0.85e6*dot(x, x)/(8*sq(250)) },
			}},
		// Belegundu and Arora.
		{Name: "spring", Lower: vector{0.05, 0.25, 2}, Upper: vector{2, 1.3, 15}, Minimum: 0.012665233,
			Func: func(x vector) float64 { return (x[2] + 2) * x[1] * sq(x[0]) },
			Constraints: []function{
				func(x vector) float64 { return 1 - cube(x[1])*x[2]/(71785*sq(sq(x[0]))) },
				func(x vector) float64 {
					return x[1]*(4*x[1]-x[0])/(12566*cube(x[0])*(x[1]-x[0])) + 1/(5108*sq(x[0])) - 1
				},
				func(x vector) float64 { return 1 - 140.45*x[0]/(sq(x[1])*x[2]) },
				linear(-1, 1/1.5, 1/1.5),
			}},
		// Duffin, Peterson and Zener; the box is ours.
		{Name: "gravel-box", Lower: all(3, 1e-3), Upper: all(3, 1e4), Start: all(3, 5), Minimum: 100,
			Func: func(x vector) float64 { return 40/(x[0]*x[1]*x[2]) + 40*x[1]*x[2] + 20*x[0]*x[2] + 10*x[0]*x[1] }},
		weldedBeam(),
		// Beightler and Phillips.
		{Name: "gas-compressor", Lower: vector{20, 1, 20, 0.1}, Upper: vector{50, 10, 50, 60}, Minimum: 2964895.4173,
			Func: func(x vector) float64 {
				return 8.61e5*math.Sqrt(x[0]/x[3])*x[1]*math.Pow(x[2], -2.0/3) + 3.69e4*x[2] +
					(7.72e8*math.Pow(x[1], 0.219)-765.43e6)/x[0]
			},
			Constraints: []function{func(x vector) float64 { return (x[3]+1)/sq(x[1]) - 1 }}},
		bulkhead(),
		// Svanberg.
		{Name: "cantilever", Lower: all(5, 0.01), Upper: all(5, 100), Minimum: 1.33995636,
			Func: func(x vector) float64 { return 0.0624 * total(x) },
			Constraints: []function{func(x vector) float64 {
				return 61/cube(x[0]) + 37/cube(x[1]) + 19/cube(x[2]) + 7/cube(x[3]) + 1/cube(x[4]) - 1
			}}},
		iBeam(),
		steppedBeam(),
	}
}

// weldedBeam is Ragsdell and Phillips's, in Coello's form. Its constraints are in pounds and inches.
func weldedBeam() problem {
	const load, length, young, shear = 6000, 14, 30e6, 12e6
	return problem{Name: "welded-beam", Lower: vector{0.125, 0.1, 0.1, 0.1}, Upper: vector{2, 10, 10, 2}, Minimum: 1.7248523,
		Func: func(x vector) float64 { return 1.10471*sq(x[0])*x[1] + 0.04811*x[2]*x[3]*(length+x[1]) },
		Constraints: []function{
			func(x vector) float64 {
				throat, arm := math.Sqrt2*x[0]*x[1], sq(x[0]+x[2])/4
				radius := math.Sqrt(sq(x[1])/4 + arm)
				direct, twist := load/throat, load*(length+x[1]/2)*radius/(2*throat*(sq(x[1])/12+arm))
				return math.Sqrt(sq(direct)+direct*twist*x[1]/radius+sq(twist)) - 13600
			},
			func(x vector) float64 { return 6*load*length/(x[3]*sq(x[2])) - 30000 },
			linear(0, 1, 0, 0, -1),
			func(x vector) float64 { return 0.10471*sq(x[0]) + 0.04811*x[2]*x[3]*(length+x[1]) - 5 },
			func(x vector) float64 { return 4*load*cube(length)/(young*cube(x[2])*x[3]) - 0.25 },
			func(x vector) float64 {
				return load - 4.013*young*x[2]*cube(x[3])/(6*sq(length))*(1-x[2]/(2*length)*math.Sqrt(young/(4*shear)))
			},
		}}
}

// bulkhead is Kvalie's corrugated bulkhead of a tanker.
func bulkhead() problem {
	span := func(x vector) float64 { return x[0] + math.Sqrt(math.Abs(sq(x[2])-sq(x[1]))) }
	return problem{Name: "bulkhead", Lower: all(4, 0), Upper: vector{100, 100, 100, 5}, Start: vector{60, 50, 80, 2},
		Minimum: 6.842958,
		Func:    func(x vector) float64 { return 5.885 * x[3] * (x[0] + x[2]) / span(x) },
		Constraints: []function{
			func(x vector) float64 { return 8.94*span(x) - x[3]*x[1]*(0.4*x[0]+x[2]/6) },
			func(x vector) float64 { return 2.2*math.Pow(8.94*span(x), 4.0/3) - x[3]*sq(x[1])*(0.2*x[0]+x[2]/12) },
			linear(0.15, 0.0156, 0, 0, -1), linear(0.15, 0, 0, 0.0156, -1), linear(1.05, 0, 0, 0, -1), linear(0, 0, 1, -1),
		}}
}

// iBeam is Gold and Krishnamurty's: the least deflection for a limited section and stress.
func iBeam() problem {
	web := func(x vector) float64 { return x[0] - 2*x[3] }
	return problem{Name: "i-beam", Lower: vector{10, 10, 0.9, 0.9}, Upper: vector{80, 50, 5, 5}, Minimum: 0.013074119,
		Func: func(x vector) float64 {
			return 5000 / (x[2]*cube(web(x))/12 + x[1]*cube(x[3])/6 + x[1]*x[3]*sq(x[0]-x[3])/2)
		},
		Constraints: []function{
			func(x vector) float64 { return 2*x[1]*x[3] + x[2]*web(x) - 300 },
			func(x vector) float64 {
				return 18e4*x[0]/(x[2]*cube(web(x))+2*x[1]*x[3]*(4*sq(x[3])+3*x[0]*web(x))) +
					15e3*x[1]/(web(x)*cube(x[2])+2*x[3]*cube(x[1])) - 6
			},
		}}
}

// steppedBeam is Vanderplaats's cantilever of five segments: their widths, then their heights, in centimetres.
func steppedBeam() problem {
	const load, length, young = 50000, 100, 2e7
	p := problem{Name: "stepped-beam", Lower: append(all(5, 1), all(5, 5)...), Upper: append(all(5, 10), all(5, 100)...),
		Start: append(all(5, 5), all(5, 40)...), Minimum: 65419.66,
		Func: func(x vector) float64 { return length * dot(x[:5], x[5:]) },
		Constraints: []function{func(x vector) float64 {
			return sum(5, func(i int) float64 {
				reach := float64(5 - i)
				return 4 * load * cube(length) * (cube(reach) - cube(reach-1)) / (young * x[i] * cube(x[5+i]))
			}) - 2.5
		}}}
	for i := range 5 {
		p.Constraints = append(p.Constraints,
			func(x vector) float64 { return 6*load*length*float64(5-i)/(x[i]*sq(x[5+i])) - 14000 },
			func(x vector) float64 { return x[5+i] - 20*x[i] })
	}
	return p
}
