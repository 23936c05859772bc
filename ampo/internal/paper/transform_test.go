package paper

import (
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

func TestTheBestSourcesTransformTheWorstRandomIndividuals(t *testing.T) {
	m := rankedMain(4, Rules{LeaderToLocal: 1, LocalToLocal: 1}, 1, leader, random, local, random, random)
	x, steps, sigma := rowsOf(m.X), slices.Clone(m.steps.Data), slices.Clone(m.sigma)
	m.Transform()
	// The new locals are no sources yet, so one random individual is left.
	if want := []search.Group{leader, random, local, local, local}; !slices.Equal(m.roles, want) {
		t.Errorf("the roles are %v, want %v", m.roles, want)
	}
	for i, source := range []int{0, 1, 2, 2, 0} {
		if !slices.Equal(m.X.Row(i), x[source]) {
			t.Errorf("individual %d is not where %d was", i, source)
		}
	}
	if !slices.Equal(m.steps.Data, steps) || !slices.Equal(m.sigma, sigma) {
		t.Error("an individual lost its own step or σ")
	}
}

func TestEachSourceMakesLocalsWithItsProbability(t *testing.T) {
	const runs = 2000
	var locals [3]float64
	for seed := range uint64(runs) {
		m := rankedMain(1, Rules{LeaderToLocal: 0.8, LocalToLocal: 0.3}, seed, leader, local, global, random, random, random)
		m.Transform()
		if slices.Contains(m.roles, random) {
			t.Fatalf("the roles are %v, want no random one", m.roles)
		}
		for source := range locals {
			locals[source] += float64(search.Bit(m.Role(5-source) == local)) / runs
		}
	}
	checkNear(t, "the leader's share of locals", locals[0], 0.8, 0.03)
	checkNear(t, "a local's share of locals", locals[1], 0.3, 0.03)
	checkNear(t, "a global's share of locals", locals[2], 0, 0)
}

func TestANewGlobalTakesHalfOfItsSourcesCoordinates(t *testing.T) {
	const n = 10_000
	m := rankedMain(n, Rules{}, 1, leader, random)
	x := rowsOf(m.X)
	m.Transform()
	var taken float64
	for j, v := range m.X.Row(1) {
		if v == x[0][j] {
			taken++
		} else if v != x[1][j] {
			t.Fatalf("coordinate %d is from neither individual", j)
		}
	}
	checkNear(t, "the share taken", taken/n, 0.5, 0.015)
	if !slices.Equal(m.X.Row(0), x[0]) {
		t.Error("the source changed too")
	}
}
