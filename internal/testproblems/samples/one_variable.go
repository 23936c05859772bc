package samples

import "github.com/ampo-go/ampo/internal/testproblems"

func oneVariable() []Sample {
	return []Sample{
		// Most of the box slopes towards the lower bound, away from the well near the upper one.
		{Budget: 50, Problem: testproblems.Problem{
			Name: "resonance", Kind: "one variable", Lower: []float64{0}, Upper: []float64{45},
			Func: func(x []float64) float64 {
				u := float64(2.57*x[0]) - 97.2
				return 345 - 3600*(x[0]-37)/(float64(0.106*u*u)+22.6)
			},
			Minimum: -177.6047, Tolerance: 0.1,
		}},
		{Budget: 100, Problem: testproblems.Problem{
			Name: "cut-parabola", Kind: "one variable", Lower: []float64{-100}, Upper: []float64{100},
			Func: func(x []float64) float64 { return (x[0] - 5.67) * (x[0] - 5.67) },
			Constraints: []func([]float64) float64{
				func(x []float64) float64 { return 7 - x[0] },
			},
			Minimum: (7 - 5.67) * (7 - 5.67), Tolerance: 0.1,
		}},
	}
}
