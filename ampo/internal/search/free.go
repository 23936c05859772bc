package search

import (
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// OnFreeVariables builds a method that does not see the fixed variables, which
// would otherwise slow its learning as much as free ones do.
func OnFreeVariables(space *Space, build func(*Space) Method) Method {
	var free, integers []int
	var lower, upper []float64
	for j := range space.Dim {
		if space.Lower[j] == space.Upper[j] {
			continue
		}
		if space.IsInteger(j) {
			integers = append(integers, len(free))
		}
		free, lower, upper = append(free, j), append(lower, space.Lower[j]), append(upper, space.Upper[j])
	}
	if len(free) == 0 || len(free) == space.Dim {
		return build(space)
	}
	reduced := NewSpace(lower, upper)
	reduced.Integers, reduced.Constrained = integers, space.Constrained
	m := &freeMethod{Method: build(reduced), free: free, start: soa.NewMatrix(1, len(free))}
	m.room = soa.NewMatrix(m.MaxBatch(), space.Dim)
	for i := range m.room.Rows {
		copy(m.room.Row(i), space.Lower)
	}
	return m
}

// freeMethod puts a method's coordinates in among the fixed ones.
type freeMethod struct {
	Method
	free                 []int
	start, room, pending soa.Matrix
}

// Start passes on the best start point only.
func (m *freeMethod) Start(seed uint64, points soa.Matrix, outcome *Outcome) error {
	if points.Rows > 0 {
		for k, j := range m.free {
			m.start.Data[k] = points.Data[j]
		}
	}
	err := m.Method.Start(seed, m.start.Slice(0, min(points.Rows, 1)), outcome)
	m.expand()
	return err
}

func (m *freeMethod) Advance(outcome *Outcome, report *Report) {
	m.Method.Advance(outcome, report)
	m.expand()
}

func (m *freeMethod) Visit(c *snapshot.Codec) {
	m.Method.Visit(c)
	m.expand()
}

func (m *freeMethod) Pending() *soa.Matrix { return &m.pending }

func (m *freeMethod) expand() {
	reduced := m.Method.Pending()
	m.pending = m.room.Slice(0, reduced.Rows)
	for i := range reduced.Rows {
		row := m.pending.Row(i)
		for k, v := range reduced.Row(i) {
			row[m.free[k]] = v
		}
	}
}
