package interleave

import (
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Visit implements [search.Method]. Values that are ahead are kept, and points that are out are handed out again.
func (m *Method) Visit(c *snapshot.Codec) {
	c.Section("lanes", 1, func(c *snapshot.Codec) {
		layout := m.layout
		c.Int(&layout.Lanes, 1, maxLanes)
		c.Int(&layout.MinBatch, 0, max(m.planned.MinBatch, 2*m.planned.Window))
		c.Int(&layout.Window, layout.Lanes, math.MaxInt32)
		if m.visitLog(c); c.Failed() {
			return
		}
		m.lay(layout)
		for k := range m.lanes {
			c.Section("lane "+strconv.Itoa(k), 1, func(c *snapshot.Codec) { m.visitLane(c, k) })
		}
	})
	if c.Reading() && !c.Failed() {
		m.present()
	}
}

func (m *Method) visitLane(c *snapshot.Codec, k int) {
	l := &m.lanes[k]
	c.Int(&l.evals, 0, (m.counted+len(m.log))/len(m.lanes)+1)
	c.Int(&l.heard, m.oldest, m.counted)
	if c.Bool(&l.lenient); m.number(k, 0) < m.oldest {
		c.Fail(errLog)
	}
	l.Visit(c)
}

var errLog = errors.New("its evaluations do not fit its lanes")

func (m *Method) visitLog(c *snapshot.Codec) {
	length := len(m.log)
	c.Int(&m.oldest, 0, math.MaxInt/4*3)
	if c.Length(&length, 1); c.Failed() {
		return
	}
	if c.Int(&m.counted, m.oldest, m.oldest+length); c.Reading() {
		m.log = make([]*entry, length)
	}
	for i := range m.log {
		done := m.log[i] != nil && m.log[i].done
		if c.Bool(&done); done && c.Reading() {
			m.log[i] = m.newEntry()
		}
		if done {
			m.visitEntry(c, m.log[i])
		}
	}
	if !c.Failed() && slices.Contains(m.log[:m.counted-m.oldest], nil) {
		c.Fail(errLog)
	}
}

func (m *Method) visitEntry(c *snapshot.Codec, e *entry) {
	group, hasResiduals := int(e.group), e.values.Residuals.Rows > 0
	c.Matrix(e.x)
	e.values.VisitRow(c, 0)
	c.Int(&group, 0, search.Groups-1)
	c.Bool(&e.failed, &e.lenient, &hasResiduals)
	if e.group, e.done = search.Group(group), true; hasResiduals && c.Reading() && c.Holds(1, m.space.Residuals) {
		e.values.Residuals = soa.NewMatrix(1, m.space.Residuals)
	}
	c.Matrix(e.values.Residuals)
}
