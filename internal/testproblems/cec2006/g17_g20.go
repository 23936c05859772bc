package cec2006

import "github.com/ampo-go/ampo/internal/portable"

// g17 follows pagmo, whose objective applies the rates that x₁ and x₂ select to the values that the
// equalities require of them, and not to x₁ and x₂ themselves. At a feasible point those differ by
// up to 1e-4, which moves the objective by more than the tolerance.
func g17() problem {
	const angle, impedance = 1.48477, 131.078
	cos, sin := 0.90798*portable.Cos(1.47588), 0.90798*portable.Sin(1.47588)
	active := func(u, v, shift float64) float64 { return u * (u*cos - v*portable.Cos(angle+shift)) / impedance }
	reactive := func(u, v, shift float64) float64 { return u * (u*sin - v*portable.Sin(angle+shift)) / impedance }
	return problem{
		Lower: []float64{0, 0, 340, 340, -1000, 0}, Upper: []float64{400, 1000, 420, 420, 1000, 0.5236},
		Func: func(x []float64) float64 {
			rate1, rate2 := 30+from(300, x[0]), 28+from(100, x[1])+from(200, x[1])
			return rate1*(300+active(x[2], x[3], -x[5])) + rate2*active(x[3], x[2], x[5])
		},
		Equalities: []function{
			func(x []float64) float64 { return 300 + active(x[2], x[3], -x[5]) - x[0] },
			func(x []float64) float64 { return active(x[3], x[2], x[5]) - x[1] },
			func(x []float64) float64 { return reactive(x[3], x[2], x[5]) - x[4] },
			func(x []float64) float64 { return 200 + reactive(x[2], x[3], -x[5]) },
		},
		Minimum: 8853.539674806483,
	}
}

// from is 1 at and above the threshold, and 0 below it.
func from(threshold, v float64) float64 {
	if v >= threshold {
		return 1
	}
	return 0
}

func g18() problem {
	inDisc := func(u, v float64) float64 { return u*u + v*v - 1 }
	return problem{
		Lower: append(repeat(8, -10), 0), Upper: append(repeat(8, 10), 20),
		Func: func(x []float64) float64 {
			return (x[1]*x[2] - x[0]*x[3] + x[8]*(x[4]-x[2]) + x[5]*x[6] - x[4]*x[7]) / 2
		},
		Constraints: []function{
			func(x []float64) float64 { return inDisc(x[2], x[3]) },
			func(x []float64) float64 { return inDisc(0, x[8]) },
			func(x []float64) float64 { return inDisc(x[4], x[5]) },
			func(x []float64) float64 { return inDisc(x[0], x[1]-x[8]) },
			func(x []float64) float64 { return inDisc(x[0]-x[4], x[1]-x[5]) },
			func(x []float64) float64 { return inDisc(x[0]-x[6], x[1]-x[7]) },
			func(x []float64) float64 { return inDisc(x[2]-x[4], x[3]-x[5]) },
			func(x []float64) float64 { return inDisc(x[2]-x[6], x[3]-x[7]) },
			func(x []float64) float64 { return inDisc(x[6], x[7]-x[8]) },
			func(x []float64) float64 { return x[1]*x[2] - x[0]*x[3] },
			func(x []float64) float64 { return -x[2] * x[8] },
			func(x []float64) float64 { return x[4] * x[8] },
			func(x []float64) float64 { return x[5]*x[6] - x[4]*x[7] },
		},
		Minimum: -0.8660254037844387,
	}
}

func g19() problem {
	b := []float64{-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1}
	// Column j of the report's tables belongs to constraint j and to variable 10 + j.
	columns := []struct {
		a, c []float64
		d, e float64
	}{
		{[]float64{-16, 0, -3.5, 0, 0, 2, -1, -1, 1, 1}, []float64{30, -20, -10, 32, -10}, 4, -15},
		{[]float64{2, -2, 0, -2, -9, 0, -1, -2, 2, 1}, []float64{-20, 39, -6, -31, 32}, 8, -27},
		{[]float64{0, 0, 2, 0, -2, -4, -1, -3, 3, 1}, []float64{-10, -6, 10, -6, -10}, 10, -36},
		{[]float64{1, 0.4, 0, -4, 1, 0, -1, -2, 4, 1}, []float64{32, -31, -6, 39, -20}, 6, -18},
		{[]float64{0, 2, 0, -1, -2.8, 0, -1, -1, 5, 1}, []float64{-10, 32, -10, -20, 30}, 2, -12},
	}
	var g []function
	for j, k := range columns {
		g = append(g, func(x []float64) float64 { return dot(k.a, x) - 2*dot(k.c, x[10:]) - 3*k.d*sq(x[10+j]) - k.e })
	}
	return problem{
		Lower: repeat(15, 0), Upper: repeat(15, 10),
		Func: func(x []float64) float64 {
			f := -dot(b, x)
			for j, v := range x[10:] {
				f += v*dot(columns[j].c, x[10:]) + 2*columns[j].d*cube(v)
			}
			return f
		},
		Constraints: g,
		Minimum:     32.65559295024632,
	}
}

// g20's variables are two halves of twelve, which share the tables a and b.
func g20() problem {
	const k = 0.7302 * 530 * 14.7 / 40
	a := []float64{0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09}
	overB := reciprocals(44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097)
	overD := reciprocals(31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1)
	var g, h []function
	for j, e := range []float64{0.1, 0.3, 0.4, 0.3, 0.6, 0.3} {
		i := []int{0, 1, 2, 6, 7, 8}[j]
		g = append(g, func(x []float64) float64 { return (x[i] + x[12+i]) / (sum(x) + e) })
	}
	for i, c := range []float64{123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64} {
		h = append(h, func(x []float64) float64 {
			return overB[i] * (x[12+i]/dot(overB, x[12:]) - c/40*x[i]/dot(overB, x))
		})
	}
	return problem{
		Lower: repeat(24, 0), Upper: repeat(24, 10),
		Func:        func(x []float64) float64 { return dot(a, x) + dot(a, x[12:]) },
		Constraints: g,
		Equalities: append(h,
			func(x []float64) float64 { return sum(x) - 1 },
			func(x []float64) float64 { return dot(overD, x) + k*dot(overB, x[12:]) - 1.671 },
		),
		Minimum: 0.204979400285636,
	}
}

func reciprocals(values ...float64) []float64 {
	for i, v := range values {
		values[i] = 1 / v
	}
	return values
}
