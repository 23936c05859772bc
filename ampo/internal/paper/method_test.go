package paper

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

func sphere(x []float64) float64 { return floats.Dot(x, x) }

// F06 is the sphere of 30 variables, with 300,000 evaluations.
func TestF06GivesThePublishedErrorAndGroupSizes(t *testing.T) {
	const iterations = 6000
	m, best := newMethod(t, cube(30), iterations, 1), math.Inf(1)
	var sizes [search.Groups]float64
	var resets float64
	for range iterations {
		report, value := iterate(m, sphere)
		best, resets = min(best, value), resets+float64(search.Bit(report.Reset))/iterations
		for group, size := range report.Sizes {
			sizes[group] += float64(size) / iterations
		}
	}
	checkNear(t, "the error", best, 0, 1e-290)
	// Table 15.
	checkNear(t, "the mean number of locals", sizes[local], 17.84, 0.35)
	checkNear(t, "the mean number of globals", sizes[global], 10.69, 0.35)
	checkNear(t, "the mean number of random individuals", sizes[random], 0.47, 0.12)
	checkNear(t, "the share of iterations with a reset", resets, 0.471, 0.02)
}

func TestMigrationGrowsLikelierWithTime(t *testing.T) {
	const iterations = 4000
	m := newMethod(t, cube(2), iterations, 1)
	// The third span is past the plan, where t/T stays at 1.
	for span, want := range []float64{0.125, 0.375, 0.5} {
		var share float64
		for i := range iterations / 2 {
			// A migrant sets a new record every time.
			record := -float64(span*iterations + i + 1)
			outcome := search.Outcome{F: make([]float64, m.MaxBatch())}
			outcome.F[len(outcome.F)-1] = record
			m.Advance(&outcome, &search.Report{})
			share += float64(search.Bit(m.main.best.Score.F == record)) / (iterations / 2)
		}
		checkNear(t, "the share of iterations with a migration", share, want, 0.03)
	}
}

func TestARestoredMethodGoesOnWithTheSameBits(t *testing.T) {
	for _, done := range []int{0, 1, 25} {
		original, restored := newMethod(t, cube(5), 100, 1), newMethod(t, cube(5), 100, 2)
		for range done {
			iterate(original, sphere)
		}
		state, err := snapshot.Encode(original.Visit)
		if err == nil {
			err = snapshot.Decode(state, restored.Visit)
		}
		if err != nil {
			t.Fatal(err)
		}
		for range 50 {
			iterate(original, sphere)
			iterate(restored, sphere)
		}
		if !slices.Equal(original.Pending().Data, restored.Pending().Data) {
			t.Errorf("the run saved after %d iterations goes on differently", done)
		}
	}
}
