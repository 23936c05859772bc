package study

import (
	"math"
	"testing"

	"github.com/ampo-go/ampo/ampo"
	"github.com/ampo-go/ampo/funcs"
	"github.com/ampo-go/ampo/internal/published"
)

// paperSeries makes the paper's 31 runs, each ending early if it reaches the minimum.
func paperSeries(t *testing.T, function string, options funcs.Options, behaviour bool) (Problem, Series) {
	t.Helper()
	problem, err := Benchmark(function, options)
	if err != nil {
		t.Fatal(err)
	}
	problem.Target = &problem.Minimum
	return problem, mustRun(t, Plan{
		Problems: []Problem{problem}, Variants: []Variant{{Options: ampo.Options{Mode: ampo.Paper}}},
		Runs: published.Runs, Seed: 1, Behaviour: behaviour,
	}).Series[0][0]
}

func TestPaperModeSolvesTheClassicFunctionsAsPublished(t *testing.T) {
	for function, largestMean := range map[string]float64{
		"F01": 0, "F06": 0, "F07": 0, "F08": 0, "F09": 0, "F10": 0, "F12": 0, "F13": 0, "F14": 0, "F16": 0, "F17": 0,
		"F03": 4.3142e-13, "F04": 3.6338e-114, "F11": 4.4409e-16, "F15": 6.934e-05,
		// The published 1e-120 lies between 0 and the least error that float64 allows near these minima.
		"F05": 1e-15,
	} {
		t.Run(function, func(t *testing.T) {
			_, series := paperSeries(t, function, funcs.Options{}, false)
			if s := series.Summary(); s.Mean > largestMean || s.Min < 0 {
				t.Errorf("got %+v, want a mean of at most %g", s, largestMean)
			}
		})
	}
}

func TestPublishedBirdErrorIsTheRoundingOfItsMinimum(t *testing.T) {
	problem, series := paperSeries(t, "F02", funcs.Options{}, false)
	for _, e := range series.Errors() {
		if asPublished := e + problem.Minimum - published.BirdMinimum; math.Abs(e) > 1e-12 || math.Abs(asPublished-2.5074e-07) > 1e-11 {
			t.Errorf("the error is %g, and %g from the paper's minimum", e, asPublished)
		}
	}
}

func checkGroupsAsPublished(t *testing.T, function string, options funcs.Options) {
	_, series := paperSeries(t, function, options, true)
	b := series.MeanBehaviour()
	for _, c := range []struct {
		metric         string
		got, tolerance float64
	}{
		{"local size", b.Groups[ampo.Local].Size, 1},
		{"global size", b.Groups[ampo.Global].Size, 1},
		{"random size", b.Groups[ampo.Random].Size, 0.2},
		{"reset rate", b.ResetRate, 0.02},
	} {
		want, _ := published.Get(published.BehaviourTable).Figure(c.metric, function)
		t.Logf("%s: %.4f, published %.4f", c.metric, c.got, want.Value)
		if math.Abs(c.got-want.Value) > c.tolerance {
			t.Errorf("%s is off by more than %g", c.metric, c.tolerance)
		}
	}
}

func TestSphereGroupsAsPublished(t *testing.T) { checkGroupsAsPublished(t, "F06", funcs.Options{}) }

func TestRunsDoNotShareTheirNoise(t *testing.T) {
	problem, err := Benchmark("quartic", funcs.Options{Dim: 2})
	if err != nil {
		t.Fatal(err)
	}
	// At the origin, the value is the noise alone.
	options := ampo.Options{Mode: ampo.Paper, MaxEvals: 1, Start: [][]float64{{0, 0}}}
	noise := mustRun(t, Plan{Problems: []Problem{problem}, Variants: []Variant{{Options: options}}, Runs: 2}).Series[0][0].Errors()
	if noise[0] == noise[1] {
		t.Errorf("both runs drew %v", noise[0])
	}
}
