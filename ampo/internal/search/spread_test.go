package search

import "testing"

func TestOnlyAContractedPopulationFarBehindIsHopeless(t *testing.T) {
	for _, c := range []struct {
		name                   string
		spread, behind, extent float64
		dim                    int
		want                   bool
	}{
		{"16 spreads behind", 1, 16, 9e-4, 30, true},
		{"14 spreads behind", 1, 14, 9e-4, 2, false},
		{"not contracted", 1, 1e9, 1e-3, 30, false},
		{"on a plateau", 0, 16, 9e-4, 30, false},
		{"29 behind in 120 dimensions", 1, 29, 9e-4, 120, false},
		{"31 behind in 120 dimensions", 1, 31, 9e-4, 120, true},
	} {
		for _, unit := range []float64{1e-9, 1, 1e9} {
			s, best := Spread{Extent: c.extent}, -100*unit
			s.Record(best, best+c.spread*unit)
			if got := s.Hopeless(best, best-c.behind*unit, c.dim); got != c.want {
				t.Errorf("%s, in units of %v: hopeless is %t, want %t", c.name, unit, got, c.want)
			}
		}
	}
}

func TestAWideSpreadIsForgottenGradually(t *testing.T) {
	var s Spread
	s.Record(0, 1)
	generations := 0
	for ; !s.Hopeless(0, -1, 2) && generations < 100; generations++ {
		s.Record(0, 1e-9)
	}
	// 15·0.7⁷ > 1 > 15·0.7⁸.
	if generations != 8 {
		t.Errorf("it took %d generations, want 8", generations)
	}
}

func TestViolationsDoNotCountAsSpreadOrAsTrailing(t *testing.T) {
	var s Spread
	infeasible := Ranking{Constrained: true}.Cost(Score{Violation: 1})
	s.Record(0, 1)
	s.Record(0, infeasible)
	if !s.Hopeless(0, -16, 2) {
		t.Error("a violation widened the spread")
	}
	if s.Hopeless(infeasible, 0, 2) {
		t.Error("a population that is still infeasible was given up")
	}
}
