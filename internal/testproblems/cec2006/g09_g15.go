package cec2006

import (
	"math"

	"github.com/ampo-go/ampo/internal/portable"
)

func g09() problem {
	return problem{
		Lower: repeat(7, -10), Upper: repeat(7, 10),
		Func: func(x []float64) float64 {
			return sq(x[0]-10) + 5*sq(x[1]-12) + sq(sq(x[2])) + 3*sq(x[3]-11) + 10*sq(cube(x[4])) +
				x[5]*(7*x[5]-4*x[6]-10) + x[6]*(cube(x[6])-8)
		},
		Constraints: []function{
			func(x []float64) float64 { return 2*sq(x[0]) + 3*sq(sq(x[1])) + x[2] + 4*sq(x[3]) + 5*x[4] - 127 },
			func(x []float64) float64 { return 7*x[0] + 3*x[1] + 10*sq(x[2]) + x[3] - x[4] - 282 },
			func(x []float64) float64 { return 23*x[0] + sq(x[1]) + 6*sq(x[5]) - 8*x[6] - 196 },
			func(x []float64) float64 { return 4*sq(x[0]) + x[1]*(x[1]-3*x[0]) + 2*sq(x[2]) + 5*x[5] - 11*x[6] },
		},
		Minimum: 680.630057374402,
	}
}

func g10() problem {
	return problem{
		Lower: append([]float64{100, 1000, 1000}, repeat(5, 10)...), Upper: append(repeat(3, 10000), repeat(5, 1000)...),
		Func: func(x []float64) float64 { return sum(x[:3]) },
		Constraints: []function{
			func(x []float64) float64 { return 0.0025*(x[3]+x[5]) - 1 },
			func(x []float64) float64 { return 0.0025*(x[4]+x[6]-x[3]) - 1 },
			func(x []float64) float64 { return 0.01*(x[7]-x[4]) - 1 },
			func(x []float64) float64 { return x[0]*(100-x[5]) + 833.33252*x[3] - 83333.333 },
			func(x []float64) float64 { return x[1]*(x[3]-x[6]) + 1250*(x[4]-x[3]) },
			func(x []float64) float64 { return x[2]*(x[4]-x[7]) + 2500*(500-x[4]) },
		},
		Minimum: 7049.248020528668,
	}
}

func g11() problem {
	return problem{
		Lower: repeat(2, -1), Upper: repeat(2, 1),
		Func: func(x []float64) float64 { return sq(x[0]) + sq(x[1]-1) },
		Equalities: []function{
			func(x []float64) float64 { return x[1] - sq(x[0]) },
		},
		Minimum: 0.7499,
	}
}

// g12 is feasible in any of 9³ balls on a grid. Rounding finds the nearest without trying them all.
func g12() problem {
	offGrid := func(v float64) float64 { return sq(v - min(max(math.Round(v), 1), 9)) }
	return problem{
		Lower: repeat(3, 0), Upper: repeat(3, 10),
		Func: func(x []float64) float64 { return (sq(x[0]-5)+sq(x[1]-5)+sq(x[2]-5))/100 - 1 },
		Constraints: []function{
			func(x []float64) float64 { return offGrid(x[0]) + offGrid(x[1]) + offGrid(x[2]) - sq(0.25) },
		},
		Minimum: -1,
	}
}

func g13() problem {
	return problem{
		Lower: []float64{-2.3, -2.3, -3.2, -3.2, -3.2}, Upper: []float64{2.3, 2.3, 3.2, 3.2, 3.2},
		Func: func(x []float64) float64 { return portable.Exp(product(x)) },
		Equalities: []function{
			func(x []float64) float64 { return dot(x, x) - 10 },
			func(x []float64) float64 { return x[1]*x[2] - 5*x[3]*x[4] },
			func(x []float64) float64 { return cube(x[0]) + cube(x[1]) + 1 },
		},
		Minimum: 0.05394151404189802,
	}
}

func g14() problem {
	c := []float64{-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179}
	return problem{
		Lower: repeat(10, 0), Upper: repeat(10, 10),
		Func: func(x []float64) float64 {
			energy, total := dot(c, x), sum(x)
			for _, v := range x {
				energy += v * portable.Log(v/total)
			}
			return energy
		},
		Equalities: []function{
			func(x []float64) float64 { return x[0] + 2*(x[1]+x[2]) + x[5] + x[9] - 2 },
			func(x []float64) float64 { return x[3] + 2*x[4] + x[5] + x[6] - 1 },
			func(x []float64) float64 { return x[2] + x[6] + x[7] + 2*x[8] + x[9] - 1 },
		},
		Minimum: -47.764888459491466,
	}
}

func g15() problem {
	return problem{
		Lower: repeat(3, 0), Upper: repeat(3, 10),
		Func: func(x []float64) float64 { return 1000 - x[0]*sum(x) - 2*sq(x[1]) - sq(x[2]) },
		Equalities: []function{
			func(x []float64) float64 { return dot(x, x) - 25 },
			func(x []float64) float64 { return 8*x[0] + 14*x[1] + 7*x[2] - 56 },
		},
		Minimum: 961.7150222899609,
	}
}
