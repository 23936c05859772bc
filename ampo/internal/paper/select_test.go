package paper

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

func TestOnlyAStrictlyBetterIndividualTakesTheLead(t *testing.T) {
	m := newMain(2, 3, published, 1)
	for _, c := range []struct {
		costs []float64
		want  []search.Group
	}{
		{[]float64{3, 1, 2}, []search.Group{random, leader, random}},
		{[]float64{1, 1, 2}, []search.Group{random, leader, random}},
		{[]float64{3, 1, 0.5}, []search.Group{random, local, leader}},
		// gbest counts, not what the leader's point gives when evaluated again.
		{[]float64{0.7, 1, 0.9}, []search.Group{random, local, leader}},
	} {
		m.Select(&search.Outcome{F: c.costs}, search.Ranking{}, c.costs)
		if !slices.Equal(m.roles, c.want) || !slices.Equal(m.best.X[:2], m.X.Row(slices.Index(c.want, leader))) {
			t.Fatalf("after the costs %v the roles are %v, want %v with gbest at the leader", c.costs, m.roles, c.want)
		}
	}
}

func TestOnlyABetterMigrantReplacesTheLeader(t *testing.T) {
	for value, replaces := range map[float64]bool{-1: true, 0: false, 1: false} {
		m, migrant := rankedMain(2, published, 1, leader, local), search.NewPoint(2)
		migrant.Set([]float64{7, 8}, search.Score{F: value})
		want := slices.Clone(m.X.Row(0))
		if replaces {
			want = migrant.X[:2]
		}
		m.Welcome(&migrant, search.Ranking{}, []float64{0, 5})
		if !slices.Equal(m.X.Row(0), want) || !slices.Equal(m.best.X[:2], want) || m.best.Score.F != min(value, 0) {
			t.Errorf("after a migrant of %v the leader is %v and gbest %v, want both at %v", value, m.X.Row(0), m.best, want)
		}
	}
}
