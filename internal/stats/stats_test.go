package stats

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
)

// scipyCase is written by testdata/scipy_cases.py. A nil p-value is SciPy's NaN.
type scipyCase struct {
	Name              string
	A, B              []float64
	Mean, Std, Median float64
	U                 float64
	RankSum           *float64 `json:"rank_sum"`
	Welch             *float64
	SignedRank        *float64  `json:"signed_rank"`
	MeanRanks         []float64 `json:"mean_ranks"`
}

func TestAgainstSciPy(t *testing.T) {
	data, err := os.ReadFile("testdata/scipy.json")
	if err != nil {
		t.Fatal(err)
	}
	var file struct{ Cases []scipyCase }
	if err := json.Unmarshal(data, &file); err != nil || len(file.Cases) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, c := range file.Cases {
		t.Run(c.Name, func(t *testing.T) {
			check := func(what string, got, want float64) {
				if !scalar.EqualWithinRel(got, want, 1e-10) {
					t.Errorf("%s is %v, want %v", what, got, want)
				}
			}
			checkTest := func(what string, forward, backward Test, p *float64) {
				check(what, forward.P, *cmp.Or(p, &noDifference.P))
				check(what+", reversed,", backward.P, forward.P)
				if backward.Sign != -forward.Sign {
					t.Errorf("%s has the signs %d and %d", what, forward.Sign, backward.Sign)
				}
			}
			a, b := Summarize(c.A), Summarize(c.B)
			check("mean", b.Mean, c.Mean)
			check("std", b.Std, c.Std)
			check("median", b.Median, c.Median)
			checkTest("Welch", Welch(a, b), Welch(b, a), c.Welch)
			checkTest("rank-sum", RankSum(c.A, c.B), RankSum(c.B, c.A), c.RankSum)
			if got, want := RankSum(c.A, c.B).Sign, cmp.Compare(c.U, float64(a.N*b.N)/2); got != want {
				t.Errorf("the rank-sum's sign is %d, want %d", got, want)
			}
			if a.N != b.N {
				return
			}
			checkTest("signed-rank", SignedRank(c.A, c.B), SignedRank(c.B, c.A), c.SignedRank)
			if got := MeanRanks([][]float64{c.A, c.B}); !slices.Equal(got, c.MeanRanks) {
				t.Errorf("mean ranks are %v, want %v", got, c.MeanRanks)
			}
		})
	}
}

func TestLowerSampleHasNegativeVerdict(t *testing.T) {
	low, high := []float64{1, 2, 3, 4, 5, 6, 7}, []float64{11, 13, 15, 17, 19, 21, 23}
	for name, test := range map[string]Test{
		"rank-sum": RankSum(low, high), "signed-rank": SignedRank(low, high), "Welch": Welch(Summarize(low), Summarize(high)),
	} {
		if test.Verdict() != -1 {
			t.Errorf("%s: %+v", name, test)
		}
	}
	if test := RankSum(low[:2], high[:2]); test.Sign != -1 || test.Verdict() != 0 {
		t.Errorf("two values a side: %+v", test)
	}
}

func TestExtremeScalesKeepTheirSpread(t *testing.T) {
	a, b := []float64{1, 2, 4}, []float64{3, 7, 8}
	want := Welch(Summarize(a), Summarize(b)).P
	for _, scale := range []float64{1e-290, 1e290} {
		scaled := func(s []float64) Summary { return Summarize(floats.ScaleTo(make([]float64, 3), scale, s)) }
		if got := Welch(scaled(a), scaled(b)).P; !scalar.EqualWithinRel(got, want, 1e-12) {
			t.Errorf("at scale %g, p is %v, want %v", scale, got, want)
		}
	}
}

func TestEmptyAndInfiniteSamples(t *testing.T) {
	inf := math.Inf(1)
	if s := Summarize(nil); s.N != 0 || !math.IsNaN(s.Mean) {
		t.Errorf("empty: %+v", s)
	}
	if s := Summarize([]float64{1, 2, inf}); s.Mean != inf || s.Median != 2 {
		t.Errorf("with +Inf: %+v", s)
	}
	for _, test := range []Test{RankSum(nil, []float64{1}), SignedRank(nil, nil), SignedRank([]float64{inf}, []float64{inf})} {
		if test != noDifference {
			t.Errorf("got %+v, want no difference", test)
		}
	}
}

func TestCoarsen(t *testing.T) {
	errors := []float64{-1e-14, 9.9e-9, 200, 200 + 1e-13, 1e300, math.Inf(1)}
	if got, want := Coarsen(errors, 1e-8), []float64{0, 0, 200, 200, 1e300, math.Inf(1)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Coarsen(errors, 0); !slices.Equal(got, errors) {
		t.Errorf("a resolution of 0 gave %v", got)
	}
}
