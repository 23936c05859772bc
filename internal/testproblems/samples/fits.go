package samples

import (
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/internal/testproblems"
)

// fitTolerance is the share of the data's own sum of squares under which a fit is solved.
const fitTolerance = 1e-8

// curve is a model with data that it fits exactly.
type curve struct {
	model func(p []float64, t float64) float64
	t, y  []float64
}

// newCurve makes n points of data from the true parameters, the k-th at abscissa(k).
func newCurve(model func([]float64, float64) float64, truth []float64, n int, abscissa func(k float64) float64) curve {
	c := curve{model: model, t: make([]float64, n), y: make([]float64, n)}
	for k := range n {
		c.t[k] = abscissa(float64(k))
		c.y[k] = model(truth, c.t[k])
	}
	return c
}

func (c curve) sumOfSquares(p []float64) float64 {
	sum := 0.0
	for k, t := range c.t {
		r := c.model(p, t) - c.y[k]
		sum += float64(r * r)
	}
	return sum
}

func (c curve) sample(name string, lower, upper, start []float64, budget int) Sample {
	own := 0.0
	for _, y := range c.y {
		own += float64(y * y)
	}
	return Sample{Budget: budget, Problem: testproblems.Problem{
		Name: name, Kind: "fit", Lower: lower, Upper: upper, Start: start,
		Func: c.sumOfSquares, Tolerance: fitTolerance * own,
	}}
}

// decays fit a·exp(−b·t) + c, where the useful values of b are a sliver of the box.
func decays() []Sample {
	c := newCurve(
		func(p []float64, t float64) float64 { return float64(p[0]*portable.Exp(-p[1]*t)) + p[2] },
		[]float64{80, 0.0025, 20}, 21, func(k float64) float64 { return 60 + 150*k })
	wide := func(name string, start []float64, budget int) Sample {
		return c.sample(name, []float64{-1e3, -1e3, -1e3}, []float64{1e3, 1e3, 1e3}, start, budget)
	}
	return []Sample{
		wide("decay", nil, 0),
		wide("decay-rough-start", []float64{100, 0.001, 0}, 0),
		wide("decay-near-start", []float64{75, 0.002, 19}, 3000),
		c.sample("decay-positive", []float64{0, 1e-12, 0}, []float64{1e3, 1e3, 1e3}, nil, 0),
	}
}

// growths fit a·exp(b·t) + c, where a is tiny and trades against b along a curved valley.
func growths() []Sample {
	c := newCurve(
		func(p []float64, t float64) float64 { return float64(p[0]*portable.Exp(p[1]*t)) + p[2] },
		[]float64{8e-15, 1.5, 0.02}, 21, func(k float64) float64 { return 11 + k/2 })
	from := func(name string, start []float64) Sample {
		return c.sample(name, []float64{1e-20, 0, -1}, []float64{1, 5, 1}, start, 0)
	}
	return []Sample{from("growth", nil), from("growth-start", []float64{1e-14, 1.4, 0})}
}

// diodes fit Shockley's equation with a series resistance: saturation current, ideality and resistance.
func diodes() []Sample {
	const thermalVoltage = 0.02585 // at 300 K
	c := newCurve(
		func(p []float64, current float64) float64 {
			return float64(thermalVoltage*p[1]*portable.Log(1+current/p[0])) + float64(current*p[2])
		},
		[]float64{1e-14, 1.6, 25}, 17, func(k float64) float64 { return portable.Pow(10, k/2-10) })
	return []Sample{c.sample("diode", []float64{1e-18, 0.5, 1e-3}, []float64{1e-3, 5, 1e4}, nil, 3000)}
}
