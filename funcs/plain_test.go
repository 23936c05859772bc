package funcs

import "math"

// These are the published formulas, a point at a time with package math. They
// check the batch evaluators, and are what those are timed against.

type plainFunc func(x []float64) float64

var plainClassic = map[formula]plainFunc{
	bartelsConn: func(v []float64) float64 {
		x, y := v[0], v[1]
		return math.Abs(x*x+y*y+x*y) + math.Abs(math.Sin(x)) + math.Abs(math.Cos(y))
	},
	bird: func(v []float64) float64 {
		sin, cos := math.Sin(v[0]), math.Cos(v[1])
		return sin*math.Exp(square(1-cos)) + cos*math.Exp(square(1-sin)) + square(v[0]-v[1])
	},
	easom: func(v []float64) float64 {
		return -math.Cos(v[0]) * math.Cos(v[1]) * math.Exp(-square(v[0]-math.Pi)-square(v[1]-math.Pi))
	},
	eggCrate: func(v []float64) float64 {
		return plainSphere(v) + 25*(square(math.Sin(v[0]))+square(math.Sin(v[1])))
	},
	himmelblau: func(v []float64) float64 { return square(v[0]*v[0]+v[1]-11) + square(v[0]+v[1]*v[1]-7) },
	sphere:     plainSphere,
	schwefel12: func(x []float64) (sum float64) {
		prefix := 0.0
		for _, v := range x {
			prefix += v
			sum += prefix * prefix
		}
		return sum
	},
	schwefel220: func(x []float64) (sum float64) {
		for _, v := range x {
			sum += math.Abs(v)
		}
		return sum
	},
	schwefel221: func(x []float64) (largest float64) {
		for _, v := range x {
			largest = max(largest, math.Abs(v))
		}
		return largest
	},
	schwefel222: func(x []float64) float64 {
		sum, product := 0.0, 1.0
		for _, v := range x {
			sum, product = sum+math.Abs(v), product*math.Abs(v)
		}
		return sum + product
	},
	ackley: func(x []float64) float64 { return plainAckley(x, 0.02) },
	alpine1: func(x []float64) (sum float64) {
		for _, v := range x {
			sum += math.Abs(v*math.Sin(v) + 0.1*v)
		}
		return sum
	},
	csendes: func(x []float64) (sum float64) {
		for _, v := range x {
			if v != 0 {
				sum += square(v*v*v) * (2 + math.Sin(1/v))
			}
		}
		return sum
	},
	griewank: plainGriewank,
	quartic: func(x []float64) (sum float64) {
		for i, v := range x {
			sum += float64(i+1) * square(v*v)
		}
		return sum
	},
	rastrigin: plainRastrigin,
	salomon: func(x []float64) float64 {
		r := math.Sqrt(plainSphere(x))
		return 1 - math.Cos(2*math.Pi*r) + 0.1*r
	},
}

func plainSphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += v * v
	}
	return sum
}

func plainAckley(x []float64, decay float64) float64 {
	n, cosines := float64(len(x)), 0.0
	for _, v := range x {
		cosines += math.Cos(2 * math.Pi * v)
	}
	return -20*math.Exp(-decay*math.Sqrt(plainSphere(x)/n)) - math.Exp(cosines/n) + 20 + math.E
}

func plainGriewank(x []float64) float64 {
	product := 1.0
	for i, v := range x {
		product *= math.Cos(v / math.Sqrt(float64(i+1)))
	}
	return 1 + plainSphere(x)/4000 - product
}

func plainRastrigin(x []float64) float64 {
	sum := 10 * float64(len(x))
	for _, v := range x {
		sum += v*v - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func plainValley(a, b float64) float64 { return 100*square(a*a-b) + square(a-1) }

func plainWave(t float64) (sum float64) {
	height, frequency := 1.0, 2*math.Pi
	for range 21 {
		sum += height * math.Cos(frequency*(t+0.5))
		height, frequency = height/2, frequency*3
	}
	return sum
}

// plainBasic returns a basic function of n variables, with its constants worked out beforehand.
func plainBasic(b basic, n int) plainFunc {
	size := float64(n)
	switch b {
	case elliptic:
		weights := make([]float64, n)
		for i := range weights {
			weights[i] = math.Pow(10, 6*float64(i)/max(size-1, 1))
		}
		return func(z []float64) (sum float64) {
			for i, v := range z {
				sum += weights[i] * v * v
			}
			return sum
		}
	case bentCigar:
		return func(z []float64) float64 { return z[0]*z[0] + 1e6*plainSphere(z[1:]) }
	case discus:
		return func(z []float64) float64 { return 1e6*z[0]*z[0] + plainSphere(z[1:]) }
	case rosenbrock:
		return func(z []float64) (sum float64) {
			for i := range n - 1 {
				sum += plainValley(z[i]+1, z[i+1]+1)
			}
			return sum
		}
	case cecAckley:
		return func(z []float64) float64 { return plainAckley(z, 0.2) }
	case weierstrass:
		atZero := plainWave(0)
		return func(z []float64) (sum float64) {
			for _, v := range z {
				sum += plainWave(v) - atZero
			}
			return sum
		}
	case cecGriewank:
		return plainGriewank
	case cecRastrigin:
		return plainRastrigin
	case schwefel:
		return plainSchwefel
	case katsuura:
		power := 10 / math.Pow(size, 1.2)
		return func(z []float64) float64 { return 10 / (size * size) * (plainKatsuuraProduct(z, power) - 1) }
	case happyCat, hgBat:
		return func(z []float64) float64 {
			var q, t float64
			for _, v := range z {
				q, t = q+square(v-1), t+(v-1)
			}
			if b == happyCat {
				return math.Sqrt(math.Sqrt(math.Abs(q-size))) + (q/2+t)/size + 0.5
			}
			return math.Sqrt(math.Abs(square(q)-square(t))) + (q/2+t)/size + 0.5
		}
	case griewankRosenbrock:
		return func(z []float64) (sum float64) {
			previous := z[n-1]
			for _, v := range z {
				r := plainValley(previous+1, v+1)
				sum, previous = sum+r*r/4000-math.Cos(r)+1, v
			}
			return sum
		}
	default:
		return func(z []float64) (sum float64) {
			previous := z[n-1]
			for _, v := range z {
				q := previous*previous + v*v
				sum, previous = sum+0.5+(square(math.Sin(math.Sqrt(q)))-0.5)/square(1+0.001*q), v
			}
			return sum
		}
	}
}

func plainSchwefel(z []float64) float64 {
	n := float64(len(z))
	sum := 418.9828872724338 * n
	for _, v := range z {
		u := v + 420.9687462275036
		if size := math.Abs(u); size <= 500 {
			sum -= u * math.Sin(math.Sqrt(size))
		} else {
			m := 500 - math.Mod(size, 500)
			sum -= math.Copysign(m, u)*math.Sin(math.Sqrt(m)) - square(size-500)/(10000*n)
		}
	}
	return sum
}

func plainKatsuuraProduct(z []float64, power float64) float64 {
	product := 1.0
	for i, v := range z {
		sum, scale := 0.0, 2.0
		for range 32 {
			sum += math.Abs(scale*v-math.RoundToEven(scale*v)) / scale
			scale *= 2
		}
		product *= math.Pow(1+float64(i+1)*sum, power)
	}
	return product
}

// plainRecipe rotates with a dense matrix, as the report defines it.
func plainRecipe(r recipe, p placement) plainFunc {
	dim := len(p.shift)
	matrix := make([][]float64, dim)
	for i, row := range p.matrix {
		matrix[i] = make([]float64, dim)
		for j, input := range row.Inputs {
			matrix[i][input] = row.Factors[j]
		}
	}
	sizes := r.partSizes(dim)
	var parts []plainFunc
	for i, size := range sizes {
		parts = append(parts, plainBasic(r.shares[i].basic, size))
	}
	y, z := make([]float64, dim), make([]float64, dim)
	rotate := func() {
		for i, row := range matrix {
			sum := 0.0
			for j, v := range y[:len(row)] {
				sum += row[j] * v
			}
			z[i] = sum
		}
	}
	shift := func(x []float64, scale float64) {
		for j, v := range x {
			y[j] = (v - p.shift[j]) * scale
		}
	}
	if !r.isHybrid() {
		return func(x []float64) float64 {
			shift(x, r.shares[0].basic.scale())
			if r.unrotated {
				return parts[0](y)
			}
			rotate()
			return parts[0](z)
		}
	}
	return func(x []float64) (sum float64) {
		shift(x, 1)
		rotate()
		start := 0
		for i, size := range sizes {
			scale := r.shares[i].basic.scale()
			for j, variable := range p.shuffle[start:][:size] {
				y[j] = z[variable] * scale
			}
			sum, start = sum+parts[i](y[:size]), start+size
		}
		return sum
	}
}

func plainCEC(number int, placements []placement) plainFunc {
	ingredients, bias := cecDefinitions[number].ingredients, 100*float64(number)
	var components []plainFunc
	for i, in := range ingredients {
		components = append(components, plainRecipe(in.recipe, placements[i]))
	}
	if len(components) == 1 {
		return func(x []float64) float64 { return components[0](x) + bias }
	}
	weights := make([]float64, len(components))
	return func(x []float64) float64 {
		total, mean := 0.0, 0.0
		for i, in := range ingredients {
			d := 0.0
			for j, v := range x {
				d += square(v - placements[i].shift[j])
			}
			weights[i] = 1e99
			if d != 0 {
				weights[i] = math.Exp(-d/(2*float64(len(x))*square(in.spread))) / math.Sqrt(d)
			}
			total += weights[i]
		}
		for i, in := range ingredients {
			share := 1 / float64(len(weights))
			if total != 0 {
				share = weights[i] / total
			}
			mean += share * (in.height*components[i](x) + 100*float64(i))
		}
		return mean + bias
	}
}

// plainFor matches New(id, Options{Dim: dim}), without F15's noise.
func plainFor(e entry, dim int) plainFunc {
	if e.CEC == 0 {
		return plainClassic[e.formula]
	}
	return plainCEC(e.CEC, generate(e.CEC, dim, 0))
}
