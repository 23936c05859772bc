package search

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Score is what is known of an evaluated point. Neither field is NaN.
type Score struct {
	F float64
	// Violation is 0 for a feasible point.
	Violation float64
}

// Worst ranks behind every score with a value.
var Worst = Score{F: math.Inf(1)}

// Beats ranks by feasibility first, as at an ε level of 0. A point without a value is last of all.
func (s Score) Beats(other Score) bool {
	if s.Violation == other.Violation || s.F > math.MaxFloat64 || other.F > math.MaxFloat64 {
		return s.F < other.F
	}
	return s.Violation < other.Violation
}

// Visit saves or restores s.
func (s *Score) Visit(c *snapshot.Codec) { c.Float(&s.F, &s.Violation) }

// Outcome holds the scores of a batch.
type Outcome struct {
	F []float64
	// Violation is empty without constraints.
	Violation []float64
	// Constraints has a row of values for each point. They are NaN where a checkpoint did not keep them.
	Constraints soa.Matrix
	// Residuals has a row for each point if the method needs them, and is otherwise of no use.
	Residuals soa.Matrix
	// Evals is the number of evaluations that the run has made, with these.
	Evals int
}

// NewOutcome returns room for the outcome of that many points.
func NewOutcome(rows, constraints int) Outcome {
	o := Outcome{F: soa.NewVector(rows)}
	if constraints > 0 {
		o.Violation, o.Constraints = make([]float64, rows), soa.NewMatrix(rows, constraints)
	}
	return o
}

// ConstraintsAt returns the constraints' values in row i, if there are any.
func (o *Outcome) ConstraintsAt(i int) []float64 { return o.Constraints.Row(i) }

// SetRow copies a row of another outcome.
func (o *Outcome) SetRow(i int, from *Outcome, row int) {
	if o.F[i] = from.F[row]; len(o.Violation) > 0 {
		o.Violation[i] = from.Violation[row]
		copy(o.Constraints.Row(i), from.Constraints.Row(row))
	}
}

// VisitRow saves or restores row i.
func (o *Outcome) VisitRow(c *snapshot.Codec, i int) {
	if c.Float(&o.F[i]); len(o.Violation) > 0 {
		c.Float(&o.Violation[i])
		c.Floats(o.Constraints.Row(i))
	}
}

// Score returns the score of row i.
func (o *Outcome) Score(i int) Score {
	if len(o.Violation) == 0 {
		return Score{F: o.F[i]}
	}
	return Score{o.F[i], o.Violation[i]}
}

// View makes o a view of rows from to to-1 of another. It leaves Evals as it is.
func (o *Outcome) View(whole *Outcome, from, to int) {
	if o.F = whole.F[from:to]; cap(whole.Violation) > 0 {
		o.Violation, o.Constraints = whole.Violation[from:to], whole.Constraints.Slice(from, to)
	}
	if whole.Residuals.Rows >= to {
		o.Residuals = whole.Residuals.Slice(from, to)
	}
}

// Ranking turns a score into one number, its cost, so that methods sort and
// compare in the same way with and without constraints. A violation up to Epsilon
// counts as none (the ε-level comparison of Takahama and Sakai).
type Ranking struct {
	Constrained bool
	Epsilon     float64
}

// Without constraints the cost is F itself. With them, the numbers from 2⁵¹² up
// are split in two: first feasible values that large, then violations, each
// squeezed in by dropping their last bits.
const (
	largeCosts     = (1023 + 512) << 52
	violationCosts = largeCosts + 1<<59
)

// Cost is lower for a better score.
func (r Ranking) Cost(s Score) float64 {
	switch {
	case !r.Constrained:
		return s.F
	// Many objectives have no value outside their constraints, so the violation has to lead the way in.
	case s.Violation > r.Epsilon, s.Violation > 0 && s.F > math.MaxFloat64:
		return math.Float64frombits(violationCosts + math.Float64bits(s.Violation)>>3)
	case s.F > 0x1p512 && s.F <= math.MaxFloat64:
		return math.Float64frombits(largeCosts + (math.Float64bits(s.F)-largeCosts)>>2)
	}
	return s.F
}

// Costs returns the costs of an outcome, in scratch unless they are its values as they stand.
func (r Ranking) Costs(scratch []float64, o *Outcome) []float64 {
	if !r.Constrained {
		return o.F
	}
	scratch = scratch[:len(o.F)]
	for i := range scratch {
		scratch[i] = r.Cost(o.Score(i))
	}
	return scratch
}

// Level reports whether two costs, the lower one first, differ by rounding at most.
func Level(low, high float64) bool {
	return low == high || high-low <= 0x1p-50*math.Abs(low)
}
