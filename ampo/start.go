package ampo

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// startPoints are the caller's points, which form a run's first batch.
type startPoints struct {
	// x is followed in memory by the known points, as values is by theirs.
	x, sorted             soa.Matrix
	known                 int
	values, room, outcome search.Outcome
	costs                 []float64
	order                 []int32
	sorter                *kernels.Sorter
}

// set copies the points. It allocates only for more of them than ever before.
func (s *startPoints) set(space *search.Space, points [][]float64, known *knownPoints) {
	n := len(points) + known.x.Rows
	if s.x.Cols, s.sorted.Cols = space.Dim, space.Dim; n > len(s.order) {
		*s = startPoints{
			x: soa.NewMatrix(n, space.Dim), sorted: soa.NewMatrix(n, space.Dim),
			values: search.NewOutcome(n, space.Constraints.Count()), room: search.NewOutcome(n, space.Constraints.Count()),
			costs: make([]float64, n), order: make([]int32, n), sorter: kernels.NewSorter(n),
		}
	}
	s.x, s.sorted, s.known = s.x.Slice(0, len(points)), s.sorted.Slice(0, n), known.x.Rows
	for i := range s.known {
		copy(s.x.Slice(0, n).Row(len(points)+i), known.x.Row(i))
		s.values.SetRow(len(points)+i, &known.outcome, i)
	}
	for i, x := range points {
		copy(s.x.Row(i), x)
	}
	// An integer variable's bounds may have been drawn in.
	space.Box.Clamp(s.x)
}

// bestFirst takes the outcome of the points, or an empty one. It returns them and the known ones, best first, with their outcome.
func (s *startPoints) bestFirst(o *search.Outcome, constrained bool) (soa.Matrix, *search.Outcome) {
	n := s.x.Rows + s.known
	if len(o.F) < s.x.Rows || n == 0 {
		return s.sorted.Slice(0, 0), o
	}
	for i := range o.F {
		s.values.SetRow(i, o, i)
	}
	s.outcome.View(&s.values, 0, n)
	s.sorter.Order(s.order, search.Ranking{Constrained: constrained}.Costs(s.costs, &s.outcome))
	s.outcome.View(&s.room, 0, n)
	s.outcome.Evals = o.Evals
	for rank, i := range s.order[:n] {
		copy(s.sorted.PaddedRow(rank), s.x.Slice(0, n).PaddedRow(int(i)))
		s.outcome.SetRow(rank, &s.values, int(i))
	}
	return s.sorted.Slice(0, n), &s.outcome
}

func (s *startPoints) visit(c *snapshot.Codec) { c.Matrix(s.x) }
