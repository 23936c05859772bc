package paper

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

func TestThereIsNoResetIfTheTransformationFoundARandomIndividual(t *testing.T) {
	m := rankedMain(2, published, 1, leader, local, random)
	m.Transform()
	before := slices.Clone(m.X.Data)
	if m.Reset() || !slices.Equal(m.X.Data, before) {
		t.Error("the population was reset")
	}
}

func TestAResetMovesTheWorstOneGroupDown(t *testing.T) {
	const size = 200
	roles := slices.Repeat([]search.Group{local, global}, size/2)
	roles[size-2] = leader // a noisy objective can rank it anywhere
	down := map[search.Group]search.Group{local: global, global: random}
	var shares []float64
	for seed := range uint64(500) {
		m := rankedMain(1, published, seed, roles...)
		x, steps, sigma := rowsOf(m.X), rowsOf(m.steps), slices.Clone(m.sigma)
		m.Transform()
		if !m.Reset() {
			t.Fatal("there was no reset")
		}
		first := 0
		for first < size && m.Role(first) == roles[first] {
			first++
		}
		for i, want := range roles {
			reset := i >= first && want != leader
			if reset {
				want = down[want]
			}
			if m.Role(i) != want || (m.X.Row(i)[0] != x[i][0]) != reset || (m.steps.Row(i)[0] != steps[i][0]) != reset || (m.sigma[i] != sigma[i]) != reset {
				t.Fatalf("in a reset from rank %d, rank %d is in group %d; want group %d, and drawn anew: %t", first, i, m.Role(i), want, reset)
			}
		}
		shares = append(shares, float64(size-first-1)/size)
	}
	checkUniform(t, "the share that is reset", shares, 0.1, 0.9)
}
