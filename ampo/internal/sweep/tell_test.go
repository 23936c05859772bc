package sweep

import (
	"math"
	"testing"
)

func kinkAt(at float64) objective { return func(x []float64) float64 { return math.Abs(x[0] - at) } }

func TestALineSaysWhatItFound(t *testing.T) {
	twoBasins := func(x []float64) float64 { return min(math.Abs(x[0]+3)+1, math.Abs(x[0]-2)) }
	for _, c := range []struct {
		name       string
		f          objective
		start, end float64
		want       LineResult
	}{
		{"at the minimum", twoBasins, 2, 2, NoImprovement},
		{"on a plateau", func([]float64) float64 { return 1 }, 2, 2, NoImprovement},
		{"a hair from the minimum", twoBasins, 2 + 1e-9, 2, SameBasin},
		{"near the minimum", twoBasins, 2.01, 2, SameBasin},
		{"in the worse basin", twoBasins, -3, 2, NewBasin},
		{"with the minimum on a bound", kinkAt(5), 0, 5, NewBasin},
	} {
		for seed := range uint64(10) {
			r := newRun(cube(1), c.f, []float64{c.start}, 0, seed)
			if got := r.finishLine(t); got != c.want || math.Abs(r.leader.X[0]-c.end) > 10*minRadius {
				t.Errorf("%s: the result is %d at %v, want %d at %v", c.name, got, r.leader.X[0], c.want, c.end)
			}
		}
	}
}

func TestLineCostIsThatOfALineWithoutImprovement(t *testing.T) {
	for _, minBatch := range []int{0, 20} {
		r := newRun(cube(1), rastrigin, []float64{3 * math.Sin(1)}, minBatch, 1)
		if result := r.finishLine(t); result != NoImprovement || r.evals != r.LineCost {
			t.Errorf("the result is %d after %d evaluations, want no improvement after %d", result, r.evals, r.LineCost)
		}
	}
}

func TestABracketKeepsItsMinimumAndNarrowsAtTheRateOfItsGrid(t *testing.T) {
	const minimum = 1.234567
	for seed := range uint64(20) {
		r := newRun(cube(1), kinkAt(minimum), []float64{-4}, 0, seed)
		r.step()
		for over := false; !over; {
			before := r.brackets[0]
			over = r.step() != Unfinished
			after := r.brackets[0]
			if math.Abs(after.centre-minimum) > after.radius+1e-15 {
				t.Fatalf("the bracket %+v has lost %v", after, minimum)
			}
			// k points divide a bracket into k + 1 parts, of which two remain at most.
			if after.radius > before.radius*2/(zoomPoints+1)*(1+1e-14) {
				t.Fatalf("the radius fell only from %v to %v", before.radius, after.radius)
			}
		}
	}
}

// The deepest of four basins is so steep that the grid often ranks it behind the others.
func TestTheDeepestBasinWinsThoughTheGridRanksItLower(t *testing.T) {
	f := func(x []float64) float64 {
		v := x[0]
		return min(1+math.Abs(v+4), 1.1+math.Abs(v+2), 1.2+math.Abs(v), 20*math.Abs(v-3))
	}
	misranked := 0
	for seed := range uint64(20) {
		r := newRun(cube(1), f, []float64{5}, 0, seed)
		if r.step(); math.Abs(r.brackets[0].centre-3) > 1 {
			misranked++
		}
		if r.finishLine(t); math.Abs(r.leader.X[0]-3) > 10*minRadius {
			t.Errorf("the line ends at %v, want 3", r.leader.X[0])
		}
	}
	if misranked == 0 {
		t.Error("the grid never ranked another basin first, so the race was not tested")
	}
}
