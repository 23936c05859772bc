package adaptive

import (
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sweep"
	"github.com/ampo-go/ampo/soa"
)

// This file reads format version 1. Its numbers are that release's, and stay as they are whatever the method's become.

// version1Turns holds, for each of its turns, the search that carries on the run, and the one whose turn it then is.
var version1Turns = [...]struct {
	running, turn string
	round         int
}{
	{"CMA-ES polish", "", 0}, // probes around a start point
	{"small CMA-ES", "small CMA-ES", 0},
	{"coordinate search", "coordinate search", 0},
	{"CMA-ES polish", "coordinate search", 0},
	{"published population", "published population", 0},
	{"large CMA-ES", "large CMA-ES", 0},
	{"small CMA-ES", "small CMA-ES", 1},
	{"DE", "DE", 0},
	{"coordinate search", "coordinate search", 1},
	{"CMA-ES polish", "coordinate search", 1},
	{"published population", "published population", 1},
}

func (m *Method) readVersion1(c *snapshot.Codec) {
	m.random.Visit(c)
	c.Count(&m.evals)
	m.leader.Visit(c)
	// It kept only the sum of the misses, and its searches go on comparing that.
	search.Forget(m.leader.constraints)
	m.units.known = true
	for i := range m.units.weights {
		m.units.weights[i] = 1
	}

	var ordinal, ledAt, polishedAt, local, held int
	c.Int(&ordinal, 0, len(version1Turns)-1)
	c.Count(&m.planEnds, &m.turnEnds, &m.runBegan, &m.runEnds, &m.overtimeEnds, &ledAt, &polishedAt)
	c.Int(&local, 0, 1)
	c.Int(&held, none, 1)
	turn := version1Turns[ordinal]
	m.running, m.turn, m.round = m.find(turn.running), m.find(turn.turn), turn.round
	m.runs, m.last, m.leading, m.polished, m.paused, m.due = 0, 0, ledAt > m.runBegan, 0, none, true
	m.rival.Set(m.leader.X, search.Worst)
	if m.current().polishes != 0 {
		m.runs = 1
	}

	// It saved the coordinate search in every turn.
	lines := sweep.New(m.space, m.random, &m.leader.Point, m.minBatch)
	if s, ok := m.current().searcher.(*coordinateSearch); ok {
		lines = s.sweep
	}
	lines.Visit(c)

	// It had two CMA-ES. The one that was held had found the leader, and was to go on.
	run := m.version1CMA(ordinal)
	m.pausedPolish, m.note, m.succeeded, m.crawled, m.finder = bySampling, 0, false, false, none
	if held != none && run != nil && held == local {
		m.paused, m.polished = m.running, bySampling
	} else if held != none {
		if m.paused, m.polished = m.find("CMA-ES polish"), bySampling; m.paused == m.running {
			m.paused = m.find("small CMA-ES")
		}
		m.readVersion1CMA(c, m.cmaOf(m.paused), new(search.NewPoint(m.space.Dim)))
	}
	rows := m.readVersion1Run(c, run)
	if requireBatch(c, rows > 0); !c.Holds(rows, m.space.Dim) {
		return
	}
	m.reserve(rows)
	m.pending = m.room.Slice(0, rows)
	c.Matrix(m.pending)
}

// version1CMA returns the CMA-ES that is running, or nil.
func (m *Method) version1CMA(ordinal int) *cmaRun {
	if ordinal == 0 {
		return nil
	}
	return m.cmaOf(m.running)
}

func (m *Method) cmaOf(member int) *cmaRun {
	switch s := m.members[member].searcher.(type) {
	case *cmaPolish:
		s.probing = false
		return &s.cmaRun
	case *smallCMA:
		return &s.cmaRun
	case *largeCMA:
		return &s.cmaRun
	}
	return nil
}

func (m *Method) readVersion1CMA(c *snapshot.Codec, run *cmaRun, rival *search.Point) {
	run.visit(c, 0)
	rival.Visit(c)
}

// readVersion1Run returns the size of the pending batch, which that format left to be worked out.
func (m *Method) readVersion1Run(c *snapshot.Codec, run *cmaRun) (rows int) {
	if run != nil {
		m.readVersion1CMA(c, run, &m.rival)
		return run.strategy.Size()
	}
	switch s := m.current().searcher.(type) {
	case *cmaPolish:
		s.probing, rows = true, m.whole(16)
		c.Float(&s.startCost)
		s.costs = make([]float64, max(rows, len(s.costs)))
	case *coordinateSearch:
		rows = s.sweep.Size()
		c.Count(&s.credit)
		c.Bool(new(bool)) // whether it had found a better basin, which is now told from the leader
		s.fit(c, rows)
	case *publishedPopulation:
		rows = m.whole(30)
		s.visit(c, rows)
	case *deSearch:
		if batch := m.whole(64); batch != s.de.MaxBatch() {
			s.de = de.NewLSRTDE(m.space, m.random, m.budget, batch)
		}
		s.visit(c, 0)
		rows = m.whole(min(soa.Pad(s.de.Size()/2), 64))
	}
	return rows
}
