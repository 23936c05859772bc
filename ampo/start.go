package ampo

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// startPoints are the caller's points, which form a run's first batch.
type startPoints struct {
	x, sorted     soa.Matrix
	room, outcome search.Outcome
	costs         []float64
	order         []int32
	sorter        *kernels.Sorter
}

// set copies the points. It allocates only for more of them than ever before.
func (s *startPoints) set(space *search.Space, points [][]float64) {
	n := len(points)
	if s.x.Cols, s.sorted.Cols = space.Dim, space.Dim; n > len(s.order) {
		*s = startPoints{
			x: soa.NewMatrix(n, space.Dim), sorted: soa.NewMatrix(n, space.Dim),
			room:  search.NewOutcome(n, space.Constraints.Count()),
			costs: make([]float64, n), order: make([]int32, n), sorter: kernels.NewSorter(n),
		}
	}
	s.x, s.sorted = s.x.Slice(0, n), s.sorted.Slice(0, n)
	for i, x := range points {
		copy(s.x.Row(i), x)
	}
	// An integer variable's bounds may have been drawn in.
	space.Box.Clamp(s.x)
}

// bestFirst returns the points in order of their outcome, and that outcome in the same order.
func (s *startPoints) bestFirst(o *search.Outcome, constrained bool) (soa.Matrix, *search.Outcome) {
	if len(o.F) == 0 {
		return s.sorted.Slice(0, 0), o
	}
	s.sorter.Order(s.order, search.Ranking{Constrained: constrained}.Costs(s.costs, o))
	s.outcome.View(&s.room, 0, len(o.F))
	s.outcome.Evals = o.Evals
	for rank, i := range s.order[:len(o.F)] {
		copy(s.sorted.PaddedRow(rank), s.x.PaddedRow(int(i)))
		s.outcome.SetRow(rank, o, int(i))
	}
	return s.sorted.Slice(0, len(o.F)), &s.outcome
}

func (s *startPoints) visit(c *snapshot.Codec) { c.Matrix(s.x) }
