package paper

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

var published = Rules{LeaderToLocal: 0.8, LocalToLocal: 0.8, Decay: 0.9, Inertia: 0.1}

const random, global, local, leader = search.Random, search.Global, search.Local, search.Leader

// cube is [−100, 100] in each of n variables.
func cube(n int) *search.Space {
	return search.NewSpace(slices.Repeat([]float64{-100}, n), slices.Repeat([]float64{100}, n))
}

// newMain returns a population of n variables that has just been initialized.
func newMain(n, size int, rules Rules, seed uint64) *Main {
	source := search.NewSource(n, size)
	source.Seed(seed)
	m := NewMain(cube(n), source, soa.NewMatrix(size, n), rules)
	m.Start()
	return m
}

// rankedMain returns a population with those roles, which its rows rank in order.
func rankedMain(n int, rules Rules, seed uint64, roles ...search.Group) *Main {
	m := newMain(n, len(roles), rules, seed)
	copy(m.roles, roles)
	m.leader = slices.Index(roles, leader)
	m.best.Set(m.X.Row(m.leader), search.Score{})
	return m
}

// newMethod returns the whole algorithm at its published sizes, started.
func newMethod(t *testing.T, space *search.Space, iterations int, seed uint64) *Method {
	t.Helper()
	config := Config{Rules: published, MainSize: 30, Migrants: 20, Iterations: iterations}
	source := search.NewSource(space.Dim, config.MainSize)
	m := New(space, source, de.NewClassic(space, source, config.Migrants), config)
	if err := m.Start(seed, soa.Matrix{}, &search.Outcome{}); err != nil {
		t.Fatal(err)
	}
	return m
}

// iterate evaluates the pending batch, and returns the iteration's report and best value.
func iterate(m *Method, f func(x []float64) float64) (report search.Report, best float64) {
	x := m.Pending()
	outcome := search.Outcome{F: make([]float64, x.Rows)}
	for i := range outcome.F {
		outcome.F[i] = f(x.Row(i))
	}
	m.Advance(&outcome, &report)
	return report, slices.Min(outcome.F)
}

func rowsOf(x soa.Matrix) (rows [][]float64) {
	for i := range x.Rows {
		rows = append(rows, slices.Clone(x.Row(i)))
	}
	return rows
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, want %.6g ± %g", what, got, want, tolerance)
	}
}

// checkUniform is the Kolmogorov-Smirnov test at the 0.1% level.
func checkUniform(t *testing.T, what string, values []float64, low, high float64) {
	t.Helper()
	n := float64(len(values))
	for i, v := range slices.Sorted(slices.Values(values)) {
		if share := (v - low) / (high - low); !(share >= 0 && share <= 1) || math.Abs(share-(float64(i)+0.5)/n) > 1.95/math.Sqrt(n) {
			t.Errorf("%s is not uniform in [%v, %v]: value %d of %v is %v", what, low, high, i, n, v)
			return
		}
	}
}
