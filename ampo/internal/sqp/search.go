// Package sqp is a local search by sequential quadratic programming: gradients
// from batches of finite differences, a BFGS model of the Lagrangian, and a line
// search on an exact penalty (Powell, 1978; Nocedal and Wright, Numerical
// Optimization, chapter 18). Without constraints it is BFGS within bounds,
// and with residuals it begins as the Levenberg–Marquardt method.
//
// It moves the continuous variables, and holds the others where they start.
//
// Constants that name no source are our own. They were set on the tuning half of
// the yardstick, NIST's fits and CEC 2006.
package sqp

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

// Limits past which dense algebra would cost more than it saves.
const (
	maxDense = 256
	// Under constraints, each bound that is met costs a product with a dense model. Past maxDenseConstrained variables
	// L-BFGS needs about as many evaluations and far less time, if there are few constraints.
	maxDenseConstrained = 128
	// maxLimitedConstraints is the most that L-BFGS takes. Its work grows with their cube.
	maxLimitedConstraints = 100
	maxJacobian           = 1 << 20
)

// Suits reports whether the search can work in a space.
func Suits(space *search.Space) bool {
	n, m := space.ContinuousCount(), space.Constraints.Count()
	return n > 0 && (m == 0 || (n <= maxDense || m <= maxLimitedConstraints) && int64(m)*int64(soa.Pad(n)) <= maxJacobian)
}

// State says whether a run goes on, and if not, why.
type State int

const (
	// Running means that the run has another batch to ask for.
	Running State = iota
	// Converged means that the run ended at a smooth minimum, to the last digits.
	Converged
	// Outrun means that the run ended because it cannot reach the value to beat.
	Outrun
	// Stuck means that the model does not fit: there is a kink, a plateau, noise, or no value.
	Stuck
)

// phase is what the pending batch is for. Checkpoints hold these values.
type phase int

const (
	evaluating   phase = iota // the first point
	differencing              // gradients
	stepping                  // the line search
	listening                 // the noise
	leaping                   // points along a valley
	verifying                 // that a minimum is no kink
	landing                   // on the feasible side of a minimum
)

// point is a position with its values: the objective's, then each constraint's.
type point struct{ x, values []float64 }

func (p point) set(x []float64, f float64, constraints []float64) {
	copy(p.x, x)
	p.values[0] = f
	copy(p.values[1:], constraints)
}

// Search is one run at a time.
type Search struct {
	space    *search.Space
	random   *search.Source
	minBatch int
	// n continuous variables, and m constraints.
	n, m int

	state     State
	phase     phase
	iteration int
	at        point
	variables []variable

	differences
	noise  noise
	model  model
	step   step
	line   line
	valley valley
	// fit is nil unless there are residuals.
	fit *fit

	// pace is a fading record of what iterations gain or promise.
	pace float64
	// gained is what the run has gained since the model was reset.
	gained float64
	// letdowns counts the iterations in a row that gained far less than they promised.
	letdowns int
	// misfit is a fading mean of how far steps were from parabolas, from 0 to 1.
	misfit float64
}

// New returns a search for a space that it [Suits]. It makes use of batches of
// minBatch points, and draws from its owner's source.
func New(space *search.Space, random *search.Source, minBatch int) *Search {
	n, m := space.ContinuousCount(), space.Constraints.Count()
	s := &Search{space: space, random: random, minBatch: max(minBatch, 1), n: n, m: m, variables: make([]variable, 0, n)}
	for j := range space.Dim {
		if space.IsContinuous(j) {
			s.variables = append(s.variables, variable{index: j})
		}
	}
	var a arena
	newPoint := func() point { return point{a.vector(soa.Pad(space.Dim)), a.vector(1 + m)} }
	s.at, s.valley, s.differences, s.step = newPoint(), newValley(&a, n), newDifferences(&a, n, m), newStep(&a, n, m)
	s.line = line{best: newPoint(), p: a.vector(n), d: a.vector(n)}
	s.fit = newFit(&a, n, space.Residuals)
	switch {
	case m == 0 && n > maxDense:
		s.model = newLimitedBFGS(&a, n)
	case n > maxDense, n > maxDenseConstrained && m > 0 && m <= n/4 && s.fit == nil:
		s.model = newConstrainedLBFGS(&a, n, m)
	default:
		s.model = newBFGS(&a, n, m)
	}
	return s
}

// MaxBatch is the size of the largest batch.
func (s *Search) MaxBatch() int {
	// In many dimensions a gradient takes several batches, which keeps memory linear.
	rows := min(2*s.n, max(64, 1<<17/s.space.Dim))
	return search.RoundUp(max(rows, noisePoints), s.minBatch)
}

// Start begins a run at an evaluated point. If it lacks residuals, or a constraint value is NaN, it evaluates a point close by first.
func (s *Search) Start(x []float64, f float64, constraints []float64) {
	s.at.set(x, f, constraints)
	s.state, s.iteration, s.pace, s.gained, s.letdowns, s.misfit = Running, 0, 0, 0, 0, 0
	s.noise, s.valley.count, s.valley.travelling = noise{factor: 1, spacing: firstSpacing, heardAt: -1}, 0, true
	s.step.reset()
	s.readBounds()
	for k := range s.variables {
		v := &s.variables[k]
		v.start(x[v.index])
	}
	s.measured = false
	if s.fit != nil {
		s.fit.active, s.fit.crawls = true, 0
	}
	if s.beginDifferences(true); !finite(largest(s.at.values)) || s.fitting() {
		s.phase = evaluating
	}
}

func (s *Search) readBounds() {
	for k := range s.variables {
		v := &s.variables[k]
		v.lower, v.upper = s.space.Lower[v.index], s.space.Upper[v.index]
	}
}

// Iteration counts the steps that the run has taken.
func (s *Search) Iteration() int { return s.iteration }

// Ask writes the next batch into the first rows of room and returns it.
func (s *Search) Ask(room soa.Matrix) soa.Matrix {
	switch s.phase {
	case evaluating:
		x := s.copies(room, 1)
		v := &s.variables[0]
		here, h := s.at.x[v.index], v.h
		if s.fitting() {
			h = max(v.shortestInterval(here), epsilon*v.size)
		}
		x.Data[v.index], _ = v.neighbours(here, h)
		return x
	case differencing:
		return s.askDifferences(room)
	case stepping:
		return s.askLine(room)
	case leaping:
		return s.askLeap(room)
	case verifying:
		return s.askKink(room)
	case landing:
		return s.askLanding(room)
	}
	return s.askNoise(room)
}

// copies returns that many rows of room, each at the current point.
func (s *Search) copies(room soa.Matrix, rows int) soa.Matrix {
	x := room.Slice(0, rows)
	for i := range rows {
		copy(x.PaddedRow(i), s.at.x)
	}
	return x
}

// Tell takes the outcome of the last batch. The run ends once it has no prospect of a value below toBeat.
func (s *Search) Tell(x soa.Matrix, outcome *search.Outcome, toBeat float64) State {
	switch s.phase {
	case evaluating:
		s.at.set(x.PaddedRow(0), outcome.F[0], outcome.ConstraintsAt(0))
		if s.fitting() {
			copy(s.fit.here, outcome.Residuals.Row(0))
		}
		if s.beginDifferences(true); !finite(largest(s.at.values)) {
			s.state = Stuck
		}
	case differencing:
		if s.tellDifferences(x, outcome) {
			s.iterate()
		}
	case stepping:
		if s.tellLine(x, outcome) {
			s.endLine(toBeat)
		}
	case listening:
		s.tellNoise(outcome)
	case leaping:
		s.tellLeap(x, outcome.F)
	case verifying:
		s.tellKink(outcome.F)
	case landing:
		s.finish()
	}
	return s.state
}
