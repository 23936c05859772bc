package cec2006

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

func g01() problem {
	return problem{
		Lower: repeat(13, 0), Upper: append(repeat(9, 1), 100, 100, 100, 1),
		Func: func(x []float64) float64 { return 5*(sum(x[:4])-dot(x[:4], x)) - sum(x[4:]) },
		Constraints: []function{
			func(x []float64) float64 { return 2*(x[0]+x[1]) + x[9] + x[10] - 10 },
			func(x []float64) float64 { return 2*(x[0]+x[2]) + x[9] + x[11] - 10 },
			func(x []float64) float64 { return 2*(x[1]+x[2]) + x[10] + x[11] - 10 },
			func(x []float64) float64 { return x[9] - 8*x[0] },
			func(x []float64) float64 { return x[10] - 8*x[1] },
			func(x []float64) float64 { return x[11] - 8*x[2] },
			func(x []float64) float64 { return x[9] - 2*x[3] - x[4] },
			func(x []float64) float64 { return x[10] - 2*x[5] - x[6] },
			func(x []float64) float64 { return x[11] - 2*x[7] - x[8] },
		},
		Minimum: -15,
	}
}

func g02() problem {
	const n = 20
	return problem{
		Lower: repeat(n, 0), Upper: repeat(n, 10),
		Func: func(x []float64) float64 {
			fourths, squares, weighted := 0.0, 1.0, 0.0
			for i, v := range x {
				c := sq(portable.Cos(v))
				fourths, squares, weighted = fourths+c*c, squares*c, weighted+float64(i+1)*v*v
			}
			return -math.Abs(fourths-2*squares) / math.Sqrt(weighted)
		},
		Constraints: []function{
			func(x []float64) float64 { return 0.75 - product(x) },
			func(x []float64) float64 { return sum(x) - 7.5*n },
		},
		Minimum: -0.8036191041255873,
	}
}

func g03() problem {
	const scale = 1e5 // (√n)ⁿ for n = 10
	return problem{
		Lower: repeat(10, 0), Upper: repeat(10, 1),
		Func: func(x []float64) float64 { return -scale * product(x) },
		Equalities: []function{
			func(x []float64) float64 { return dot(x, x) - 1 },
		},
		Minimum: -1.0005001000100013,
	}
}

func g04() problem {
	g := make([]function, 6)
	g[0], g[1] = between(0, func(x []float64) float64 {
		return 85.334407 + 0.0056858*x[1]*x[4] + 0.0006262*x[0]*x[3] - 0.0022053*x[2]*x[4]
	}, 92)
	g[2], g[3] = between(90, func(x []float64) float64 {
		return 80.51249 + 0.0071317*x[1]*x[4] + 0.0029955*x[0]*x[1] + 0.0021813*sq(x[2])
	}, 110)
	g[4], g[5] = between(20, func(x []float64) float64 {
		return 9.300961 + x[2]*(0.0047026*x[4]+0.0012547*x[0]+0.0019085*x[3])
	}, 25)
	return problem{
		Lower: []float64{78, 33, 27, 27, 27}, Upper: []float64{102, 45, 45, 45, 45},
		Func:        func(x []float64) float64 { return 5.3578547*sq(x[2]) + x[0]*(0.8356891*x[4]+37.293239) - 40792.141 },
		Constraints: g,
		Minimum:     -30665.538671783317,
	}
}

func g05() problem {
	flow := func(a, b float64) float64 { return 1000 * (portable.Sin(a-0.25) + portable.Sin(b-0.25)) }
	return problem{
		Lower: []float64{0, 0, -0.55, -0.55}, Upper: []float64{1200, 1200, 0.55, 0.55},
		Func: func(x []float64) float64 { return 3*x[0] + 1e-6*cube(x[0]) + 2*x[1] + 2e-6/3*cube(x[1]) },
		Constraints: []function{
			func(x []float64) float64 { return x[2] - x[3] - 0.55 },
			func(x []float64) float64 { return x[3] - x[2] - 0.55 },
		},
		Equalities: []function{
			func(x []float64) float64 { return flow(-x[2], -x[3]) + 894.8 - x[0] },
			func(x []float64) float64 { return flow(x[2], x[2]-x[3]) + 894.8 - x[1] },
			func(x []float64) float64 { return flow(x[3], x[3]-x[2]) + 1294.8 },
		},
		Minimum: 5126.4967140071,
	}
}

func g06() problem {
	return problem{
		Lower: []float64{13, 0}, Upper: repeat(2, 100),
		Func: func(x []float64) float64 { return cube(x[0]-10) + cube(x[1]-20) },
		Constraints: []function{
			func(x []float64) float64 { return 100 - sq(x[0]-5) - sq(x[1]-5) },
			func(x []float64) float64 { return sq(x[0]-6) + sq(x[1]-5) - 82.81 },
		},
		Minimum: -6961.813875580138,
	}
}

func g07() problem {
	return problem{
		Lower: repeat(10, -10), Upper: repeat(10, 10),
		Func: func(x []float64) float64 {
			return x[0]*(x[0]+x[1]-14) + x[1]*(x[1]-16) + sq(x[2]-10) + 4*sq(x[3]-5) + sq(x[4]-3) +
				2*sq(x[5]-1) + 5*sq(x[6]) + 7*sq(x[7]-11) + 2*sq(x[8]-10) + sq(x[9]-7) + 45
		},
		Constraints: []function{
			func(x []float64) float64 { return 4*x[0] + 5*x[1] - 3*x[6] + 9*x[7] - 105 },
			func(x []float64) float64 { return 10*x[0] - 8*x[1] - 17*x[6] + 2*x[7] },
			func(x []float64) float64 { return 2*x[1] - 8*x[0] + 5*x[8] - 2*x[9] - 12 },
			func(x []float64) float64 { return 3*sq(x[0]-2) + 4*sq(x[1]-3) + 2*sq(x[2]) - 7*x[3] - 120 },
			func(x []float64) float64 { return 5*sq(x[0]) + 8*x[1] + sq(x[2]-6) - 2*x[3] - 40 },
			func(x []float64) float64 { return x[0]*(x[0]-2*x[1]) + 2*sq(x[1]-2) + 14*x[4] - 6*x[5] },
			func(x []float64) float64 { return sq(x[0]-8)/2 + 2*sq(x[1]-4) + 3*sq(x[4]) - x[5] - 30 },
			func(x []float64) float64 { return 6*x[1] - 3*x[0] + 12*sq(x[8]-8) - 7*x[9] },
		},
		Minimum: 24.30620906817991,
	}
}

func g08() problem {
	return problem{
		Lower: repeat(2, 0), Upper: repeat(2, 10),
		Func: func(x []float64) float64 {
			return -cube(portable.Sin(2*math.Pi*x[0])/x[0]) * portable.Sin(2*math.Pi*x[1]) / (x[0] + x[1])
		},
		Constraints: []function{
			func(x []float64) float64 { return sq(x[0]) - x[1] + 1 },
			func(x []float64) float64 { return 1 - x[0] + sq(x[1]-4) },
		},
		Minimum: -0.09582504141803586,
	}
}
