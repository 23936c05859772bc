package cma

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

func TestDefaultSizeIsHansens(t *testing.T) {
	for n, want := range map[int]int{1: 4, 2: 6, 10: 10, 30: 14, 100: 17, 1000: 24} {
		if got := DefaultSize(n); got != want {
			t.Errorf("λ for %d variables is %d, want %d", n, got, want)
		}
	}
}

// The formulas are written as published, with our factors of 1.5, 1.2 and 0.75.
func TestRatesFollowTheirFormulas(t *testing.T) {
	for _, c := range []struct{ n, lambda int }{{1, 4}, {2, 6}, {10, 10}, {10, 11}, {30, 14}, {5, 2000}, {300, 21}} {
		r := newRun(cube(c.n), c.lambda, 1)
		check := func(name string, got, want float64) {
			t.Helper()
			if !scalar.EqualWithinAbsOrRel(got, want, 1e-14, 1e-12) {
				t.Errorf("n = %d, λ = %d: %s is %v, want %v", c.n, c.lambda, name, got, want)
			}
		}
		n, lambda := float64(c.n), float64(c.lambda)
		w := make([]float64, c.lambda)
		for i := range w {
			w[i] = math.Log((lambda+1)/2) - math.Log(float64(i+1))
		}
		positive, negative := w[:c.lambda/2], w[c.lambda/2:]
		effective := func(w []float64) float64 { return math.Pow(floats.Sum(w), 2) / floats.Dot(w, w) }
		muEff := effective(positive)
		check("μ_eff", r.muEff, muEff)

		cSigma := (muEff + 2) / (n + muEff + 5)
		check("c_σ", r.cSigma, cSigma)
		check("d_σ", r.dSigma, 0.75*(1+cSigma+2*max(0, math.Sqrt((muEff-1)/(n+1))-1)))

		checkLearning := func(of string, got learningRates, m float64) (c1, cMu float64) {
			c1 = 1 / (2*(m/n+1)*math.Pow(n+1, 0.75)/1.5 + muEff/2)
			cMu = min((muEff+1/muEff-2+lambda/(2*lambda+10))*c1, 1-c1)
			check("c₁ of "+of, got.c1, c1)
			check("c_μ of "+of, got.cMu, cMu)
			check("c_c of "+of, got.cc, 1.2*math.Sqrt(muEff*c1)/2)
			return c1, cMu
		}
		checkLearning("the scales", r.scaleRates, n)
		c1, cMu := checkLearning("the factor", r.factorRates, n*(n+1)/2)

		floats.Scale(min(1+c1/cMu, 1+2*effective(negative)/(muEff+2))/-floats.Sum(negative), negative)
		floats.Scale(1/floats.Sum(positive), positive)
		for i := range w {
			check("a weight", r.weights[i], w[i])
		}
		check("the sum of the weights", r.weightSum, floats.Sum(w))
	}
}

func TestChiNIsTheMeanLengthOfANormalVector(t *testing.T) {
	for _, n := range []int{1, 2, 10, 100} {
		exact := math.Sqrt2 * math.Gamma(float64(n+1)/2) / math.Gamma(float64(n)/2)
		checkBetween(t, "χ_n over its exact value", newRun(cube(n), MinSize, 1).chiN/exact, 0.999, 1.001)
	}
}
