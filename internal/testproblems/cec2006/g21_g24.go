package cec2006

import "github.com/ampo-go/ampo/internal/portable"

// sizeCost is the six-tenths rule by which g21 and g22 price their equipment.
func sizeCost(sizes []float64) (total float64) {
	for _, v := range sizes {
		total += portable.Pow(v, 0.6)
	}
	return total
}

func g21() problem {
	return problem{
		Lower: []float64{0, 0, 0, 100, 6.3, 5.9, 4.5}, Upper: []float64{1000, 40, 40, 300, 6.7, 6.4, 6.25},
		Func: first,
		Constraints: []function{
			func(x []float64) float64 { return 35*sizeCost(x[1:3]) - x[0] },
		},
		Equalities: []function{
			func(x []float64) float64 { return (x[3] - 300) * (x[2] - 25*(x[4]-x[5])) },
			func(x []float64) float64 { return (100 - x[3]) * (x[1] + 25*x[6] - 155.365) },
			func(x []float64) float64 { return portable.Log(900-x[3]) - x[4] },
			func(x []float64) float64 { return portable.Log(300+x[3]) - x[5] },
			func(x []float64) float64 { return portable.Log(700-2*x[3]) - x[6] },
		},
		Minimum: 193.72451007003497,
	}
}

func g22() problem {
	return problem{
		Lower: []float64{
			0, 0, 0, 0, 0, 0, 0, 100, 100, 100.01, 100, 100,
			0, 0, 0, 0.01, 0.01, -4.7, -4.7, -4.7, -4.7, -4.7,
		},
		Upper: []float64{
			2e4, 1e6, 1e6, 1e6, 4e7, 4e7, 4e7, 299.99, 399.99, 300, 400, 600,
			500, 500, 500, 300, 400, 6.25, 6.25, 6.25, 6.25, 6.25,
		},
		Func: first,
		Constraints: []function{
			func(x []float64) float64 { return sizeCost(x[1:4]) - x[0] },
		},
		Equalities: []function{
			func(x []float64) float64 { return x[4] + 1e5*(100-x[7]) },
			func(x []float64) float64 { return x[5] + 1e5*(x[7]-x[8]) },
			func(x []float64) float64 { return x[6] + 1e5*(x[8]-500) },
			func(x []float64) float64 { return x[4] + 1e5*(x[9]-330) },
			func(x []float64) float64 { return x[5] + 1e5*(x[10]-440) },
			func(x []float64) float64 { return x[6] + 1e5*(x[11]-660) },
			func(x []float64) float64 { return x[4] - 120*x[1]*x[12] },
			func(x []float64) float64 { return x[5] - 80*x[2]*x[13] },
			func(x []float64) float64 { return x[6] - 40*x[3]*x[14] },
			func(x []float64) float64 { return x[7] - x[10] + x[15] },
			func(x []float64) float64 { return x[8] - x[11] + x[16] },
			func(x []float64) float64 { return portable.Log(x[9]-100) - x[17] },
			func(x []float64) float64 { return portable.Log(300-x[7]) - x[18] },
			func(x []float64) float64 { return portable.Log(x[15]) - x[19] },
			func(x []float64) float64 { return portable.Log(400-x[8]) - x[20] },
			func(x []float64) float64 { return portable.Log(x[16]) - x[21] },
			func(x []float64) float64 { return x[12]*(x[17]-x[18]) - x[7] - x[9] + 400 },
			func(x []float64) float64 { return x[13]*(x[19]-x[20]) + x[7] - x[8] - x[10] + 400 },
			func(x []float64) float64 { return x[14]*(x[21]-4.60517) + x[8] - x[11] + 100 },
		},
		Minimum: 236.43097550400105,
	}
}

func g23() problem {
	return problem{
		Lower: append(repeat(8, 0), 0.01), Upper: []float64{300, 300, 100, 200, 100, 300, 100, 200, 0.03},
		Func: func(x []float64) float64 { return 6*x[0] + 16*x[1] + 10*(x[5]+x[6]) - 9*x[4] - 15*x[7] },
		Constraints: []function{
			func(x []float64) float64 { return x[8]*x[2] + 0.02*x[5] - 0.025*x[4] },
			func(x []float64) float64 { return x[8]*x[3] + 0.02*x[6] - 0.015*x[7] },
		},
		Equalities: []function{
			func(x []float64) float64 { return x[0] + x[1] - x[2] - x[3] },
			func(x []float64) float64 { return 0.03*x[0] + 0.01*x[1] - x[8]*(x[2]+x[3]) },
			func(x []float64) float64 { return x[2] + x[5] - x[4] },
			func(x []float64) float64 { return x[3] + x[6] - x[7] },
		},
		Minimum: -400.0550999999997,
	}
}

func g24() problem {
	return problem{
		Lower: repeat(2, 0), Upper: []float64{3, 4},
		Func: func(x []float64) float64 { return -sum(x) },
		Constraints: []function{
			func(x []float64) float64 { return x[1] - 2*sq(x[0]*(x[0]-2)) - 2 },
			func(x []float64) float64 { return x[1] - 4*sq((x[0]-1)*(x[0]-3)) },
		},
		Minimum: -5.50801327159536,
	}
}
