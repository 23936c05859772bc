// Package trial records one solver's run on one problem of the yardstick. Every solver, in any
// language, evaluates through it.
package trial

import (
	"fmt"
	"math"
	"time"

	"github.com/ampo-go/ampo/internal/testproblems"
	"github.com/ampo-go/ampo/internal/testproblems/yardstick"
)

// EvalsPerVariable is the budget of a run.
const EvalsPerVariable = 10_000

// Halves are the two sets of problems, by name.
var Halves = map[string]func(seed uint64) []testproblems.Problem{"tuning": yardstick.Tuning, "reported": yardstick.Reported}

// Request names a run. The seed is both the problem's and the solver's.
type Request struct {
	Half, Name string
	Seed       uint64
}

// Requests lists a half's runs for the seeds 1 to seeds.
func Requests(half string, seeds int) (requests []Request) {
	for _, p := range Halves[half](1) {
		for seed := range uint64(seeds) {
			requests = append(requests, Request{half, p.Name, seed + 1})
		}
	}
	return requests
}

// Problem builds the problem afresh, so that every solver meets the same noise.
func (r Request) Problem() (testproblems.Problem, error) {
	if half := Halves[r.Half]; half != nil {
		for _, p := range half(r.Seed) {
			if p.Name == r.Name {
				return p, nil
			}
		}
	}
	return testproblems.Problem{}, fmt.Errorf("no problem %q in the half %q", r.Name, r.Half)
}

// Outcome is how a run ended: at the first solution, or without one.
type Outcome struct {
	Request
	Dim     int
	Solved  bool
	Evals   int
	Seconds float64
}

// Recorder evaluates points and counts them. It is for one goroutine.
type Recorder struct {
	problem testproblems.Problem
	point   []float64
	began   time.Time
	outcome Outcome
}

// NewRecorder starts the clock.
func NewRecorder(r Request, p testproblems.Problem) *Recorder {
	return &Recorder{p, make([]float64, p.Dim()), time.Now(), Outcome{Request: r, Dim: p.Dim()}}
}

// Width is the number of values at a point: the objective, the constraints, then the equalities.
func (r *Recorder) Width() int { return 1 + len(r.problem.Constraints) + len(r.problem.Equalities) }

// Over reports whether the problem is solved or the budget spent.
func (r *Recorder) Over() bool {
	return r.outcome.Solved || r.outcome.Evals >= EvalsPerVariable*r.outcome.Dim
}

// Evaluate rounds x's integers, clamps it to the box and stores its values. That is one evaluation,
// unless the run is over.
func (r *Recorder) Evaluate(values, x []float64) {
	p := &r.problem
	for i := range r.point {
		v := x[i]
		if p.Integer != nil && p.Integer[i] {
			v = math.Round(v)
		}
		r.point[i] = min(max(v, p.Lower[i]), p.Upper[i])
	}
	values[0] = p.Func(r.point)
	for i, g := range p.Constraints {
		values[1+i] = g(r.point)
	}
	for i, h := range p.Equalities {
		values[1+len(p.Constraints)+i] = h(r.point)
	}
	if r.Over() {
		return
	}
	r.outcome.Evals++
	// The first test spares most points a second evaluation, which would be charged to the solver's time.
	r.outcome.Solved = (p.Clean != nil || values[0]-p.Minimum <= p.Tolerance) && p.Solved(r.point)
	if r.Over() {
		r.outcome.Seconds = time.Since(r.began).Seconds()
	}
}

// Outcome returns the run so far.
func (r *Recorder) Outcome() Outcome {
	o := r.outcome
	if !r.Over() {
		o.Seconds = time.Since(r.began).Seconds()
	}
	return o
}
