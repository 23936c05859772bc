// Package adaptive is the default search: groups of different strengths take
// turns, and share a leader, the best point so far.
package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sweep"
	"github.com/ampo-go/ampo/soa"
)

// group is one of the searches that take turns.
type group interface {
	// ask writes the next batch into the first rows of room and returns it.
	ask(room soa.Matrix) soa.Matrix
	// tell reports whether the group has nothing more to do in this turn.
	tell(x soa.Matrix, outcome *search.Outcome) (finished bool)
	// visit saves or restores the turn and returns the size of its pending batch.
	visit(c *snapshot.Codec) (rows int)
	kind() search.Group
}

// shared is what all groups see.
type shared struct {
	space    *search.Space
	random   *search.Source
	minBatch int
	leader   search.Point
	// strict ranks with an ε level of 0.
	strict search.Ranking
	// lenient is set by a group that has just ranked with an ε level above 0.
	lenient bool
	costs   []float64
}

// whole rounds the size of a batch up to a multiple of the smallest.
func (s *shared) whole(size int) int { return search.RoundUp(size, s.minBatch) }

func (s *shared) toBeat() float64 { return s.strict.Cost(s.leader.Score) }

// Method is the whole search.
type Method struct {
	shared
	budget int // 0 for none
	evals  int
	schedule

	locals    [2]localGroup
	probe     probeGroup
	migrants  migratingGroup
	lines     lineGroup
	published publishedGroup

	room, pending soa.Matrix
}

// New returns the method for a budget, which is 0 if there is none.
func New(space *search.Space, budget, minBatch int) *Method {
	m := &Method{budget: budget, shared: shared{
		space: space, random: search.NewSource(space.Dim, search.RoundUp(migrantBatch, minBatch)), minBatch: minBatch,
		leader: search.NewPoint(space.Dim), strict: search.Ranking{Constrained: space.Constrained},
	}}
	if m.openEnded() {
		budget = m.perDim(search.LongestPlan)
	}
	trials, wide, mainSize := m.whole(migrantBatch), m.wideSize(budget), m.whole(publishedSize)
	m.room = soa.NewMatrix(max(trials, wide, mainSize, sweep.MaxBatch(minBatch)), space.Dim)
	m.costs = make([]float64, m.room.Rows)
	for i := range m.locals {
		m.locals[i] = localGroup{shared: &m.shared, strategy: cma.New(space, m.random, wide), rival: search.NewPoint(space.Dim)}
	}
	m.probe = newProbeGroup(&m.shared)
	m.migrants = migratingGroup{shared: &m.shared, de: de.NewLSRTDE(space, m.random, budget, trials)}
	m.lines = lineGroup{shared: &m.shared, sweep: sweep.New(space, m.random, &m.leader, minBatch)}
	m.published = publishedGroup{shared: &m.shared, main: paper.NewMain(space, m.random, m.room.Slice(0, mainSize), publishedRules)}
	return m
}

// Start implements [search.Method]. The best start point is the first leader.
func (m *Method) Start(seed uint64, points soa.Matrix, outcome *search.Outcome) error {
	m.random.Seed(seed)
	m.evals, m.leader.Score = len(outcome.F), search.Worst
	clear(m.leader.X)
	m.lines.sweep.Start()
	if points.Rows > 0 && m.strict.Cost(outcome.Score(0)) <= math.MaxFloat64 {
		m.leader.Set(points.PaddedRow(0), outcome.Score(0))
	}
	m.begin()
	m.pending = m.current().ask(m.room)
	return nil
}

// Advance implements [search.Method].
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	g := m.current()
	report.Sizes[g.kind()] = m.pending.Rows
	m.evals += m.pending.Rows
	if m.follow(m.pending, outcome) {
		m.ledAt = m.evals
	}
	m.lenient = false
	finished := g.tell(m.pending, outcome)
	report.Lenient = m.lenient
	if finished || m.outOfTime() {
		m.next(finished)
		report.Reset = true
	}
	m.pending = m.current().ask(m.room)
}

// follow makes the best of a batch the leader if it is better, and reports whether it was.
func (m *Method) follow(x soa.Matrix, outcome *search.Outcome) bool {
	best := search.Cheapest(m.strict.Costs(m.costs, outcome), m.toBeat())
	if best >= 0 {
		m.leader.Set(x.PaddedRow(best), outcome.Score(best))
	}
	return best >= 0
}

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.pending }

// MaxBatch implements [search.Method].
func (m *Method) MaxBatch() int { return m.room.Rows }

// Finder implements [search.Method].
func (m *Method) Finder(int) search.Group { return m.current().kind() }

// Visit implements [search.Method].
func (m *Method) Visit(c *snapshot.Codec) {
	m.random.Visit(c)
	c.Count(&m.evals)
	m.leader.Visit(c)
	m.visitSchedule(c)
	m.lines.sweep.Visit(c)
	if m.held != noneHeld && m.current() != &m.locals[m.held] {
		m.locals[m.held].visit(c)
	}
	m.pending = m.room.Slice(0, m.current().visit(c))
	c.Matrix(m.pending)
}
