package adaptive

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// Visit implements [search.Method]. Searches are saved by name, so the table may change.
func (m *Method) Visit(c *snapshot.Codec) {
	if c.Reading() {
		m.buildAll()
	}
	c.Section("adaptive", 1, func(c *snapshot.Codec) {
		if c.Version() == 0 {
			m.readVersion1(c)
		} else {
			m.visit(c)
		}
	})
	if c.Reading() {
		m.reserve(m.pending.Rows)
		// Only a budget that has been extended leaves a plan that ends elsewhere.
		if !m.openEnded() && m.planEnds != m.limit {
			m.plan()
			m.overtimeEnds = m.after(share(m.left(), overtimeShare))
		}
	}
}

func (m *Method) visit(c *snapshot.Codec) {
	m.random.Visit(c)
	m.leader.Visit(c)
	c.Floats(m.leader.constraints, m.units.weights)
	c.Bool(&m.units.known)
	if m.news.X != nil {
		m.news.Visit(c)
		c.Floats(m.news.constraints)
	}
	c.Rows(&m.pending, &m.room)
	requireBatch(c, m.pending.Rows > 0)
	c.Section("schedule", 1, m.visitSchedule)
	if c.Failed() {
		return
	}
	m.visitRun(c, m.running, m.pending.Rows)
	if m.paused != none && m.paused != m.running {
		m.visitRun(c, m.paused, 0)
	}
}

func (m *Method) visitRun(c *snapshot.Codec, member, pending int) {
	s := m.members[member]
	c.Section(s.name, s.version, func(c *snapshot.Codec) { s.visit(c, pending) })
}

func (m *Method) visitSchedule(c *snapshot.Codec) {
	c.Count(&m.planEnds, &m.evals, &m.round, &m.turnEnds, &m.runs, &m.last, &m.note, &m.runBegan, &m.runEnds, &m.overtimeEnds)
	c.Bool(&m.leading, &m.succeeded, &m.crawled, &m.due)
	c.Int((*int)(&m.polished), 0, int(fully))
	c.Int((*int)(&m.pausedPolish), 0, int(fully))
	m.rival.Visit(c)
	for _, member := range []*int{&m.turn, &m.running, &m.paused, &m.finder} {
		name := ""
		if *member != none {
			name = m.members[*member].name
		}
		c.Text(&name)
		if *member = m.find(name); *member == none && (name != "" || member == &m.running) {
			c.Fail(fmt.Errorf("a later release wrote it: this one has no search %.40q", name))
			*member = 0
		}
	}
}

// find returns the index of a member, or none.
func (m *Method) find(name string) int {
	return slices.IndexFunc(m.members, func(s member) bool { return s.name == name })
}

func requireBatch(c *snapshot.Codec, fits bool) {
	if !fits {
		c.Fail(errors.New("its pending batch does not fit its search"))
	}
}
