package de

import (
	"math"
	"slices"
	"testing"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

type objective func(x []float64) float64

// batch holds the trials that were asked for last.
type batch struct {
	trials  soa.Matrix
	outcome search.Outcome
}

func newBatch(space *search.Space, size int) batch {
	b := batch{soa.NewMatrix(size, space.Dim), search.Outcome{F: make([]float64, size)}}
	if space.Constrained {
		b.outcome.Violation = make([]float64, size)
	}
	return b
}

// evaluate returns the best value.
func (b *batch) evaluate(f objective) float64 {
	for i := range b.outcome.F {
		b.outcome.F[i] = f(b.trials.Row(i))
	}
	return slices.Min(b.outcome.F)
}

func seeded(space *search.Space, size int, seed uint64) *search.Source {
	random := search.NewSource(space.Dim, size)
	random.Seed(seed)
	return random
}

type classicRun struct {
	*Classic
	batch
}

// newClassicRun returns a run that has asked for its first trials.
func newClassicRun(t *testing.T, space *search.Space, size int, seed uint64) *classicRun {
	t.Helper()
	r := &classicRun{NewClassic(space, seeded(space, size, seed), size), newBatch(space, size)}
	if err := r.Start(); err != nil {
		t.Fatal(err)
	}
	r.Ask(r.trials)
	return r
}

// next tells the outcome and asks for more trials.
func (r *classicRun) next(ranking search.Ranking) {
	r.Tell(r.trials, &r.outcome, ranking, ranking.Costs(make([]float64, r.trials.Rows), &r.outcome))
	r.Ask(r.trials)
}

func (r *classicRun) step(f objective) (best float64) {
	best = r.evaluate(f)
	r.next(search.Ranking{})
	return best
}

func (r *classicRun) visit(c *snapshot.Codec) {
	r.random.Visit(c)
	r.Visit(c)
	c.Matrix(r.trials)
}

type lsrtdeRun struct {
	*LSRTDE
	batch
}

// newLSRTDERun returns a run that has asked for its first trials.
func newLSRTDERun(space *search.Space, budget, batchSize int, seed uint64) *lsrtdeRun {
	r := &lsrtdeRun{NewLSRTDE(space, seeded(space, batchSize, seed), budget, batchSize), newBatch(space, batchSize)}
	r.Start(budget)
	r.Ask(r.trials)
	return r
}

// next tells the outcome and asks for more trials.
func (r *lsrtdeRun) next() {
	r.Tell(r.trials, &r.outcome, r.Ranking().Costs(make([]float64, r.trials.Rows), &r.outcome))
	r.Ask(r.trials)
}

func (r *lsrtdeRun) step(f objective) (best float64) {
	best = r.evaluate(f)
	r.next()
	return best
}

// fill evaluates the first, random population.
func (r *lsrtdeRun) fill(f objective) *lsrtdeRun {
	for r.filled < r.size {
		r.step(f)
	}
	return r
}

func (r *lsrtdeRun) visit(c *snapshot.Codec) {
	r.random.Visit(c)
	r.Visit(c)
	c.Matrix(r.trials)
}

// cube is [−5, 5] in each of n variables.
func cube(n int) *search.Space {
	return search.NewSpace(slices.Repeat([]float64{-5}, n), slices.Repeat([]float64{5}, n))
}

func constrainedCube(n int) *search.Space {
	space := cube(n)
	space.Constrained = true
	return space
}

func constant(value float64) objective { return func([]float64) float64 { return value } }

// The test functions have a minimum of 0 where every variable is 1.

func sphere(x []float64) (sum float64) {
	for _, v := range x {
		sum += (v - 1) * (v - 1)
	}
	return sum
}

func rastrigin(x []float64) float64 {
	sum := sphere(x)
	for _, v := range x {
		sum += 10 - 10*math.Cos(2*math.Pi*v)
	}
	return sum
}

func rosenbrock(x []float64) (sum float64) {
	for j, next := range x[1:] {
		valley := x[j]*x[j] - next
		sum += 100*valley*valley + (x[j]-1)*(x[j]-1)
	}
	return sum
}

func save(t *testing.T, visit func(*snapshot.Codec)) snapshot.Payload {
	t.Helper()
	state, err := snapshot.Encode(visit)
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func checkBetween(t *testing.T, what string, got, least, most float64) {
	t.Helper()
	if !(got >= least && got <= most) {
		t.Errorf("%s is %.6g, want %.6g to %.6g", what, got, least, most)
	}
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	checkBetween(t, what, got, want-tolerance, want+tolerance)
}

// selectionCases are trials' costs against parents that cost 1.
var selectionCases = []struct {
	name string
	cost float64
	wins bool
}{{"better", 0.5, true}, {"equal", 1, true}, {"barely worse", 1 + 0x1p-52, false}, {"without a value", math.Inf(1), false}}
