package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// schedule shares the budget. The searches take turns, in rounds, and a turn
// holds as many runs as its credit pays for. Progress overrules the shares:
//
//   - A new leader is polished before anything else goes on.
//   - A run that is converging, in the lead or catching up, is not cut off.
//   - A run that crawls in the lead is paused, and resumed after other turns if it still leads.
//   - A run that finds a better basin renews its turn's credit, and one that is wasted drains it.
//
// Times are in evaluations. The clock never steers.
type schedule struct {
	// limit is the budget, or 0 for none. planEnds is the same, unless the run is open-ended.
	limit, planEnds int
	evals, round    int

	// turn indexes the member whose turn it is, and running the one that has a batch pending.
	turn, running int
	turnEnds      int
	// runs counts the turn's runs, and last is what the latest took.
	runs, last int
	// note is what the latest left for the next, and succeeded is set if it found a better basin.
	note      int
	succeeded bool

	runBegan, runEnds, overtimeEnds int
	// leading is set once the running search has found a new leader. rival is the leader before that.
	leading bool
	rival   search.Point

	// crawled is set if the model-based search last ran out of time. It then does not go before a paused run.
	crawled bool
	// finder indexes the member that found the leader's basin, or is none.
	finder int
	// polished is what has been done for the leader.
	polished polish
	// paused indexes a member whose unfinished run found the leader, or is none. It is due to go on after the turn.
	paused int
	// pausedPolish is the kind of polish that it will give the leader then.
	pausedPolish polish
	due          bool
}

const none = -1

const (
	// overtimeShare is the most of what is left that a converging run may take at one go.
	overtimeShare = 0.7
	// resumeShare is the share of what is left that a paused run gets after a turn, if that is more than leastRun.
	resumeShare = 0.03
	// wasteFactor is how many times over a wasted run is charged.
	wasteFactor = 3
	// finderBonus is the extra doublings of credit for the search that found the leader's basin.
	finderBonus = 2
	// firstOpenPlan is the first plan, for each dimension, of a run whose budget is none or past
	// the longest plan. Each later one is for twice what has been spent.
	firstOpenPlan = 2000
	// leastRun is the least, for each dimension, that a population needs to converge.
	leastRun = 200
	// basinRadius is the distance, in useful widths, past which a new leader counts as in another basin.
	basinRadius = 0.01
	// material is the relative gain past which a leader is polished again.
	material = 1e-10
)

// after is the time when that many more evaluations have been made.
func (m *Method) after(evals int) int { return m.evals + min(evals, math.MaxInt-m.evals) }

func (m *Method) left() int { return max(m.planEnds-m.evals, 0) }

func (m *Method) openEnded() bool { return m.limit == 0 || m.limit > m.perDim(search.LongestPlan) }

// plan sets the end of the next plan.
func (m *Method) plan() {
	m.planEnds = m.limit
	if m.openEnded() {
		m.planEnds = m.after(max(2*min(m.evals, m.perDim(search.LongestPlan)/2), m.perDim(firstOpenPlan)))
		if m.limit > 0 {
			m.planEnds = min(m.planEnds, m.limit)
		}
	}
}

func (m *Method) begin(evals int) {
	m.schedule = schedule{limit: m.limit, rival: m.rival, evals: evals, turn: none, paused: none, finder: none}
	if m.plan(); m.lane > 0 {
		m.open()
	}
	m.startRun()
}

func (m *Method) outOfTime(s status) bool {
	return m.evals >= m.runEnds && (!s.converging || !m.leading && !s.catchingUp || m.evals >= m.overtimeEnds)
}

// next ends a run and starts another.
func (m *Method) next(s status) {
	if m.running == m.turn {
		m.runs, m.last, m.note, m.succeeded = m.runs+1, m.evals-m.runBegan, s.note, false
		if s.wasted {
			m.turnEnds -= min((wasteFactor-1)*m.last, m.turnEnds)
		}
	}
	if s.polished&byModel != 0 {
		m.crawled = !s.done
	}
	m.settleLead(s)
	m.followNews()
	m.startRun()
}

// settleLead notes what the run that has just ended did for the leader.
func (m *Method) settleLead(s status) {
	cost, before := m.toBeat(), m.strict.Cost(m.rival.Score)
	gained := m.leading && !(before-cost <= material*math.Abs(cost))
	switch polishes := m.current().polishes; {
	case m.paused == m.running:
		m.paused = none
	case gained && polishes == 0:
		m.welcomeLeader(s.wasted)
	case polishes == 0:
		return
	}
	m.polished |= m.current().polishes | s.polished
	if s.done && s.polished == fully {
		m.paused = none
	}
	// What a population has learnt of a basin takes long to learn again, and a model's does not.
	if !s.done && s.polished != 0 && (m.paused == none || gained && m.pausedPolish != bySampling) {
		m.paused, m.pausedPolish, m.due = m.running, s.polished, false
	}
}

// welcomeLeader calls for polish, and renews the turn's credit if its run has found a better basin.
func (m *Method) welcomeLeader(wasted bool) {
	first := m.rival.Score == search.Worst
	otherBasin := first || m.inOtherBasin()
	if m.paused != none && m.pausedPolish == bySampling && !otherBasin {
		// The paused population knows this basin, and will see to that polish.
		m.polished = bySampling
	} else {
		m.polished, m.paused = 0, none
	}
	if m.running != m.turn || first || !otherBasin {
		return
	}
	if !wasted {
		m.turnEnds, m.succeeded = max(m.turnEnds, m.after(share(m.credit(), m.current().reward))), true
	}
	m.finder = m.turn
}

func (m *Method) inOtherBasin() bool {
	for j, before := range m.rival.X[:m.space.Dim] {
		now := m.leader.X[j]
		if math.Abs(now-before) > basinRadius*m.usefulWidth(j, max(math.Abs(now), math.Abs(before))) {
			return true
		}
	}
	return false
}

// startRun starts the most urgent run: a polish, another run of this turn, the paused one, or the next turn's first.
func (m *Method) startRun() {
	for i, s := range m.members {
		if m.isDueToPolish(i) {
			if m.offer(i, m.left()) {
				return
			}
			m.polished |= s.polishes
		}
	}
	if m.turn != none && m.paused != m.turn && m.evals < m.turnEnds && m.offer(m.turn, m.turnEnds-m.evals) {
		return
	}
	for !m.resume() {
		if m.turn++; m.turn == len(m.members) {
			m.turn, m.round = 0, m.round+1
			m.plan()
		}
		e := m.members[m.turn].entry
		credit := m.credit()
		m.turnEnds, m.runs, m.last, m.note = m.after(credit), 0, 0, 0
		if e.polishes != 0 {
			continue
		}
		if m.paused == m.turn {
			m.due = true
		} else if m.offer(m.turn, credit) {
			m.due = true
			return
		}
	}
}

func (m *Method) isDueToPolish(member int) bool {
	kind := m.members[member].polishes
	yields := kind == byModel && m.crawled && m.paused != none
	return kind&^m.polished != 0 && m.leader.exists() && m.paused != member && !yields
}

// credit is that of the turn. It doubles in each round, and more for a search whose find the others have not bettered.
func (m *Method) credit() int {
	doublings := m.round
	if m.finder == m.turn && m.round > 0 {
		doublings += finderBonus
	}
	return m.members[m.turn].credit(m.space.Dim, m.minBatch, doublings, m.left())
}

func (m *Method) resume() bool {
	if m.paused == none || !m.due {
		return false
	}
	m.due = false
	m.run(m.paused, max(share(m.left(), resumeShare), m.perDim(leastRun)))
	m.leading = true
	return true
}

func (m *Method) offer(member, credit int) bool {
	allowance := m.built(member).start(offer{
		left: m.left(), credit: credit, runs: m.runs, last: m.last, note: m.note, succeeded: m.succeeded && m.runs > 0,
		round: m.round, opening: m.isOpening(),
	})
	if allowance > 0 {
		m.run(member, allowance)
	}
	return allowance > 0
}

// isOpening reports whether no turn has come before this one. The polishers, which have none, are listed first.
func (m *Method) isOpening() bool {
	return m.round == 0 && m.turn > 0 && m.members[m.turn-1].polishes != 0
}

func (m *Method) run(member, allowance int) {
	m.running, m.leading = member, false
	m.runBegan, m.runEnds, m.overtimeEnds = m.evals, m.after(allowance), m.after(share(m.left(), overtimeShare))
	m.rival.Set(m.leader.X, m.leader.Score)
}
