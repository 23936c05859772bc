package search

import (
	"math"
	"slices"
	"testing"
)

func checkCostsRise(t *testing.T, ranking Ranking, scores []Score) {
	t.Helper()
	for i, worse := range scores[1:] {
		if !(ranking.Cost(scores[i]) < ranking.Cost(worse)) {
			t.Errorf("under %+v, %+v does not rank ahead of %+v", ranking, scores[i], worse)
		}
	}
}

func TestFeasiblePointsRankByValueAndTheRestByViolation(t *testing.T) {
	scores := []Score{
		{F: -math.MaxFloat64}, {F: 0}, {F: 1}, {F: 1 + 0x1p-52}, {F: 0x1p512}, {F: 0x1p513}, {F: math.MaxFloat64},
		{F: 9, Violation: 1e-300}, {F: 5, Violation: 1}, {F: -5, Violation: 1 + 0x1p-49}, {F: -9, Violation: math.Inf(1)}, Worst,
	}
	checkCostsRise(t, Ranking{Constrained: true}, scores)
	for i, a := range scores {
		for k, b := range scores {
			if a.Beats(b) != (i < k) {
				t.Errorf("%+v beats %+v: %t, want %t", a, b, a.Beats(b), i < k)
			}
		}
	}
}

func TestAViolationUpToEpsilonCountsAsNone(t *testing.T) {
	checkCostsRise(t, Ranking{Constrained: true, Epsilon: 0.5},
		[]Score{{F: 1, Violation: 0.5}, {F: 2}, {F: 3, Violation: 0.1}, {F: 0, Violation: 0.6}, {F: -1, Violation: 0.7}})
}

func TestTheViolationLeadsTheWayWhereThereIsNoValue(t *testing.T) {
	none := math.Inf(1)
	checkCostsRise(t, Ranking{Constrained: true, Epsilon: 0.5},
		[]Score{{F: 1e9, Violation: 0.4}, {F: none, Violation: 0.1}, {F: none, Violation: 0.2}, {F: 0, Violation: 0.6}, Worst})
}

func TestCostsOfAnOutcome(t *testing.T) {
	outcome := Outcome{F: []float64{3, 1e300}}
	if got := (Ranking{}).Costs(nil, &outcome); !slices.Equal(got, outcome.F) {
		t.Errorf("without constraints the costs are %v, want the values", got)
	}
	outcome.Violation = []float64{0, 2}
	ranking := Ranking{Constrained: true}
	want := []float64{3, ranking.Cost(Score{Violation: 2})}
	if got := ranking.Costs(make([]float64, 5), &outcome); !slices.Equal(got, want) {
		t.Errorf("with constraints the costs are %v, want %v", got, want)
	}
}

func TestLevelAllowsRoundingAtAnyScale(t *testing.T) {
	for _, cost := range []float64{1e-200, 1, -1, 1e200} {
		if ulp := math.Abs(cost) * 0x1p-52; !Level(cost, cost+2*ulp) || Level(cost, cost+8*ulp) {
			t.Errorf("around %v, 2 roundings must be level and 8 not", cost)
		}
	}
	if inf := math.Inf(1); !Level(inf, inf) || Level(1, inf) || Level(0, 1e-300) {
		t.Error("0 and infinity must be level with themselves alone")
	}
}
