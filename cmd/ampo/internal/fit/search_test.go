package fit

import (
	"math"
	"testing"
)

// reachesTheTruth reports whether a fit with these starts and bounds is as good as a descent from the true parameters.
func (e experiment) reachesTheTruth(t *testing.T, seed uint64, settings string) bool {
	t.Helper()
	table := e.measure(t, seed)
	want, got := e.fit(t, table, e.truth, Options{Local: true}), e.fit(t, table, settings, Options{Seed: seed})
	ok := got.RSS <= want.RSS*(1+1e-6)+1e-18*square(norm(table[2]))
	if !ok {
		t.Logf("%s, seed %d: got %v\nwant %v", e.name, seed, got, want)
	}
	return ok
}

func TestFitsOfManyKindsNeedNoStart(t *testing.T) {
	for _, e := range experiments {
		if !e.reachesTheTruth(t, 0, "") {
			t.Errorf("missed %s", e.name)
		}
	}
}

func TestExactDataGiveTheirParametersFromABadStart(t *testing.T) {
	for _, e := range []experiment{
		{"decay", "a*exp(-b*x) + c", "a=80 b=0.0025 c=20", evenly(60, 3060, 21), nil, 0},
		{"growth", "a*exp(b*x) + c", "a=8e-15 b=1.5 c=0.02", evenly(11, 21, 21), nil, 0},
		{"diode", "0.02585*a*log(1 + x/b) + x*c", "a=1.6 b=1e-14 c=25", byDecades(1e-10, 1e-2, 17), nil, 0},
		{"long wave", "a*sin(b*x + c)", "a=2 b=1.9 c=1", evenly(0, 4999, 5000), nil, 0},
	} {
		for _, start := range []string{"", "b=1", "a=1 b=1 c=1"} {
			expectValues(t, e.fit(t, e.measure(t, 0), start, Options{}), e.truth, 1e-8)
		}
	}
}

func TestEquivalentMinimaGiveTheNaturalOne(t *testing.T) {
	twoDecays := experiment{model: "a*exp(-k*x) + b*exp(-l*x)", truth: "a=1 k=0.5 b=3 l=4", x: evenly(0, 5, 40)}
	wave := experiment{model: "a*sin(w*x + p)", truth: "a=2 w=2.5 p=-1", x: evenly(0, 59, 60)}
	for _, c := range []struct {
		experiment
		settings, want string
	}{
		{experiment: experiment{model: "a/s*exp(-((x - m)/s)^2)", truth: "a=2 s=0.5 m=-3", x: evenly(-6, 0, 40)}},
		{experiment: experiment{model: "b + (t - b)/(1 + (k/x)^n)", truth: "b=90 t=5 k=2 n=1.5", x: byDecades(0.01, 100, 20)}},
		{experiment: experiment{model: "a*(1 + m*cos(w*x + p))", truth: "a=2 m=0.3 w=1.2 p=2", x: evenly(100, 159, 60)}},
		{experiment: experiment{model: "a*cos(w*(x - t0))", truth: "a=2 w=0.5 t0=1001", x: evenly(1000, 1059, 60)}},
		{experiment: twoDecays},
		{twoDecays, "k=10 l=0.1", "a=3 k=4 b=1 l=0.5"},
		{experiment: wave},
		{wave, "p=0:6.3", "a=2 w=2.5 p=5.283185307"},
		{wave, "a=-inf:0", "a=-2 w=2.5 p=2.141592654"},
		{wave, "w=8.78", "a=2 w=8.783185307 p=-1"},
		{wave, "w=7:9", "a=2 w=8.783185307 p=-1"},
	} {
		if c.want == "" {
			c.want = c.truth
		}
		for seed := range uint64(4) {
			expectValues(t, c.fit(t, c.measure(t, 0), c.settings, Options{Seed: seed}), c.want, 1e-7)
		}
	}
}

func TestRobustLossesIgnoreOutliers(t *testing.T) {
	e := experiment{model: "a*exp(-((x - m)/s)^2) + c", truth: "a=5 m=40 s=6 c=2", x: evenly(0, 100, 150), noise: 0.03}
	table := e.measure(t, 0)
	clean := e.fit(t, table, "", Options{})
	for i := 7; i < len(e.x); i += 25 {
		table[2][i] += 9
	}
	spoilt := e.fit(t, table, "", Options{})
	if math.Abs(spoilt.named("c").Value-2) < 0.1 {
		t.Errorf("the outliers do not matter: %v", spoilt)
	}
	for _, loss := range []Loss{Huber, Cauchy} {
		r := e.fit(t, table, "", Options{Loss: loss})
		expectValues(t, r, e.truth, 0.01)
		if ratio := r.named("m").StdErr / clean.named("m").StdErr; !(0.7 < ratio && ratio < 1.5) {
			t.Errorf("%s: the error is %v times that of the clean data", loss, ratio)
		}
	}
	table[2][120] = 9999 // least squares gives this row the whole peak
	expectValues(t, e.fit(t, table, "", Options{Loss: Cauchy}), e.truth, 0.01)
}
