package de

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

func (r *lsrtdeRun) eliteValues(of func(row int) float64) (values []float64) {
	for _, row := range r.elite[:r.size] {
		values = append(values, of(int(row)))
	}
	return values
}

func TestLSRTDEAdmitsATrialThatIsNoWorseThanItsParent(t *testing.T) {
	for _, c := range selectionCases {
		r := newLSRTDERun(cube(3), 30_000, 1, 1).fill(constant(1))
		trial, oldest := slices.Clone(r.trials.Row(0)), slices.Clone(r.x.Row(0))
		r.step(constant(c.cost))
		want := oldest
		if c.wins {
			want = trial
		}
		if !slices.Equal(r.x.Row(0), want) {
			t.Errorf("after a trial that is %s the front begins with %v, want %v", c.name, r.x.Row(0), want)
		}
		for !r.Settled() {
			r.step(constant(2))
		}
		// After a tie the newer point leads, so that the elite can cross a plateau.
		if leads := slices.Equal(r.x.Row(int(r.elite[0])), trial); leads != c.wins {
			t.Errorf("a trial that is %s leads the elite: %t, want %t", c.name, leads, c.wins)
		}
	}
}

func TestWinnersReplaceTheOldestOfTheFront(t *testing.T) {
	const batchSize = 8
	r := newLSRTDERun(cube(10), 100_000, batchSize, 1).fill(sphere)
	want, next := slices.Clone(r.costs[:r.size]), 0
	for range 10 {
		r.evaluate(sphere)
		before := slices.Clone(want)
		for i, cost := range r.outcome.F {
			if parent := r.partners[4*i]; cost <= before[parent] {
				want[next], next = cost, next+1
			}
		}
		r.next()
	}
	if !slices.Equal(r.costs[:r.size], want) || next == 0 || next == 10*batchSize {
		t.Errorf("after %d successes the front costs %v, want %v", next, r.costs[:r.size], want)
	}
}

func TestTheEliteIsTheBestOfItselfAndTheWinners(t *testing.T) {
	r := newLSRTDERun(cube(5), 5000, 8, 1).fill(rastrigin)
	valueOf := func(row int) float64 { return rastrigin(r.x.Row(row)) }
	want := r.eliteValues(valueOf)
	for r.Progress() < 1 {
		r.evaluate(rastrigin)
		for i, cost := range r.outcome.F {
			if cost <= valueOf(int(r.partners[4*i])) {
				want = append(want, cost)
			}
		}
		if r.next(); r.Settled() {
			slices.Sort(want)
			want = want[:r.size]
			if got := r.eliteValues(valueOf); !slices.Equal(got, want) {
				t.Fatalf("after %d evaluations the elite has the values %v, want %v", r.used, got, want)
			}
		}
	}
}

func TestThePopulationShrinksLinearlyByItsWorst(t *testing.T) {
	const budget, first = 20_000, 40
	r := newLSRTDERun(cube(2), budget, 1, 1).fill(sphere)
	sorted := slices.Sorted(slices.Values(r.costs[:first]))
	for evals := first + 1; evals <= budget+MinSize; evals++ {
		if r.step(constant(math.Inf(1))); !r.Settled() {
			continue
		}
		if want := first - (first-4)*min(float64(evals)/budget, 1); math.Abs(float64(r.Size())-want) > 1 {
			t.Fatalf("after %d evaluations there are %d members, want %.1f", evals, r.Size(), want)
		}
		if got := slices.Sorted(slices.Values(r.costs[:r.size])); !slices.Equal(got, sorted[:r.size]) {
			t.Fatalf("the front costs %v, want %v", got, sorted[:r.size])
		}
	}
	if r.Size() != 4 || !r.Finished(math.Inf(1)) {
		t.Errorf("the budget ends with %d members and Finished %t, want 4 and true", r.Size(), r.Finished(math.Inf(1)))
	}
}

func TestALowerEpsilonReordersTheElite(t *testing.T) {
	const size = 40
	r := newLSRTDERun(constrainedCube(2), 20_000, size, 1)
	r.Rerank(search.Ranking{Constrained: true, Epsilon: size})
	for i := range size {
		r.outcome.F[i], r.outcome.Violation[i] = float64(i), float64(size-i)
	}
	r.next()
	for _, c := range []struct{ epsilon, bestF float64 }{{size, 0}, {10, size - 10}, {0, size - 1}} {
		r.Rerank(search.Ranking{Constrained: true, Epsilon: c.epsilon})
		if got := r.scores[r.elite[0]].F; got != c.bestF {
			t.Errorf("at ε = %v the best value is %v, want %v", c.epsilon, got, c.bestF)
		}
	}
}
