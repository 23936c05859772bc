package paper

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

const followers = 4000

// following returns a leader and its followers of one role, so near the origin that no step reaches a bound.
func following(role search.Group, rules Rules) *Main {
	m := rankedMain(2, rules, 1, append([]search.Group{leader}, slices.Repeat([]search.Group{role}, followers)...)...)
	floats.Scale(0.1, m.X.Data)
	floats.Scale(0.1, m.best.X)
	return m
}

func TestRandomIndividualsAreDrawnAnewAndTheLeaderStays(t *testing.T) {
	m := following(random, published)
	m.Update(&search.Report{})
	checkUniform(t, "x", slices.Concat(rowsOf(m.X)[1:]...), -100, 100)
	if !slices.Equal(m.X.Row(0), m.best.X[:2]) {
		t.Error("the leader moved")
	}
}

func TestTheGlobalStepIsEquations3And4(t *testing.T) {
	m := following(global, published)
	x, steps := rowsOf(m.X), rowsOf(m.steps)
	m.Update(&search.Report{})
	var draws []float64
	for i := 1; i <= followers && !t.Failed(); i++ {
		r := (m.steps.Row(i)[0] - 0.1*steps[i][0]) / (x[0][0] - x[i][0])
		draws = append(draws, r)
		for j, step := range m.steps.Row(i) {
			checkNear(t, "the step, with the first coordinate's r", step, 0.1*steps[i][j]+r*(x[0][j]-x[i][j]), 1e-9)
			checkNear(t, "x", m.X.Row(i)[j], x[i][j]+step, 1e-13)
		}
	}
	checkUniform(t, "r", draws, 0, 1)
}

func TestTheLocalStepIsEquations5To7(t *testing.T) {
	for _, perCoordinate := range []bool{false, true} {
		rules := published
		rules.PerCoordinate = perCoordinate
		m := following(local, rules)
		x, sigma := rowsOf(m.X), slices.Clone(m.sigma)
		m.Update(&search.Report{})
		var z [2][]float64
		for i := 1; i <= followers && !t.Failed(); i++ {
			checkNear(t, "σ", m.sigma[i], 0.9*sigma[i], 0)
			for j, v := range m.X.Row(i) {
				z[j] = append(z[j], (v/x[i][j]-1)/m.sigma[i])
			}
		}
		checkNear(t, "the mean of z/σ", stat.Mean(z[0], nil), 0, 0.05)
		checkNear(t, "the deviation of z/σ", stat.StdDev(z[0], nil), 1, 0.035)
		if correlation := stat.Correlation(z[0], z[1], nil); perCoordinate {
			checkNear(t, "the correlation of a z for each coordinate", correlation, 0, 0.05)
		} else {
			checkNear(t, "the correlation of one z for all coordinates", correlation, 1, 1e-12)
		}
	}
}

func TestStepsAreClampedToTheBox(t *testing.T) {
	for _, role := range []search.Group{local, global} {
		m := following(role, Rules{Decay: 1, Inertia: 10})
		floats.Scale(10, m.X.Data)
		m.Update(&search.Report{})
		if low, high := slices.Min(m.X.Data), slices.Max(m.X.Data); low != -100 || high != 100 {
			t.Errorf("group %d reaches from %v to %v, want the bounds", role, low, high)
		}
	}
}

func TestTheReportHasTheMeanStepsOfEquations15And16(t *testing.T) {
	for _, perCoordinate := range []bool{false, true} {
		for _, role := range []search.Group{local, global} {
			rules := published
			rules.PerCoordinate, rules.MeasureSteps = perCoordinate, true
			m := following(role, rules)
			before := slices.Clone(m.X.Data)
			var report search.Report
			m.Update(&report)
			checkNear(t, "the mean step", report.Steps[role], floats.Distance(m.X.Data, before, 1)/(2*followers), 1e-12)
			checkNear(t, "the size of the group", float64(report.Sizes[role]), followers, 0)
		}
	}
}

func TestSigmaStopsDecayingBeforeItIsSubnormal(t *testing.T) {
	m := rankedMain(1, published, 1, leader, local)
	for range 8000 {
		m.Update(&search.Report{})
	}
	checkNear(t, "log₂ σ", math.Log2(m.sigma[1]), -200, 0.16)
}
