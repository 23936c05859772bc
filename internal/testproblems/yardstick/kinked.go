package yardstick

import "math"

// kinked returns functions with no gradient at the minimum, or with plateaus.
func kinked(seed uint64) []entry {
	return []entry{
		// Charalambous and Bandler.
		{problem: problem{Name: "cb2", Lower: all(2, -20), Upper: all(2, 20), Start: vector{2, 2}, Minimum: 1.9522245,
			Func: func(x vector) float64 {
				return max(sq(x[0])+sq(sq(x[1])), sq(2-x[0])+sq(2-x[1]), 2*math.Exp(x[1]-x[0]))
			}}},
		landscape{name: "largest-deviation", dim: 4, reach: 10, place: nearCorner, shape: largestDeviation}.build(seed),
		landscape{name: "absolute-deviations", dim: 6, reach: 1000, place: nearOrigin, shape: absoluteDeviations}.build(seed),
		{problem: maxquad()},
		landscape{name: "sharp-ridge", dim: 5, reach: 5, shape: sharpRidge}.build(seed),
		landscape{name: "creased-valley", dim: 3, reach: 5, shape: creasedValley}.build(seed),
		landscape{name: "stairs", dim: 8, reach: 20, shape: stairs}.build(seed),
		// Haarala, Miettinen and Mäkelä.
		{problem{Name: "chained-lq-12", Lower: all(12, -10), Upper: all(12, 10), Minimum: -11 * math.Sqrt2,
			Func: func(x vector) float64 {
				return sum(len(x)-1, func(i int) float64 { return max(0, sphere(x[i:i+2])-1) - x[i] - x[i+1] })
			}}, all(12, 1/math.Sqrt2)},
	}
}

func largestDeviation(z vector) (f float64) {
	for i, v := range z {
		f = max(f, float64(i+1)*math.Abs(v))
	}
	return f
}

func absoluteDeviations(z vector) float64 {
	return sum(len(z), func(i int) float64 { return float64(i+1) * math.Abs(z[i]) })
}

func sharpRidge(z vector) float64 { return sq(z[0]) + 100*math.Sqrt(sphere(z[1:])) }

// creasedValley is Rosenbrock's valley with a sharp floor.
func creasedValley(z vector) float64 {
	return sum(len(z)-1, func(i int) float64 { return 8*math.Abs(z[i+1]+1-sq(z[i]+1)) + sq(z[i]) })
}

// stairs is flat almost everywhere.
func stairs(z vector) float64 {
	return sum(len(z), func(i int) float64 { return float64(i+1) * sq(math.Round(2*z[i])) })
}

// maxquad is Lemaréchal's largest of five quadratics.
func maxquad() problem {
	const n = 10
	var matrices [5][n][n]float64
	var slopes [5][n]float64
	for piece := range matrices {
		a, k := &matrices[piece], float64(piece+1)
		for row := range n {
			i := float64(row + 1)
			slopes[piece][row] = math.Exp(i/k) * math.Sin(i*k)
			a[row][row] = i / n * math.Abs(math.Sin(k))
			for column := range n {
				if j := float64(column + 1); column != row {
					a[row][column] = math.Exp(min(i, j)/max(i, j)) * math.Cos(i*j) * math.Sin(k)
					a[row][row] += math.Abs(a[row][column])
				}
			}
		}
	}
	return problem{Name: "maxquad", Lower: all(n, -2), Upper: all(n, 5), Start: all(n, 1), Minimum: -0.8414083,
		Func: func(x vector) float64 {
			f := math.Inf(-1)
			for k := range matrices {
				f = max(f, sum(n, func(i int) float64 { return x[i] * (dot(matrices[k][i][:], x) - slopes[k][i]) }))
			}
			return f
		}}
}
