// Package mapping lets a method search in other coordinates than the user's:
// logarithms, and without the variables that are fixed.
package mapping

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/soa"
)

// Rules say how the method's coordinates differ from the user's.
type Rules struct {
	// Log is empty, or marks the variables whose logarithm is searched. Their bounds have one sign.
	Log []bool
	// DropFixed hides the fixed variables, which would slow learning as much as free ones do.
	DropFixed bool
	// Starts is how many of the start points the method has a use for, past the best.
	Starts int
}

// coordinate is one of the method's, with the user's variable that it stands for.
type coordinate struct {
	variable int
	// sign is that of a logarithmic variable, and else 0.
	sign float64
}

// Method is a method that is seen in the user's coordinates.
type Method struct {
	search.Method
	outer, inner          *search.Space
	coordinates           []coordinate
	starts, room, pending soa.Matrix
}

// New builds a method on the space that the rules make of the user's.
func New(space *search.Space, rules Rules, build func(*search.Space) search.Method) search.Method {
	if (!rules.DropFixed || !search.HasFixed(space.Lower, space.Upper)) && !slices.Contains(rules.Log, true) {
		return build(space)
	}
	m := &Method{outer: space}
	var lower, upper []float64
	var integers, stepped []int
	for j := range space.Dim {
		c, free := coordinate{variable: j}, space.Lower[j] < space.Upper[j]
		if !free && rules.DropFixed {
			continue
		}
		if free && len(rules.Log) > 0 && rules.Log[j] {
			c.sign = math.Copysign(1, space.Lower[j])
			// Bounds that are too close for their logarithms to differ need none.
			if c.toInner(space.Lower[j]) == c.toInner(space.Upper[j]) {
				c.sign = 0
			}
		}
		if space.IsInteger(j) && c.sign == 0 {
			integers = append(integers, len(lower))
		} else if space.IsInteger(j) {
			stepped = append(stepped, len(lower))
		}
		m.coordinates, lower, upper = append(m.coordinates, c), append(lower, c.toInner(space.Lower[j])), append(upper, c.toInner(space.Upper[j]))
	}
	if len(lower) == 0 {
		return build(space)
	}
	m.inner = search.NewSpace(lower, upper)
	m.inner.Integers, m.inner.Stepped, m.inner.Residuals = integers, stepped, space.Residuals
	m.inner.Constrain(space.Constraints)
	m.Method = build(m.inner)
	m.reserve()
	m.starts = soa.NewMatrix(1+rules.Starts, m.inner.Dim)
	return m
}

// toInner keeps the order of values, also of negative ones.
func (c coordinate) toInner(x float64) float64 {
	if c.sign == 0 {
		return x
	}
	return c.sign * portable.Log(c.sign*x)
}

// toOuter gives the bounds exactly, although a logarithm is rounded.
func (m *Method) toOuter(k int, u float64) float64 {
	c := m.coordinates[k]
	lower, upper := m.outer.Lower[c.variable], m.outer.Upper[c.variable]
	switch {
	case c.sign == 0:
		return u
	case u <= m.inner.Lower[k]:
		return lower
	case u >= m.inner.Upper[k]:
		return upper
	}
	return min(max(c.sign*portable.Exp(c.sign*u), lower), upper)
}

func (m *Method) reserve() {
	if rows := m.MaxBatch(); rows > m.room.Rows {
		m.room = soa.NewMatrix(rows, m.outer.Dim)
		for i := range rows {
			copy(m.room.Row(i), m.outer.Lower)
		}
	}
}

// Start implements [search.Method]. It passes on the best points only.
func (m *Method) Start(seed uint64, points soa.Matrix, outcome *search.Outcome) error {
	starts := m.starts.Slice(0, min(points.Rows, m.starts.Rows))
	for i := range starts.Rows {
		m.reduce(starts.Row(i), points.Row(i))
	}
	err := m.Method.Start(seed, starts, outcome)
	m.expand()
	return err
}

// Hear implements [search.Method].
func (m *Method) Hear(x []float64, outcome *search.Outcome) {
	m.reduce(m.starts.Row(0), x)
	m.Method.Hear(m.starts.PaddedRow(0), outcome)
}

func (m *Method) reduce(inner, outer []float64) {
	for k, c := range m.coordinates {
		inner[k] = c.toInner(outer[c.variable])
	}
}

// Advance implements [search.Method].
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	m.Method.Advance(outcome, report)
	m.expand()
}

// Visit implements [search.Method].
func (m *Method) Visit(c *snapshot.Codec) {
	if m.Method.Visit(c); c.Reading() {
		m.expand()
	}
}

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.pending }

func (m *Method) expand() {
	inner := m.Method.Pending()
	if inner.Rows > m.room.Rows {
		m.reserve()
	}
	m.pending = m.room.Slice(0, inner.Rows)
	for i := range inner.Rows {
		row := m.pending.Row(i)
		for k, u := range inner.Row(i) {
			row[m.coordinates[k].variable] = m.toOuter(k, u)
		}
	}
}
