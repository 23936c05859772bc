package yardstick

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"
)

// withMinimisers returns every problem. The stored minimisers were found numerically, so that they
// reach the published minima is a check on the formulas.
func withMinimisers(t *testing.T, seed uint64) []entry {
	t.Helper()
	data, err := os.ReadFile("testdata/minimisers.json")
	if err != nil {
		t.Fatal(err)
	}
	var stored map[string]vector
	if err := json.Unmarshal(data, &stored); err != nil {
		t.Fatal(err)
	}
	entries := slices.Concat(kinds(seed)...)
	for i, e := range entries {
		if e.minimiser == nil {
			entries[i].minimiser = stored[e.Name]
		}
		if len(entries[i].minimiser) != e.Dim() {
			t.Fatalf("%s has no minimiser", e.Name)
		}
	}
	return entries
}

func TestMinimisersAreFeasibleAndGiveTheMinimum(t *testing.T) {
	for seed := range uint64(5) {
		for _, e := range withMinimisers(t, seed) {
			if got := e.Value(e.minimiser); !e.Solved(e.minimiser) || math.Abs(got-e.Minimum) > e.Tolerance/100 {
				t.Errorf("%s, seed %d: feasible %v, value %v, want %v", e.Name, seed, e.Feasible(e.minimiser), got, e.Minimum)
			}
		}
	}
}

func TestNoPointNearAMinimiserIsLower(t *testing.T) {
	for _, e := range withMinimisers(t, 1) {
		random := newSource(e.Name, 0)
		for range 500 {
			step := math.Pow(10, random.between(-8, 0))
			x := tabulate(e.Dim(), func(i int) float64 {
				v := min(max(e.minimiser[i]+step*random.NormFloat64()*(e.Upper[i]-e.Lower[i]), e.Lower[i]), e.Upper[i])
				if e.Integer != nil && e.Integer[i] {
					return math.Round(v)
				}
				return v
			})
			if e.Feasible(x) && e.Value(x) < e.Minimum-e.Tolerance {
				t.Fatalf("%s is %v at %v, below its minimum %v", e.Name, e.Value(x), x, e.Minimum)
			}
		}
	}
}

func TestNeitherTheStartNorTheCentreIsASolution(t *testing.T) {
	for _, e := range slices.Concat(kinds(1)...) {
		if e.Solved(tabulate(e.Dim(), func(i int) float64 { return (e.Lower[i] + e.Upper[i]) / 2 })) {
			t.Errorf("%s is solved at its centre", e.Name)
		}
		box := problem{Lower: e.Lower, Upper: e.Upper, Integer: e.Integer}
		if e.Start != nil && (len(e.Start) != e.Dim() || !box.Feasible(e.Start) || e.Solved(e.Start)) {
			t.Errorf("%s starts outside its box, or solved", e.Name)
		}
	}
}

func TestFunctionsLeaveTheirArgumentAlone(t *testing.T) {
	for _, e := range withMinimisers(t, 1) {
		x := slices.Clone(e.minimiser)
		for _, f := range slices.Concat([]function{e.Func}, e.Constraints, e.Equalities) {
			if f(x); !slices.Equal(x, e.minimiser) {
				t.Fatalf("%s changed its argument", e.Name)
			}
		}
	}
}

func TestHalvesShareNoProblemAndHaveTheSameKinds(t *testing.T) {
	tuning, reported := Tuning(1), Reported(2)
	if len(tuning) < 40 || !slices.EqualFunc(tuning, reported, func(a, b problem) bool { return a.Kind == b.Kind }) {
		t.Errorf("halves of %d and %d problems do not match", len(tuning), len(reported))
	}
	seen := map[string]bool{}
	for _, p := range slices.Concat(tuning, reported) {
		if seen[p.Name] {
			t.Errorf("%s appears twice", p.Name)
		}
		seen[p.Name] = true
	}
}

func TestTheSeedFixesTheNoise(t *testing.T) {
	first, again, other := noisy(1), noisy(1), noisy(2)
	for i, e := range first {
		x := e.minimiser
		if v := e.Func(x); v != again[i].Func(x) || v == other[i].Func(x) {
			t.Errorf("%s does not follow its seed", e.Name)
		}
		deviation := math.Sqrt(squares(1000, func(float64) float64 { return e.Func(x) - e.Minimum }) / 1000)
		if math.Abs(deviation/e.Tolerance-1) > 0.1 {
			t.Errorf("%s has noise of %v and a tolerance of %v", e.Name, deviation, e.Tolerance)
		}
	}
}
