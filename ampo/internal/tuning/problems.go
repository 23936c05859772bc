package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ampo-go/ampo/ampo"
)

// task is one instance of a problem.
type task struct {
	ampo.Problem
	// gap is the error of a result.
	gap     func(r ampo.Result) float64
	optimum []float64
}

// family makes a new instance for each run.
type family struct {
	name string
	make func(random *rand.Rand) task
}

func inCube(dim int, reach, minimum float64, f func(x []float64) float64) task {
	p := ampo.Problem{Lower: slices.Repeat([]float64{-reach}, dim), Upper: slices.Repeat([]float64{reach}, dim), Func: f}
	return task{Problem: p, gap: func(r ampo.Result) float64 { return r.F - minimum }}
}

// placed moves a function's minimum to a random point within ±4, and turns it if asked.
func placed(name string, dim int, turned bool, f func(z []float64) float64) family {
	return family{name, func(random *rand.Rand) task {
		optimum, z, gaussian := make([]float64, dim), make([]float64, dim), mat.NewDense(dim, dim, nil)
		for i := range dim {
			optimum[i] = 8*random.Float64() - 4
			for j := range dim {
				gaussian.Set(i, j, random.NormFloat64())
			}
		}
		var qr mat.QR
		var rotation mat.Dense
		qr.Factorize(gaussian)
		qr.QTo(&rotation)
		t := inCube(dim, 5, 0, func(x []float64) float64 {
			floats.Sub(x, optimum)
			if !turned {
				return f(x)
			}
			for i := range z {
				z[i] = floats.Dot(rotation.RawRowView(i), x)
			}
			return f(z)
		})
		t.optimum = optimum
		return t
	}}
}

func ellipsoid(condition float64) func([]float64) float64 {
	return func(z []float64) (sum float64) {
		growth := math.Pow(condition, 1/float64(len(z)-1))
		for _, v := range z {
			sum = sum*growth + v*v
		}
		return sum
	}
}

func rosenbrock(z []float64) (sum float64) {
	for i, v := range z[1:] {
		valley := z[i]*z[i] + 2*z[i] - v
		sum += 100*valley*valley + z[i]*z[i]
	}
	return sum
}

func rastrigin(z []float64) (sum float64) {
	for _, v := range z {
		sum += v*v + 10 - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func sharpRidge(z []float64) float64 { return z[0]*z[0] + 100*floats.Norm(z[1:], 2) }

// walled moves every third lower bound up to the minimum, and tilts the function against it.
func walled(f family) family {
	return family{f.name, func(random *rand.Rand) task {
		t := f.make(random)
		inner := t.Func
		for j := 0; j < len(t.Lower); j += 3 {
			t.Lower[j] = t.optimum[j]
		}
		t.Func = func(x []float64) (tilt float64) {
			for j := 0; j < len(x); j += 3 {
				tilt += 10 * (x[j] - t.Lower[j])
			}
			return tilt + inner(x)
		}
		return t
	}}
}

// noisy adds noise of 1% of the value and a floor, and judges the result without it.
func noisy(f family) family {
	return family{f.name, func(random *rand.Rand) task {
		t := f.make(random)
		clean := t.Func
		t.Func = func(x []float64) float64 { v := clean(x); return v + (0.01*v+0.01)*random.NormFloat64() }
		t.gap = func(r ampo.Result) float64 { return clean(r.X) }
		return t
	}}
}

// lennardJones is a cluster of atoms; the minima are Wales and Doye's.
func lennardJones(name string, atoms int, minimum float64) family {
	return family{name, func(*rand.Rand) task {
		return inCube(3*atoms, 2, minimum, func(x []float64) (energy float64) {
			for a := 0; a < len(x); a += 3 {
				for b := 0; b < a; b += 3 {
					dx, dy, dz := x[a]-x[b], x[a+1]-x[b+1], x[a+2]-x[b+2]
					r2 := dx*dx + dy*dy + dz*dz
					inverse6 := 1 / (r2 * r2 * r2)
					energy += 4 * inverse6 * (inverse6 - 1)
				}
			}
			return energy
		})
	}}
}

// fit recovers the parameters of a sum of terms from 32 exact samples on [0, 1).
func fit(name string, terms int, lower, upper []float64, term func(p []float64, t float64) float64) family {
	return family{name, func(random *rand.Rand) task {
		p := ampo.Problem{Lower: slices.Repeat(lower, terms), Upper: slices.Repeat(upper, terms)}
		model := func(x []float64, sample int) (sum float64) {
			for parameters := range slices.Chunk(x, len(lower)) {
				sum += term(parameters, float64(sample)/32)
			}
			return sum
		}
		truth, samples := make([]float64, len(p.Lower)), make([]float64, 32)
		for j := range truth {
			truth[j] = p.Lower[j] + random.Float64()*(p.Upper[j]-p.Lower[j])
		}
		for i := range samples {
			samples[i] = model(truth, i)
		}
		p.Func = func(x []float64) (sum float64) {
			for i, y := range samples {
				miss := model(x, i) - y
				sum += miss * miss
			}
			return sum
		}
		return task{Problem: p, gap: func(r ampo.Result) float64 { return r.F }}
	}}
}

var otherKinds = []family{
	placed("ellipsoid 1e10, 20", 20, true, ellipsoid(1e10)),
	placed("scaled 1e12, 50", 50, false, ellipsoid(1e12)),
	walled(placed("on bounds, 15", 15, true, ellipsoid(1e4))),
	placed("Rosenbrock, 20", 20, true, rosenbrock),
	placed("ridge, 10", 10, true, sharpRidge),
	placed("Rastrigin, 5", 5, true, rastrigin),
	placed("Rastrigin, 20", 20, true, rastrigin),
	noisy(placed("noisy, 10", 10, true, ellipsoid(100))),
	lennardJones("cluster of 7", 7, -16.505384),
	lennardJones("cluster of 13", 13, -44.326801),
	fit("decays, 6", 3, []float64{0, 0}, []float64{10, 20},
		func(p []float64, t float64) float64 { return p[0] * math.Exp(-p[1]*t) }),
	fit("tones, 9", 3, []float64{0, 1, 0}, []float64{5, 90, 2 * math.Pi},
		func(p []float64, t float64) float64 { return p[0] * math.Sin(p[1]*t+p[2]) }),
	fit("peaks, 12", 4, []float64{0, 0, 0.02}, []float64{5, 1, 0.2},
		func(p []float64, t float64) float64 { u := (t - p[1]) / p[2]; return p[0] / (1 + u*u) }),
}
