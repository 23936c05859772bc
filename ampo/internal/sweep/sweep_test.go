package sweep

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// rastrigin has ten local minima in each variable, and its minimum of 0 off the origin.
func rastrigin(x []float64) (sum float64) {
	for j, v := range x {
		z := v - 3*math.Sin(float64(j+1))
		sum += z*z + 20*math.Pow(math.Sin(math.Pi*z), 2)
	}
	return sum
}

func TestASweepFindsTheMinimumOfASeparableMultimodalFunction(t *testing.T) {
	const n, seeds = 10, 20
	solved, evals := 0, 0
	for seed := range uint64(seeds) {
		r := newRun(cube(n), rastrigin, slices.Repeat([]float64{-4}, n), 0, seed)
		for range n {
			r.finishLine(t)
		}
		solved, evals = solved+search.Bit(r.leader.Score.F < 1e-12), evals+r.evals
	}
	if perLine := evals / (n * seeds); solved < seeds || perLine > 250 {
		t.Errorf("%d of %d sweeps solve it, with %d evaluations a line; want all, with 250 at most", solved, seeds, perLine)
	}
}

func TestBatchesAreWholeAndStayOnTheLineInsideTheBox(t *testing.T) {
	const n = 3
	for _, minBatch := range []int{0, 5, 17, 100} {
		r := newRun(cube(n), rastrigin, []float64{5, -5, 0}, minBatch, 1)
		for lines := 0; lines < 2*n; lines += search.Bit(r.step() != Unfinished) {
			if r.x.Rows == 0 || r.x.Rows%max(minBatch, 1) != 0 {
				t.Fatalf("a batch has %d points, want a multiple of %d", r.x.Rows, minBatch)
			}
			for i := range r.x.Rows {
				for j, v := range r.x.Row(i) {
					if !(math.Abs(v) <= 5) || j != lines%n && v != r.leader.X[j] {
						t.Fatalf("%v is not in the box on line %d through %v", r.x.Row(i), lines%n, r.leader.X[:n])
					}
				}
			}
		}
	}
}

func TestTheScanIsAnEvenGridWithBothBounds(t *testing.T) {
	const step = 10.0 / (scanPoints - 2)
	var offsets []float64
	for seed := range uint64(2) {
		values := newRun(cube(1), rastrigin, []float64{0}, 0, seed).values
		if len(values) != scanPoints || values[0] != -5 || values[scanPoints-1] != 5 {
			t.Fatalf("the scan is %v, want %d values from -5 to 5", values, scanPoints)
		}
		for i := 1; i < scanPoints; i++ {
			if gap := values[i] - values[i-1]; gap > step+1e-14 || i > 1 && i < scanPoints-1 && gap < step-1e-14 {
				t.Errorf("gap %d is %v, want %v", i, gap, step)
			}
		}
		offsets = append(offsets, values[1])
	}
	if offsets[0] == offsets[1] {
		t.Error("two scans have the same offset, so a repeat would find nothing new")
	}
}

func TestFewIntegersAreTriedOneByOne(t *testing.T) {
	space := search.NewSpace([]float64{-3.5, 2}, []float64{20.5, 2})
	space.Integers = []int{0}
	needle := func(x []float64) float64 { return float64(search.Bit(x[0] != 17)) }
	r := newRun(space, needle, []float64{0, 2}, 0, 1)
	if result := r.step(); result != NewBasin || r.leader.X[0] != 17 || r.evals != 24 {
		t.Errorf("the line gives result %d at %v in %d evaluations, want a new basin at 17 in 24", result, r.leader.X[0], r.evals)
	}
	if result := r.step(); result != NoImprovement || r.evals != 25 {
		t.Errorf("a fixed variable gives result %d in %d evaluations, want no improvement in 1", result, r.evals-24)
	}
}

func TestManyIntegersAreBracketed(t *testing.T) {
	space := search.NewSpace([]float64{-0.5}, []float64{1e9 + 0.5})
	space.Integers = []int{0}
	for seed := range uint64(10) {
		r := newRun(space, func(x []float64) float64 { return math.Abs(math.Round(x[0]) - 123_456_789) }, []float64{9e8}, 0, seed)
		r.finishLine(t)
		if r.leader.Score.F != 0 || r.evals > 208 {
			t.Errorf("the line ends %v away after %d evaluations, want 0 after 208 at most", r.leader.Score.F, r.evals)
		}
	}
}

func TestARestartScansThroughTheNewLeader(t *testing.T) {
	r := newRun(cube(2), rastrigin, []float64{0, 0}, 0, 1)
	r.finishLine(t)
	r.step()
	r.leader.X[0] = 4
	r.Start(r.coordinate)
	if x := r.Ask(r.room); x.Rows != scanPoints || !slices.Equal(x.Row(0), []float64{4, -5}) {
		t.Errorf("the batch has %d points from %v, want %d from [4 -5]", x.Rows, x.Row(0), scanPoints)
	}
}

func TestARestoredSweepGoesOnWithTheSameBits(t *testing.T) {
	phases := map[phase]bool{}
	for steps := range 45 {
		original, restored := newRun(cube(2), rastrigin, []float64{0, 0}, 0, 1), newRun(cube(2), rastrigin, []float64{1, 1}, 0, 2)
		for range steps {
			original.step()
		}
		phases[original.phase] = true
		state, err := snapshot.Encode(original.visit)
		if err == nil {
			err = snapshot.Decode(state, restored.visit)
		}
		if err != nil {
			t.Fatal(err)
		}
		for range 20 {
			if original.step() != restored.step() || !slices.Equal(original.x.Data, restored.x.Data) {
				t.Fatalf("the sweep saved after %d batches goes on differently", steps)
			}
		}
	}
	if len(phases) != int(refining)+1 {
		t.Errorf("only the phases %v were saved", phases)
	}
}
