package samples

import "github.com/ampo-go/ampo/internal/testproblems"

// relativeTolerance is the share of its minimum within which a constrained sample is solved.
const relativeTolerance = 1e-3

func constrained() []Sample {
	return []Sample{
		hs71("hs71", nil),
		// The optimum has x₁ = 1, so making that variable whole leaves the minimum where it is.
		hs71("hs71-integer", []bool{true, false, false, false}),
		sumToOne(),
	}
}

// hs71 is problem 71 of Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
func hs71(name string, integer []bool) Sample {
	const minimum = 17.0140173
	return Sample{Problem: testproblems.Problem{
		Name: name, Kind: "constrained",
		Lower: []float64{1, 1, 1, 1}, Upper: []float64{5, 5, 5, 5}, Integer: integer,
		Func: func(x []float64) float64 { return float64(x[0]*x[3]*(x[0]+x[1]+x[2])) + x[2] },
		Constraints: []func([]float64) float64{
			func(x []float64) float64 { return 25 - float64(x[0]*x[1]*x[2]*x[3]) },
		},
		Equalities: []func([]float64) float64{func(x []float64) float64 {
			return float64(x[0]*x[0]) + float64(x[1]*x[1]) + float64(x[2]*x[2]) + float64(x[3]*x[3]) - 40
		}},
		Minimum: minimum, Tolerance: relativeTolerance * minimum,
	}}
}

// sumToOne is Σ i·xᵢ² on the simplex, whose optimum has xᵢ in proportion to 1/i.
func sumToOne() Sample {
	const minimum = 1 / (1 + 1./2 + 1./3 + 1./4)
	return Sample{Budget: 300, Problem: testproblems.Problem{
		Name: "sum-to-one", Kind: "constrained",
		Lower: []float64{0, 0, 0, 0}, Upper: []float64{1, 1, 1, 1},
		Func: func(x []float64) float64 {
			sum := 0.0
			for i, v := range x {
				sum += float64(float64(i+1) * v * v)
			}
			return sum
		},
		Equalities: []func([]float64) float64{
			func(x []float64) float64 { return x[0] + x[1] + x[2] + x[3] - 1 },
		},
		Minimum: minimum, Tolerance: relativeTolerance * minimum,
	}}
}
