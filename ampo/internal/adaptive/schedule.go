package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sweep"
)

// turn is a place in the order of play.
type turn int

const (
	descend turn = iota
	sweepEarly
	polishEarly
	publishEarly
	widen
	migrate
	resume
	sweepLate
	polishLate
	publishLate
	turns
)

const firstOpenPlan = 2000
const largestOpenPlan = 100_000
const warmSigma = 0.05
const polishSigma = 0.001
const descendShare = 0.1
const descendSquare = 40
const sweepShare = 0.02
const publishShare = 0.02
const wideShare = 0.2
const wideGens = 5
const migrateShare = 0.94
const migrateLeast = 100
const polishShare = 0.05
const useSweep = 1
const usePolish = 1
const usePublish = 1

// schedule is where the run stands in the order of play.
type schedule struct {
	turn     turn
	turnEnds int
	// planEnds is the budget or, without one, the end of the current plan.
	planEnds int
	// wideEnds is when the restarts of the large CMA-ES end.
	wideEnds int
	// paused is set while the first descent is unfinished.
	paused bool
	// ledAt is when the leader last changed, and polishedAt when CMA-ES last converged on it.
	ledAt, polishedAt int
	turnBegan         int
}

func (s *schedule) visit(c *snapshot.Codec) {
	c.Int((*int)(&s.turn), 0, int(turns)-1)
	c.Count(&s.turnBegan, &s.turnEnds, &s.planEnds, &s.wideEnds, &s.ledAt, &s.polishedAt)
	c.Bool(&s.paused)
}

func (m *Method) current() group {
	switch m.turn {
	case descend, resume:
		return &m.first
	case sweepEarly, sweepLate:
		return &m.lines
	case publishEarly, publishLate:
		return &m.published
	case migrate:
		return &m.migrants
	}
	return &m.local
}

func (m *Method) smallSize() int { return m.whole(cma.DefaultSize(m.space.Dim)) }

// wideSize is the population that can converge within its share of what is left.
func (m *Method) wideSize(left int) int {
	size := min(share(left, wideShare)/(100+wideGens*m.space.Dim), 2000, 1<<20/m.space.Dim)
	return m.whole(max(size, 2*cma.DefaultSize(m.space.Dim)))
}

func share(evals int, fraction float64) int { return int(float64(evals) * fraction) }

func (m *Method) begin() {
	m.schedule = schedule{planEnds: m.budget, paused: true}
	dim := m.space.Dim
	if m.budget == 0 {
		m.planEnds = firstOpenPlan * dim
	}
	if m.leader.Score != search.Worst {
		m.first.start(m.smallSize(), m.leader.X, warmSigma)
	} else {
		m.first.start(m.smallSize(), nil, cma.GlobalSigma)
	}
	m.allow(max(share(m.planEnds, descendShare), int(min(float64(dim)*float64(300+descendSquare*dim), math.MaxInt32/2))))
}

func (m *Method) allow(evals int) {
	m.turnBegan, m.turnEnds = m.evals, m.evals+min(evals, math.MaxInt-m.evals)
}

func (m *Method) nextTurn(finished bool) {
	if m.current() == &m.first {
		m.paused = !finished
	}
	if m.current().kind() == search.Local && (m.ledAt > m.turnBegan && finished || m.turn == polishEarly || m.turn == polishLate) {
		m.polishedAt = m.evals
	}
	if m.turn == widen && m.wideEnds-m.evals > (m.evals-m.turnBegan)*2/3 {
		m.startWide(m.local.strategy.Size())
		return
	}
	for {
		if m.turn++; m.turn == turns {
			m.turn = widen
			if m.budget == 0 {
				m.planEnds = m.evals + min(max(2*m.evals, firstOpenPlan*m.space.Dim), int(min(largestOpenPlan*int64(m.space.Dim), math.MaxInt32)), math.MaxInt-m.evals)
			}
		}
		if m.startTurn(max(m.planEnds-m.evals, 0)) {
			return
		}
	}
}

func (m *Method) startWide(size int) {
	m.local.start(size, nil, cma.GlobalSigma)
	m.allow(max((m.wideEnds-m.evals)*3/2, 200*m.space.Dim))
}

// startTurn reports whether the group whose turn it is has work that left evaluations can pay for.
func (m *Method) startTurn(left int) bool {
	dim, led := m.space.Dim, m.leader.Score != search.Worst
	switch m.turn {
	case sweepEarly, sweepLate:
		lines := min(dim, share(m.planEnds, sweepShare)/sweep.LineCost)
		m.lines.start(lines)
		m.allow(left * 3 / 4)
		return led && lines > 0 && useSweep == 1
	case polishEarly, polishLate:
		if m.ledAt <= m.polishedAt || usePolish == 0 || m.turn == polishEarly && !m.lines.jumped {
			return false
		}
		m.local.start(m.smallSize(), m.leader.X, polishSigma)
		m.allow(left)
		if m.turn == polishEarly {
			m.allow(max(share(left, polishShare), 200*dim))
		}
	case publishEarly, publishLate:
		allowed := share(m.planEnds, publishShare)
		if !led || allowed < 10*m.published.main.X.Rows || usePublish == 0 {
			return false
		}
		m.published.start()
		m.allow(allowed)
	case widen:
		if wideShare == 0 && left > migrateLeast*dim {
			return false
		}
		m.wideEnds = m.evals + share(left, wideShare)
		m.startWide(m.wideSize(left))
	case migrate:
		if left < migrateLeast*dim {
			return false
		}
		m.migrants.start(share(left, migrateShare))
		m.allow(left)
	case resume:
		m.allow(left / 2)
		return m.paused && m.first.strategy.Best() <= m.toBeat()
	}
	return true
}
