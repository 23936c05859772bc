package ampo

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/splitmix"
	"github.com/ampo-go/ampo/soa"
)

// knownPoints are the evaluations of [Options.Known] that lie in the problem's space.
type knownPoints struct {
	x       soa.Matrix
	outcome search.Outcome
	// best is the row of the best one, or -1.
	best int
}

func newKnownPoints(p *Problem, given []Evaluation, negated bool) (knownPoints, error) {
	if len(given) == 0 {
		return knownPoints{best: -1}, nil
	}
	dim, constraints := len(p.Lower), p.constraints()
	if err := checkBatchSize("known evaluations", len(given), max(dim, constraints.Count())); err != nil {
		return knownPoints{}, err
	}
	x, room, rows := soa.NewMatrix(len(given), dim), search.NewOutcome(len(given), constraints.Count()), 0
	for i, e := range given {
		if len(e.X) != dim || len(e.Constraints) != constraints.Inequalities || len(e.Equalities) != constraints.Equalities {
			return knownPoints{}, invalid("known evaluation %d has %d coordinates, %d constraints and %d equalities, and the problem has %d, %d and %d",
				i, len(e.X), len(e.Constraints), len(e.Equalities), dim, constraints.Inequalities, constraints.Equalities)
		}
		if !p.holds(e.X) {
			continue
		}
		copy(x.Row(rows), e.X)
		if negated {
			e.F = -e.F
		}
		if room.F[rows] = e.F; constraints.Count() > 0 {
			copy(room.ConstraintsAt(rows), slices.Concat(e.Constraints, e.Equalities))
			room.Violation[rows] = constraints.Violation(room.ConstraintsAt(rows))
		}
		rows++
	}
	k := knownPoints{x: x.Slice(0, rows)}
	k.outcome.View(&room, 0, rows)
	k.best = settle(&k.outcome, search.Worst)
	return k, nil
}

// holds reports whether x is a point that could be evaluated.
func (p *Problem) holds(x []float64) bool {
	for j, v := range x {
		if !(p.Lower[j] <= v && v <= p.Upper[j]) || p.isInteger(j) && v != math.Round(v) {
			return false
		}
	}
	return true
}

// without returns the points that are not known.
func (k *knownPoints) without(points [][]float64) [][]float64 {
	if k.x.Rows == 0 || len(points) == 0 {
		return points
	}
	rows := make([][]float64, k.x.Rows)
	for i := range rows {
		rows[i] = k.x.Row(i)
	}
	slices.SortFunc(rows, slices.Compare)
	return slices.DeleteFunc(slices.Clone(points), func(x []float64) bool {
		_, known := slices.BinarySearchFunc(rows, x, slices.Compare)
		return known
	})
}

// reseed keeps a run from drawing the same points as the one that it learns from, which may have had the same seed.
func (k *knownPoints) reseed(seed uint64) uint64 {
	for _, f := range k.outcome.F {
		seed ^= math.Float64bits(f)
		seed = splitmix.Next(&seed)
	}
	return seed
}

func (k *knownPoints) visit(c *snapshot.Codec) {
	c.Matrix(k.x)
	c.Floats(k.outcome.F, k.outcome.Violation)
}
