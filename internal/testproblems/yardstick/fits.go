package yardstick

import "math"

// model predicts a measurement at t from the parameters p.
type model func(p vector, t float64) float64

// fit recovers the parameters that generated some data. The data are exact, so the minimum is 0.
type fit struct {
	name                       string
	at                         vector
	truth, lower, upper, start vector
	model                      model
}

// fits returns models in the units of their fields, with the bounds of a user who knows little more
// than each parameter's sign.
func fits() []entry {
	var entries []entry
	for _, f := range []fit{
		{name: "michaelis-menten", at: logGrid(1e-6, 1e-3, 12),
			truth: vector{3.2e-7, 4.5e-5}, lower: all(2, 0), upper: all(2, 1), start: vector{1e-6, 1e-4},
			model: func(p vector, s float64) float64 { return p[0] * s / (p[1] + s) }},
		{name: "power-law", at: logGrid(1, 1e3, 15),
			truth: vector{0.037, 1.62, 12}, lower: vector{-100, -5, -1000}, upper: vector{100, 5, 1000},
			model: func(p vector, t float64) float64 { return p[0]*math.Pow(t, p[1]) + p[2] }},
		{name: "arrhenius", at: grid(290, 400, 12),
			truth: vector{4.1e9, 6.3e4}, lower: vector{1, 0}, upper: vector{1e14, 3e5},
			model: func(p vector, kelvin float64) float64 { return p[0] * math.Exp(-p[1]/(8.314*kelvin)) }},
		{name: "dose-response", at: logGrid(1e-10, 1e-5, 16),
			truth: vector{4, 97, 3.8e-8, 1.3}, lower: vector{-50, 0, 1e-12, 0.1}, upper: vector{50, 200, 1e-2, 10},
			start: vector{0, 100, 1e-6, 1},
			model: func(p vector, dose float64) float64 { return p[0] + (p[1]-p[0])/(1+math.Pow(p[2]/dose, p[3])) }},
		{name: "logistic-growth", at: grid(1900, 2020, 13),
			truth: vector{8.4e6, 0.047, 1968}, lower: all(3, 0), upper: vector{1e9, 1, 3000},
			model: func(p vector, year float64) float64 { return p[0] / (1 + math.Exp(-p[1]*(year-p[2]))) }},
		{name: "gaussian-peak", at: grid(500, 600, 26),
			truth: vector{1850, 561, 7.5, 240, -0.2}, lower: vector{0, 500, 0.1, -1e4, -10}, upper: vector{1e5, 600, 100, 1e4, 10},
			model: func(p vector, nm float64) float64 { return p[0]*math.Exp(-sq((nm-p[1])/p[2])/2) + p[3] + p[4]*nm }},
		{name: "damped-oscillation", at: grid(0, 0.01, 30),
			truth: vector{2.4, 310, 2900, 0.8, 0.15}, lower: vector{0, 0, 0, -math.Pi, -10}, upper: vector{100, 1e4, 9000, math.Pi, 10},
			start: vector{2, 100, 2500, 0, 0},
			model: func(p vector, t float64) float64 { return p[0]*math.Exp(-p[1]*t)*math.Cos(p[2]*t+p[3]) + p[4] }},
		{name: "two-compartments", at: logGrid(0.1, 72, 14),
			truth: vector{42, 1.9, 6.5, 0.058}, lower: all(4, 0), upper: vector{1000, 100, 1000, 100},
			model: func(p vector, hours float64) float64 { return p[0]*math.Exp(-p[1]*hours) + p[2]*math.Exp(-p[3]*hours) }},
		{name: "two-lorentzians", at: grid(1200, 1700, 41),
			truth: vector{620, 1348, 38, 910, 1586, 24, 55},
			lower: vector{0, 1200, 1, 0, 1200, 1, 0}, upper: vector{2000, 1700, 200, 2000, 1700, 200, 200},
			model: func(p vector, k float64) float64 {
				return p[0]/(1+sq((k-p[1])/p[2])) + p[3]/(1+sq((k-p[4])/p[5])) + p[6]
			}},
		{name: "vapour-pressure", at: grid(10, 100, 10),
			truth: vector{8.07, 1730, 233}, lower: all(3, 0), upper: vector{20, 1e4, 1000}, start: vector{7, 1500, 200},
			model: func(p vector, celsius float64) float64 { return math.Pow(10, p[0]-p[1]/(p[2]+celsius)) }},
		{name: "impedance", at: logGrid(1, 1e6, 19),
			truth: vector{22, 4700, 3.3e-7}, lower: all(3, 0), upper: vector{1e6, 1e6, 1e-2},
			model: func(p vector, omega float64) float64 {
				lag := omega * p[1] * p[2]
				parallel := p[1] / (1 + sq(lag))
				return math.Hypot(p[0]+parallel, lag*parallel)
			}},
		{name: "thermistor", at: logGrid(300, 3e5, 13),
			truth: vector{1.13e-3, 2.34e-4, 8.8e-8}, lower: all(3, 0), upper: all(3, 0.1),
			model: func(p vector, ohms float64) float64 {
				l := math.Log(ohms)
				return 1/(p[0]+p[1]*l+p[2]*cube(l)) - 273.15
			}},
		{name: "calibration-polynomial", at: grid(0, 50, 21),
			truth: vector{0.4, 25.1, -0.078, 2.5e-3, -4.1e-5, 3.3e-7}, lower: all(6, -100), upper: all(6, 100),
			start: vector{0, 25, 0, 0, 0, 0},
			model: func(p vector, mv float64) float64 { return p[0] + mv*(p[1]+mv*(p[2]+mv*(p[3]+mv*(p[4]+mv*p[5])))) }},
		{name: "seasonal-trend", at: grid(0, 117, 40),
			truth: vector{315, 0.11, 2.9, 12, 1.1}, lower: vector{0, -5, 0, 7, -math.Pi}, upper: vector{1000, 5, 50, 60, math.Pi},
			model: func(p vector, month float64) float64 {
				return p[0] + p[1]*month + p[2]*math.Sin(2*math.Pi*month/p[3]+p[4])
			}},
	} {
		scale := sum(len(f.at), func(i int) float64 { return sq(f.model(f.truth, f.at[i])) })
		entries = append(entries, entry{problem{Name: f.name, Lower: f.lower, Upper: f.upper, Start: f.start,
			Func: misfit(f.at, f.truth, f.model), Tolerance: fitTolerance * scale}, f.truth})
	}
	return entries
}

// misfit returns a model's sum of squares against what it predicts from truth.
func misfit(at, truth vector, m model) function {
	data := tabulate(len(at), func(i int) float64 { return m(truth, at[i]) })
	return func(p vector) float64 {
		return sum(len(at), func(i int) float64 { return sq(m(p, at[i]) - data[i]) })
	}
}

func grid(first, last float64, n int) vector {
	return tabulate(n, func(i int) float64 { return first + (last-first)*float64(i)/float64(n-1) })
}

func logGrid(first, last float64, n int) vector {
	return tabulate(n, func(i int) float64 { return first * math.Pow(last/first, float64(i)/float64(n-1)) })
}
