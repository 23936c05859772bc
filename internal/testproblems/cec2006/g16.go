package cec2006

// plant holds g16's intermediate quantities. y is numbered from 1, as in the report.
type plant struct {
	y   [18]float64
	c12 float64
}

// compute fills in at least y₁ to y[last]. It stops early because each of the 38 constraints calls it.
func (p *plant) compute(x []float64, last int) {
	y := &p.y
	y[1] = x[1] + x[2] + 41.6
	y[2] = 12 + 12.5/(0.024*x[3]-4.62)
	if last <= 2 {
		return
	}
	y[3] = x[0] * (0.0003535*x[0] + 0.5311 + 0.08705*y[2]) / (78 + x[0]*(0.052+0.002377*y[2]))
	y[4] = 19 * y[3]
	rest := x[0] - y[3]
	c4 := rest*(0.04782+0.1956*rest/x[1]) + 0.6376*y[4] + 1.594*y[3]
	y[5] = (rest - y[4]) * (0.95 - c4/(100*x[1]))
	y[6] = rest - y[4] - y[5]
	if last <= 6 {
		return
	}
	c8 := 0.995 * (y[4] + y[5])
	y[7], y[8] = c8/y[1], c8/3798
	y[9] = 0.321*y[1] + 96.82/(y[7]*(1-0.0663/y[8])-0.3153)
	y[10] = 2.29*y[3] + 1.258*y[4] + 1.29*y[5] + 1.71*y[6]
	y[11] = 1.71*x[0] + 0.58*y[3] - 0.452*y[4]
	if last <= 11 {
		return
	}
	p.c12 = 0.995*y[10] + 1998
	y[12] = x[0] * (12.3/752.3 + 1.75*0.995*y[2]/p.c12)
	y[13] = p.c12 - 1.75*y[2]
	y[14] = 3623 + 64.4*x[1] + 58.4*x[2] + 146312/(y[9]+x[4])
	y[15] = y[13] / (0.995*y[10] + 60.8*x[1] + 48*x[3] - 0.1121*y[14] - 5095)
	y[16] = 148000 + 40*y[13] - y[15]*(331000+61*y[13])
	y[17] = 14130000 - 1328*y[10] - 531*y[11] + (2324*y[10]-28740000*y[2])/p.c12
}

func plantAt(x []float64, last int) (p plant) {
	p.compute(x, last)
	return p
}

func g16() problem {
	g := []function{
		func(x []float64) float64 {
			p := plantAt(x, 5)
			return 0.28/0.72*p.y[5] - p.y[4]
		},
		func(x []float64) float64 { return x[2] - 1.5*x[1] },
		func(x []float64) float64 {
			p := plantAt(x, 12)
			return 3496*p.y[2]/p.c12 - 21
		},
		func(x []float64) float64 {
			p := plantAt(x, 9)
			return 110.6 + p.y[1] - 62212/(p.y[9]+x[4])
		},
	}
	// The ranges of y₁ to y₁₇.
	for i, limits := range [][2]float64{
		{213.1, 405.23}, {17.505, 1053.6667}, {11.275, 35.03}, {214.228, 665.585}, {7.458, 584.463},
		{0.961, 265.916}, {1.612, 7.046}, {0.146, 0.222}, {107.99, 273.366}, {922.693, 1286.105},
		{926.832, 1444.046}, {18.766, 537.141}, {1072.163, 3247.039}, {8961.448, 26844.086},
		{0.063, 0.386}, {71084.33, 140000}, {2802713, 12146108},
	} {
		atMost, atLeast := between(limits[0], func(x []float64) float64 { return plantAt(x, i+1).y[i+1] }, limits[1])
		g = append(g, atLeast, atMost)
	}
	return problem{
		Lower: []float64{704.4148, 68.6, 0, 193, 25}, Upper: []float64{906.3855, 288.88, 134.75, 287.0966, 84.1988},
		Func: func(x []float64) float64 {
			p := plantAt(x, 17)
			y := &p.y
			c15, c16 := y[13]*(1/y[15]-1/0.52), 1.104-0.72*y[15]
			return 0.1365 + 37.48*y[2]/p.c12 + 4.324e-3*y[5] + 0.0321*y[12] + 2.358e-5*y[13] + 1.17e-4*y[14] +
				1.502e-6*y[16] - 5.843e-7*y[17] + 1e-4*c15/c16
		},
		Constraints: g,
		Minimum:     -1.9051552585347862,
	}
}
