package fit

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

var decay = experiment{model: "a*exp(-b*x) + c", truth: "a=5 b=0.7 c=1", x: evenly(0, 8, 50), noise: 0.05}

func expectNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", name, got, want)
	}
}

func expectWarning(t *testing.T, r *Result, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Warnings, "\n"), phrase) {
		t.Errorf("no warning says %q: %q", phrase, r.Warnings)
	}
}

func TestWeightedStatisticsMatchTheNormalEquations(t *testing.T) {
	for _, rows := range []int{50, 2*blockRows + 3} {
		e := decay
		e.x = evenly(0, 8, rows)
		e.z = evenly(0.5, 3, rows)
		table := e.measure(t, 1)
		p, err := NewProblem(Spec{Columns: []string{"x", "z", "y"}, Model: e.model, Sigma: "z"}, table)
		if err != nil {
			t.Fatal(err)
		}
		r, _ := p.Run(t.Context(), Options{})
		absolute, _ := p.Run(t.Context(), Options{AbsoluteErrors: true})
		a, b, c := r.x[0], r.x[1], r.x[2]
		jacobian, residuals := mat.NewDense(rows, 3, nil), mat.NewVecDense(rows, nil)
		var sum, weights, total float64
		for i, x := range e.x {
			fall, sigma := math.Exp(-b*x), e.z[i]
			jacobian.SetRow(i, []float64{fall / sigma, -a * x * fall / sigma, 1 / sigma})
			residuals.SetVec(i, (table[2][i]-a*fall-c)/sigma)
			sum, weights = sum+table[2][i]/square(sigma), weights+1/square(sigma)
		}
		for i, y := range table[2] {
			total += square((y - sum/weights) / e.z[i])
		}
		var covariance mat.Dense
		covariance.Mul(jacobian.T(), jacobian)
		if err := covariance.Inverse(&covariance); err != nil {
			t.Fatal(err)
		}
		rss := mat.Dot(residuals, residuals)
		expectNear(t, "the sum", r.RSS, rss, 1e-12)
		expectNear(t, "R²", r.RSquared, 1-rss/total, 1e-12)
		expectNear(t, "a correlation", r.Correlations[1][2], covariance.At(1, 2)/math.Sqrt(covariance.At(1, 1)*covariance.At(2, 2)), 1e-9)
		for j, parameter := range r.Parameters {
			expectNear(t, "an error", parameter.StdErr, math.Sqrt(covariance.At(j, j)*rss/float64(rows-3)), 1e-9)
			expectNear(t, "an absolute error", absolute.Parameters[j].StdErr, math.Sqrt(covariance.At(j, j)), 1e-9)
			if slope := mat.Dot(jacobian.ColView(j), residuals); math.Abs(slope) > 1e-7 {
				t.Errorf("the cost has the slope %v in %s", slope, parameter.Name)
			}
		}
		if len(r.Warnings) > 0 {
			t.Error(r.Warnings)
		}
	}
}

func TestABoundActsAsAFixedValue(t *testing.T) {
	table := decay.measure(t, 0)
	for _, c := range []struct{ name, bounded, fixed string }{
		{"c", "c=1.5:inf", "c=1.5:1.5"}, {"b", "b=0:0.5", "b=0.5:0.5"}, {"a", "a=-3:4 c=0:9", "a=4:4"},
	} {
		bounded, fixed := decay.fit(t, table, c.bounded, Options{}), decay.fit(t, table, c.fixed, Options{})
		for j, p := range bounded.Parameters {
			expectNear(t, p.Name, p.Value, fixed.Parameters[j].Value, 1e-8)
			if p.AtBound != (p.Name == c.name) || fixed.Parameters[j].Fixed != (p.Name == c.name) {
				t.Errorf("%s: got %+v and %+v", c.bounded, p, fixed.Parameters[j])
			}
		}
		expectWarning(t, bounded, c.name+" is on its bound")
	}
	if r := decay.fit(t, table, "a=5:5 b=0.7:0.7 c=1:1", Options{}); r.Freedom != len(decay.x) || !(r.RSquared > 0.99) {
		t.Errorf("with everything fixed, got %+v", *r)
	}
}

func TestParametersThatTheDataDoNotDetermine(t *testing.T) {
	table := decay.measure(t, 0)
	plain := decay.fit(t, table, "", Options{})
	for model, warning := range map[string]string{
		"a*d*exp(-b*x) + c":           "a and d separately",
		"a*exp(-b*(x - d)) + c":       "a and d separately",
		"a*d*f*exp(-b*x) + c":         "a, d and f separately",
		"a*exp(-b*x) + c + d":         "c and d separately",
		"a*exp(-b*x) + c + d*(x > 9)": "d: it has no effect",
	} {
		r := experiment{model: model}.fit(t, table, "", Options{})
		expectWarning(t, r, warning)
		expectNear(t, model+": the error of b", r.named("b").StdErr, plain.named("b").StdErr, 1e-6)
		if !math.IsInf(r.named("d").StdErr, 1) {
			t.Errorf("%s: %+v", model, r.Parameters)
		}
	}
	expectWarning(t, experiment{model: "a*exp(-b*x) + c + d*x + f*x^2 + g*x^3"}.fit(t, table, "", Options{}), "larger than the value")
	centred := experiment{model: "a*exp(-(x - m)^2) + c", truth: "a=1 m=0 c=0", x: evenly(-4, 4, 60), noise: 0.1}
	for seed := range uint64(4) {
		if r := centred.fit(t, centred.measure(t, seed), "", Options{}); len(r.Warnings) > 0 {
			t.Errorf("values that are known to be near 0 got %q", r.Warnings)
		}
	}
	expectWarning(t, decay.fit(t, columns{evenly(1.7e9, 1.7e9+8, 50), table[1], table[2]}, "", Options{}), "subtract an offset")
	expectWarning(t, experiment{model: "x < k ? a : b"}.fit(t, table, "", Options{}), "k only roughly")
	expectWarning(t, decay.fit(t, columns{{0, 1, 2}, {0, 0, 0}, {5, 3, 2}}, "", Options{}), "as many parameters as rows")
}

func TestWhichParametersAreSearched(t *testing.T) {
	for model, want := range map[string]string{
		"a + b*x + c*x^2":               "",
		"(x + b)*a/(x + c)":             "b and c",
		"b + (t - b)/(1 + exp(k*x))":    "k",
		"a*exp(-k*x)*sin(w*x + p) + c":  "k and w",
		"a*sin(w*x + p)^2":              "w and p",
		"a*sin(w*x + p) + b*sin(x + p)": "w and p",
		"x < k ? a : b*x":               "k",
		"x < a ? a : 0":                 "a",
	} {
		p := experiment{model: model}.problem(t, decay.measure(t, 0), "")
		if got := p.nameList(newFitter(p.model, Options{}).separated.searched); got != want {
			t.Errorf("%s: got %q, want %q", model, got, want)
		}
	}
}

func TestACancelledFitKeepsItsStart(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	table := decay.measure(t, 0)
	if r, err := decay.problem(t, table, "b=0.6").Run(ctx, Options{}); r == nil || r.named("b").Value != 0.6 || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", r, err)
	}
	if r, err := decay.problem(t, table, "").Run(ctx, Options{}); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestBoundedSolutionsAreOptimal(t *testing.T) {
	r := random{1}
	for trial := range 300 {
		n, rows := 1+r.below(6), 12
		b := newBoxed(newQR(n+1, rows))
		var matrix [][]float64
		for j := range n + 1 {
			for i := range rows {
				if b.block(j)[i] = r.normal(); j == 2 && j < n && trial%3 == 0 {
					b.block(j)[i] = matrix[0][i] - matrix[1][i]
				}
			}
			matrix = append(matrix, slices.Clone(b.block(j)[:rows]))
		}
		for j := range n {
			b.lower[j], b.damping[j] = r.uniform(-0.6, 0.2), float64(r.below(2))
			b.upper[j] = b.lower[j] + r.uniform(0.01, 1)
		}
		b.absorb(rows, n, true)
		b.solve()
		for j, x := range b.x {
			pull := -square(b.damping[j]) * x
			for i, target := range matrix[n] {
				for k := range n {
					target -= matrix[k][i] * b.x[k]
				}
				pull += matrix[j][i] * target
			}
			if x < b.lower[j] || x > b.upper[j] || pull > 1e-9 && x < b.upper[j] || pull < -1e-9 && x > b.lower[j] {
				t.Fatalf("trial %d: x[%d] = %v in [%v, %v] is pulled by %v", trial, j, x, b.lower[j], b.upper[j], pull)
			}
		}
	}
}

// The survey's path may change with the library's, but it finds nothing better on these.
func TestFitsHaveTheSameBitsInEveryBuild(t *testing.T) {
	hash := fnv.New64a()
	for _, c := range []struct {
		experiment
		loss Loss
	}{
		{decay, Huber},
		{experiment{model: "a*exp(-k*x)*cos(w*x + p) + c", truth: "a=1 k=0.2 w=5 p=1 c=2", x: evenly(0, 9, 90), noise: 0.1}, Squares},
		{experiment{model: "a/(1 + (k/x)^n)", truth: "a=3 k=20 n=2", x: byDecades(1, 1000, 40), noise: 0.1}, Squares},
	} {
		fmt.Fprint(hash, c.fit(t, c.measure(t, 0), "", Options{Loss: c.loss}).Parameters)
	}
	if got, want := hash.Sum64(), uint64(0x526850c8e9597ed8); got != want {
		t.Errorf("got %#x, want %#x", got, want)
	}
}

func FuzzFit(f *testing.F) {
	for _, e := range experiments {
		f.Add(e.model)
	}
	table := columns{evenly(0, 8, 30), scattered(1, 2, 30), decay.measure(f, 0)[2][:30]}
	f.Fuzz(func(t *testing.T, model string) {
		p, err := NewProblem(Spec{Columns: []string{"x", "z", "y"}, Model: model, Y: "y"}, table)
		if err != nil {
			return
		}
		if r, err := p.Run(t.Context(), Options{Effort: 0.01}); err == nil && !isFinite(r.RSS) {
			t.Errorf("got %v", r)
		}
	})
}
