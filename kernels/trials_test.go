package kernels

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/internal/kerneltest"
	"github.com/ampo-go/ampo/soa"
)

func TestTrialsMatchReference(t *testing.T) {
	kerneltest.Compare(t, func(c *kerneltest.Case) []float64 {
		if c.N == 0 {
			return nil
		}
		rows, g, b := 4+c.Rand.IntN(1+3000/(c.N+20)), NewGenerator(1), NewBreeder(guardedBox(c))
		b.words = kerneltest.Guarded[uint64](c, len(b.words))
		population, random, guided := c.Matrix(rows, c.N, 3), c.Matrix(rows, c.N, 3), c.Matrix(rows, c.N, 3)
		b.RandTrials(random, population, &g, 0.5, 0.3)
		b.GuidedTrials(guided, population, &g, c.Indices(4*rows, rows), c.Floats(rows, 1), c.Floats(rows, 1.2))
		return slices.Concat(random.Data, guided.Data)
	})
}

func TestPartnersAreDistinctAndUniform(t *testing.T) {
	const size, dim, rounds = 5, 3, 24000
	kerneltest.EachBackend(t, func(t *testing.T) {
		var picks [4][breedRows]int64
		counts, g, words := map[[5]int64]int{}, NewGenerator(1), make([]uint64, soa.Lanes)
		for range rounds {
			g.Fill(words)
			pickPartners(&picks, words, &rowNumbers, 0, size, dim)
			for i := range int64(size) {
				counts[[5]int64{i, picks[0][i], picks[1][i], picks[2][i], picks[3][i]}]++
			}
		}
		const expected = rounds / (4 * 3 * 2 * dim)
		for key, count := range counts {
			if rows := slices.Compact(slices.Sorted(slices.Values(key[:4]))); len(rows) != 4 || rows[3] >= size || math.Abs(float64(count-expected)) > 80 {
				t.Errorf("parent, partners and coordinate %v came up %d times, want about %d", key, count, expected)
			}
		}
	})
}

func TestRandTrialsCrossAtTheStatedRateAndRedrawUniformly(t *testing.T) {
	const dim, size = 10, 20000
	b := NewBreeder(NewBox(make([]float64, dim), slices.Repeat([]float64{1}, dim)))
	population, trials, g := soa.NewMatrix(size, dim), soa.NewMatrix(size, dim), NewGenerator(1)
	for i := range size {
		for j := range dim {
			population.Row(i)[j] = float64(i) / size / 1e6
		}
	}
	// With so large a scale every mutant leaves the box.
	b.RandTrials(trials, population, &g, 1e12, 0.3)
	var crossed, sum float64
	for i := range size {
		if slices.Equal(trials.Row(i), population.Row(i)) {
			t.Fatal("no coordinate was forced")
		}
		for j, v := range trials.Row(i) {
			if v != population.Row(i)[j] {
				crossed, sum = crossed+1, sum+v
			}
		}
	}
	if mean := crossed / size; math.Abs(mean-(1+0.3*(dim-1))) > 0.05 {
		t.Errorf("%.3f coordinates crossed on average, want 3.7", mean)
	}
	if mean := sum / crossed; math.Abs(mean-0.5) > 0.005 {
		t.Errorf("redrawn coordinates average %.4f, want 0.5", mean)
	}
}
