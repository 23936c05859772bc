package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// schedule is where the run stands in the order of play. Times are in evaluations.
type schedule struct {
	turn Turn
	// planEnds is the budget, unless the run is open-ended.
	planEnds int
	// A turn may hold several runs. One that is advancing in the lead goes on until overtimeEnds.
	turnEnds, runBegan, runEnds, overtimeEnds int
	// ledAt is when the leader last changed, and polishedAt when a CMA-ES last finished on it.
	ledAt, polishedAt int
	// local indexes the CMA-ES that ran last. held marks it as unfinished, with
	// the leader in its basin: polishing resumes it, and other runs use its twin.
	local, held int
}

const noneHeld = -1

func (s *schedule) visitSchedule(c *snapshot.Codec) {
	c.Int((*int)(&s.turn), 0, int(Turns)-1)
	c.Count(&s.planEnds, &s.turnEnds, &s.runBegan, &s.runEnds, &s.overtimeEnds, &s.ledAt, &s.polishedAt)
	c.Int(&s.local, 0, 1)
	c.Int(&s.held, noneHeld, 1)
}

func (m *Method) current() group {
	switch m.turn {
	case Probe:
		return &m.probe
	case SweepEarly, SweepLate:
		return &m.lines
	case PublishEarly, PublishLate:
		return &m.published
	case Migrate:
		return &m.migrants
	}
	return &m.locals[m.local]
}

func (m *Method) smallSize() int { return m.whole(cma.DefaultSize(m.space.Dim)) }

// wideSize is the population that can converge within its share of what is left.
func (m *Method) wideSize(left int) int {
	size := min(share(left, wideShare)/(100+5*m.space.Dim), 2000, 1<<20/m.space.Dim)
	return m.whole(max(size, 2*cma.DefaultSize(m.space.Dim)))
}

func share(evals int, fraction float64) int { return int(float64(evals) * fraction) }

// perDim multiplies by the dimension without overflow.
func (m *Method) perDim(evals int) int {
	return int(min(int64(evals)*int64(m.space.Dim), math.MaxInt32))
}

// after is the time when that many more evaluations have been made.
func (m *Method) after(evals int) int { return m.evals + min(evals, math.MaxInt-m.evals) }

func (m *Method) left() int { return max(m.planEnds-m.evals, 0) }

func (m *Method) allow(evals int) {
	m.runBegan, m.runEnds, m.overtimeEnds = m.evals, m.after(evals), m.after(share(m.left(), advancingShare))
}

func (m *Method) openEnded() bool { return m.budget == 0 || m.budget > m.perDim(search.LongestPlan) }

// plan sets the end of the next plan.
func (m *Method) plan() {
	m.planEnds = m.budget
	if m.openEnded() {
		m.planEnds = m.after(max(2*min(m.evals, m.perDim(search.LongestPlan)/2), m.perDim(firstOpenPlan)))
		if m.budget > 0 {
			m.planEnds = min(m.planEnds, m.budget)
		}
	}
}

func (m *Method) begin() {
	m.schedule = schedule{held: noneHeld, ledAt: m.evals}
	m.plan()
	if m.leader.Score == search.Worst {
		m.turn = Descend
		m.descend(nil, cma.GlobalSigma)
	}
}

func (m *Method) descend(centre []float64, sigma float64) {
	// Learning a covariance takes a time that grows with the square of the dimension.
	allowed := max(share(m.planEnds, descendShare), m.perDim(localLeast+15*min(m.space.Dim, cma.MaxCorrelated)))
	if len(m.space.Integers) > 0 {
		allowed = min(allowed, share(m.planEnds, discreteShare))
	}
	m.startLocal(m.smallSize(), centre, sigma, allowed)
}

func (m *Method) startLocal(size int, centre []float64, sigma float64, allowed int) {
	m.local = search.Bit(m.held == 0)
	m.locals[m.local].start(size, centre, sigma, allowed)
	m.allow(allowed)
}

func (m *Method) tookTheLead() bool { return m.ledAt > m.runBegan }

// outOfTime reports whether the current run has had its share.
func (m *Method) outOfTime() bool {
	if m.evals < m.runEnds {
		return false
	}
	overtime := m.current().kind() == search.Local && m.tookTheLead() && m.locals[m.local].strategy.Advancing()
	return !overtime || m.evals >= m.overtimeEnds
}

// next starts another run, of this turn or of the next one that has work to do.
func (m *Method) next(finished bool) {
	m.settleLead(finished)
	if m.restart() {
		return
	}
	for {
		if m.turn++; m.turn == Turns {
			m.turn = Widen
			m.plan()
		}
		if !Omitted[m.turn] && m.startTurn() {
			return
		}
	}
}

// settleLead notes what the run that has just ended did for the leader.
func (m *Method) settleLead(finished bool) {
	switch m.current().kind() {
	case search.Local:
		if !m.tookTheLead() && m.held != m.local && m.turn != PolishEarly && m.turn != PolishLate {
			return
		}
		m.held = m.local
		if finished {
			m.held, m.polishedAt = noneHeld, m.evals
		}
	case search.Leader:
		if m.lines.jumped {
			m.held = noneHeld
		}
	case search.Migrating:
		if m.tookTheLead() {
			m.held = noneHeld
		}
	}
}

// restart begins another run of the same turn, if its share allows.
func (m *Method) restart() bool {
	switch m.turn {
	case Widen:
		if m.turnEnds-m.evals > (m.evals-m.runBegan)/3*2 {
			m.startWide(m.locals[m.local].strategy.Size())
			return true
		}
	case Hop:
		if m.tookTheLead() && !m.locals[m.local].sameBasin() {
			m.turnEnds = m.after(min(share(m.planEnds, hopReward), m.left()/2))
		}
		if m.evals < m.turnEnds {
			m.startHop()
			return true
		}
	}
	return false
}

func (m *Method) startWide(size int) {
	m.startLocal(size, nil, cma.GlobalSigma, max(share(m.turnEnds-m.evals, 1.3), m.perDim(localLeast)))
}

// startHop starts anywhere or, as often, at some distance from the leader.
func (m *Method) startHop() {
	allowed := max(m.turnEnds-m.evals, m.perDim(localLeast))
	if u := m.random.Uniform(); u < 0.5 && m.leader.Score != search.Worst {
		m.startLocal(m.smallSize(), m.leader.X, hopSigma*(0.25+float64(2*u)), allowed)
	} else {
		m.startLocal(m.smallSize(), nil, cma.GlobalSigma, allowed)
	}
}

// startTurn reports whether the group whose turn it is has work that the budget can pay for.
func (m *Method) startTurn() bool {
	left, led := m.left(), m.leader.Score != search.Worst
	switch m.turn {
	case Descend:
		m.descend(m.leader.X, m.probe.sigma)
	case SweepEarly, SweepLate:
		lines := min(m.space.Dim, share(m.planEnds, sweepShare)/m.lines.sweep.LineCost)
		if m.space.Dim <= share(left, wholeSweepShare)/m.lines.sweep.LineCost {
			lines = m.space.Dim
		}
		m.lines.start(lines)
		m.allow(left / 4 * 3)
		return led && lines > 0
	case PolishEarly:
		return m.lines.jumped && m.startPolish(max(share(left, polishShare), m.perDim(localLeast)))
	case PolishLate:
		return m.startPolish(left)
	case PublishEarly, PublishLate:
		allowed := share(m.planEnds, publishShare)
		if !led || allowed < 10*m.published.main.X.Rows {
			return false
		}
		m.published.start()
		m.allow(allowed)
	case Widen:
		if left < m.perDim(migrateLeast) && m.held != noneHeld {
			return false
		}
		m.turnEnds = m.after(share(left, wideShare))
		m.startWide(m.wideSize(left))
	case Hop:
		if m.turnEnds = m.after(share(left, hopShare)); m.turnEnds-m.evals < m.perDim(hopLeast) {
			return false
		}
		m.startHop()
	case Migrate:
		if left < m.perDim(migrateLeast) {
			return false
		}
		if m.held == noneHeld {
			m.migrants.start(share(left, migrateShare))
		} else {
			m.migrants.start(share(left, migrateIfHeld))
		}
		m.allow(left)
	}
	return true
}

// startPolish resumes the run that found the leader, or starts one there.
func (m *Method) startPolish(allowed int) bool {
	switch {
	case m.held != noneHeld:
		m.local = m.held
		m.allow(allowed)
	case m.ledAt > m.polishedAt:
		m.startLocal(m.smallSize(), m.leader.X, polishSigma, allowed)
	default:
		return false
	}
	return true
}
