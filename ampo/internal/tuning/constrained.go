package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ampo-go/ampo/ampo"
)

type function = func(x []float64) float64

// constrained judges a result by its relative error; an infeasible one counts as 1.
func constrained(name string, best float64, p ampo.Problem) family {
	return family{name, func(*rand.Rand) task {
		return task{Problem: p, gap: func(r ampo.Result) float64 {
			if !r.Feasible {
				return 1
			}
			return min((r.F-best)/math.Abs(best), 1)
		}}
	}}
}

func sq(v float64) float64 { return v * v }

func sumOfSquares(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

func product(x []float64) float64 {
	p := 1.0
	for _, v := range x {
		p *= v
	}
	return p
}

// withConstraints are problems of CEC 2006 (Liang et al.) that the tests do not use.
var withConstraints = []family{
	constrained("g03", -1.00050010001, ampo.Problem{
		Lower: make([]float64, 10), Upper: slices.Repeat([]float64{1}, 10),
		Func:       func(x []float64) float64 { return -1e5 * product(x) },
		Equalities: []function{func(x []float64) float64 { return sumOfSquares(x) - 1 }},
	}),
	constrained("g05", 5126.4967140071, ampo.Problem{
		Lower: []float64{0, 0, -0.55, -0.55}, Upper: []float64{1200, 1200, 0.55, 0.55},
		Func:        func(x []float64) float64 { return 3*x[0] + 1e-6*sq(x[0])*x[0] + 2*x[1] + 2e-6/3*sq(x[1])*x[1] },
		Constraints: []function{func(x []float64) float64 { return math.Abs(x[2]-x[3]) - 0.55 }},
		Equalities: []function{
			func(x []float64) float64 { return 1000*(math.Sin(-x[2]-0.25)+math.Sin(-x[3]-0.25)) + 894.8 - x[0] },
			func(x []float64) float64 { return 1000*(math.Sin(x[2]-0.25)+math.Sin(x[2]-x[3]-0.25)) + 894.8 - x[1] },
			func(x []float64) float64 { return 1000*(math.Sin(x[3]-0.25)+math.Sin(x[3]-x[2]-0.25)) + 1294.8 },
		},
	}),
	constrained("g06", -6961.81387558015, ampo.Problem{
		Lower: []float64{13, 0}, Upper: []float64{100, 100},
		Func: func(x []float64) float64 { return sq(x[0]-10)*(x[0]-10) + sq(x[1]-20)*(x[1]-20) },
		Constraints: []function{
			func(x []float64) float64 { return 100 - sq(x[0]-5) - sq(x[1]-5) },
			func(x []float64) float64 { return sq(x[0]-6) + sq(x[1]-5) - 82.81 },
		},
	}),
	constrained("g07", 24.30620906818, ampo.Problem{
		Lower: slices.Repeat([]float64{-10}, 10), Upper: slices.Repeat([]float64{10}, 10),
		Func: func(x []float64) float64 {
			return sq(x[0]) + sq(x[1]) + x[0]*x[1] - 14*x[0] - 16*x[1] + sq(x[2]-10) + 4*sq(x[3]-5) + sq(x[4]-3) +
				2*sq(x[5]-1) + 5*sq(x[6]) + 7*sq(x[7]-11) + 2*sq(x[8]-10) + sq(x[9]-7) + 45
		},
		Constraints: []function{
			func(x []float64) float64 { return 4*x[0] + 5*x[1] - 3*x[6] + 9*x[7] - 105 },
			func(x []float64) float64 { return 10*x[0] - 8*x[1] - 17*x[6] + 2*x[7] },
			func(x []float64) float64 { return -8*x[0] + 2*x[1] + 5*x[8] - 2*x[9] - 12 },
			func(x []float64) float64 { return 3*sq(x[0]-2) + 4*sq(x[1]-3) + 2*sq(x[2]) - 7*x[3] - 120 },
			func(x []float64) float64 { return 5*sq(x[0]) + 8*x[1] + sq(x[2]-6) - 2*x[3] - 40 },
			func(x []float64) float64 { return sq(x[0]) + 2*sq(x[1]-2) - 2*x[0]*x[1] + 14*x[4] - 6*x[5] },
			func(x []float64) float64 { return sq(x[0]-8)/2 + 2*sq(x[1]-4) + 3*sq(x[4]) - x[5] - 30 },
			func(x []float64) float64 { return -3*x[0] + 6*x[1] + 12*sq(x[8]-8) - 7*x[9] },
		},
	}),
	constrained("g10", 7049.24802052867, ampo.Problem{
		Lower: []float64{100, 1000, 1000, 10, 10, 10, 10, 10}, Upper: []float64{1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000},
		Func: func(x []float64) float64 { return x[0] + x[1] + x[2] },
		Constraints: []function{
			func(x []float64) float64 { return 0.0025*(x[3]+x[5]) - 1 },
			func(x []float64) float64 { return 0.0025*(x[4]+x[6]-x[3]) - 1 },
			func(x []float64) float64 { return 0.01*(x[7]-x[4]) - 1 },
			func(x []float64) float64 { return -x[0]*x[5] + 833.33252*x[3] + 100*x[0] - 83333.333 },
			func(x []float64) float64 { return -x[1]*x[6] + 1250*x[4] + x[1]*x[3] - 1250*x[3] },
			func(x []float64) float64 { return -x[2]*x[7] + 1250000 + x[2]*x[4] - 2500*x[4] },
		},
	}),
	constrained("g13", 0.053941514041898, ampo.Problem{
		Lower: []float64{-2.3, -2.3, -3.2, -3.2, -3.2}, Upper: []float64{2.3, 2.3, 3.2, 3.2, 3.2},
		Func: func(x []float64) float64 { return math.Exp(product(x)) },
		Equalities: []function{
			func(x []float64) float64 { return sumOfSquares(x) - 10 },
			func(x []float64) float64 { return x[1]*x[2] - 5*x[3]*x[4] },
			func(x []float64) float64 { return sq(x[0])*x[0] + sq(x[1])*x[1] + 1 },
		},
	}),
}
