package ampo_test

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo"
)

type constraint = func(x []float64) float64

// design is a constrained problem from the literature, with its best known value.
type design struct {
	ampo.Problem
	best float64
}

func square(v float64) float64 { return v * v }

var designs = map[string]design{
	"tension spring": {ampo.Problem{
		Lower: []float64{0.05, 0.25, 2}, Upper: []float64{2, 1.3, 15},
		Func: func(x []float64) float64 { return (x[2] + 2) * x[1] * square(x[0]) },
		Constraints: []constraint{
			func(x []float64) float64 { return 1 - square(x[1])*x[1]*x[2]/(71785*square(square(x[0]))) },
			func(x []float64) float64 {
				return (4*square(x[1])-x[0]*x[1])/(12566*square(x[0])*x[0]*(x[1]-x[0])) + 1/(5108*square(x[0])) - 1
			},
			func(x []float64) float64 { return 1 - 140.45*x[0]/(square(x[1])*x[2]) },
			func(x []float64) float64 { return (x[0]+x[1])/1.5 - 1 },
		},
	}, 0.012665233},

	"welded beam": {ampo.Problem{
		Lower: []float64{0.1, 0.1, 0.1, 0.1}, Upper: []float64{2, 10, 10, 2},
		Func: func(x []float64) float64 { return 1.10471*square(x[0])*x[1] + 0.04811*x[2]*x[3]*(14+x[1]) },
		Constraints: []constraint{
			func(x []float64) float64 {
				reach := square(x[0]+x[2]) / 4
				radius, inertia := math.Sqrt(square(x[1])/4+reach), 2*math.Sqrt2*x[0]*x[1]*(square(x[1])/12+reach)
				direct, torsion := 6000/(math.Sqrt2*x[0]*x[1]), 6000*(14+x[1]/2)*radius/inertia
				return math.Sqrt(square(direct)+direct*torsion*x[1]/radius+square(torsion)) - 13600
			},
			func(x []float64) float64 { return 6*6000*14/(x[3]*square(x[2])) - 30000 },
			func(x []float64) float64 { return x[0] - x[3] },
			func(x []float64) float64 { return 0.10471*square(x[0]) + 0.04811*x[2]*x[3]*(14+x[1]) - 5 },
			func(x []float64) float64 { return 0.125 - x[0] },
			func(x []float64) float64 { return 4*6000*14*14*14/(30e6*square(x[2])*x[2]*x[3]) - 0.25 },
			func(x []float64) float64 {
				return 6000 - 4.013*30e6*x[2]*square(x[3])*x[3]/6/(14*14)*(1-x[2]/28*math.Sqrt(30e6/(4*12e6)))
			},
		},
	}, 1.7248523},

	// The two thicknesses count sixteenths of an inch.
	"pressure vessel": {ampo.Problem{
		Lower: []float64{1, 1, 10, 10}, Upper: []float64{99, 99, 200, 200}, Integer: []bool{true, true, false, false},
		Func: func(x []float64) float64 {
			shell, head := x[0]/16, x[1]/16
			return 0.6224*shell*x[2]*x[3] + 1.7781*head*square(x[2]) + 3.1661*square(shell)*x[3] + 19.84*square(shell)*x[2]
		},
		Constraints: []constraint{
			func(x []float64) float64 { return 0.0193*x[2] - x[0]/16 },
			func(x []float64) float64 { return 0.00954*x[2] - x[1]/16 },
			func(x []float64) float64 { return 1296000 - math.Pi*square(x[2])*(x[3]+4*x[2]/3) },
		},
	}, 6059.7143},

	"g01": {ampo.Problem{
		Lower: make([]float64, 13), Upper: []float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 100, 100, 100, 1},
		Func: func(x []float64) (sum float64) {
			for _, v := range x[:4] {
				sum += 5 * v * (1 - v)
			}
			for _, v := range x[4:] {
				sum -= v
			}
			return sum
		},
		Constraints: g01Constraints(),
	}, -15},

	"g11": {ampo.Problem{
		Lower: []float64{-1, -1}, Upper: []float64{1, 1},
		Func:       func(x []float64) float64 { return square(x[0]) + square(x[1]-1) },
		Equalities: []constraint{func(x []float64) float64 { return x[1] - square(x[0]) }},
	}, 0.7499},
}

func g01Constraints() (all []constraint) {
	for i := range 3 {
		k := (i + 1) % 3
		all = slices.Concat(all, []constraint{
			func(x []float64) float64 { return 2*x[i] + 2*x[k] + x[9+i] + x[9+k] - 10 },
			func(x []float64) float64 { return x[9+i] - 8*x[i] },
			func(x []float64) float64 { return x[9+i] - 2*x[3+2*i] - x[4+2*i] },
		})
	}
	return all
}
