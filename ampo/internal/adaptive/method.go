// Package adaptive is the default method. Searches of different strengths take
// turns and share a leader, the best point so far.
//
// contract.go says what a search is, searches.go lists them, and schedule.go shares the budget among them.
package adaptive

import (
	"math"
	"slices"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/soa"
)

// Config describes a run.
type Config struct {
	// Budget is 0 if there is none.
	Budget int
	// MinBatch is the number of points that can be evaluated for the price of one.
	// Searches size their batches for it where that helps them.
	MinBatch int
	// Lazy puts off building each search until it is first needed. The points are the same.
	Lazy bool
	// Lanes is the number of methods that run side by side, if there are several, and Lane counts this one from 0.
	Lanes, Lane int
	// Without names searches to leave out, for the ablation.
	Without []string
}

// member is a search in a run. Its searcher is nil until it is built.
type member struct {
	*entry
	searcher
}

// Method is the whole search.
type Method struct {
	setting
	schedule
	members []member
	units   units
	lane    int
	// news is the best point of the other lanes. Without them it has no position.
	news leader

	costs         []float64
	room, pending soa.Matrix
}

// New returns the method.
func New(space *search.Space, config Config) *Method { return newMethod(space, config, searches) }

func newMethod(space *search.Space, config Config, table []entry) *Method {
	newSource := search.NewSource
	if config.Lazy {
		newSource = search.NewLazySource
	}
	m := &Method{members: make([]member, 0, len(table)), setting: setting{
		space: space, random: newSource(space.Dim, search.RoundUp(deBatch, config.MinBatch)),
		budget: config.Budget, minBatch: config.MinBatch, strict: search.Ranking{Constrained: space.Constrained},
		leader: newLeader(space),
	}}
	m.limit, m.rival = config.Budget, search.NewPoint(space.Dim)
	if m.openEnded() {
		m.budget = m.perDim(search.LongestPlan)
	}
	for i := range table {
		if !slices.Contains(config.Without, table[i].name) {
			m.members = append(m.members, member{entry: &table[i]})
		}
	}
	if m.lane = config.Lane; config.Lanes > 1 {
		m.news = newLeader(space)
	}
	m.units.weights = make([]float64, space.Constraints.Count())
	if !config.Lazy {
		m.buildAll()
	}
	return m
}

func (m *Method) buildAll() {
	for i := range m.members {
		if s := &m.members[i]; s.searcher == nil {
			s.searcher = s.build(&m.setting)
		}
	}
	m.reserve(0)
}

// built returns a member that is ready for use.
func (m *Method) built(member int) *member {
	s := &m.members[member]
	if s.searcher == nil {
		s.searcher = s.build(&m.setting)
		m.reserve(0)
	}
	return s
}

// reserve makes room for the largest batch of any search, and for that many rows.
func (m *Method) reserve(rows int) {
	for _, s := range m.members {
		if s.searcher != nil {
			rows = max(rows, s.maxBatch())
		}
	}
	if rows > m.room.Rows {
		m.room = soa.NewMatrix(rows, m.space.Dim)
	}
	if rows > len(m.costs) && m.space.Constrained {
		m.costs, m.units.violations = make([]float64, rows), make([]float64, rows)
	}
}

// Start implements [search.Method]. The best start point is the first leader.
func (m *Method) Start(seed uint64, points soa.Matrix, outcome *search.Outcome) error {
	m.random.Seed(seed)
	m.leader.Score, m.news.Score, m.units.known = search.Worst, search.Worst, false
	clear(m.leader.X)
	clear(m.leader.constraints)
	if points.Rows > 0 && m.strict.Cost(outcome.Score(0)) <= math.MaxFloat64 {
		m.lead(points, outcome, 0)
	}
	m.begin(outcome.Evals)
	m.pending = m.current().ask(m.room)
	return nil
}

// Advance implements [search.Method].
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	s := m.current()
	report.Sizes[s.group()] = m.pending.Rows
	m.evals = outcome.Evals
	if m.space.Constrained {
		outcome = m.inCommonUnits(outcome, s.polishes == 0)
	}
	if best := search.Cheapest(m.strict.Costs(m.costs, outcome), m.toBeat()); best >= 0 {
		m.lead(m.pending, outcome, best)
		m.leading = true
	}
	status := s.tell(m.pending, outcome)
	report.Lenient = status.lenient
	if status.done || m.outOfTime(status) {
		m.next(status)
		report.Reset = true
	}
	m.pending = m.current().ask(m.room)
}

func (m *Method) lead(x soa.Matrix, outcome *search.Outcome, row int) {
	m.leader.Set(x.PaddedRow(row), outcome.Score(row))
	copy(m.leader.constraints, outcome.ConstraintsAt(row))
}

func (m *Method) current() *member { return &m.members[m.running] }

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.pending }

// NeedsResiduals implements [search.Method].
func (m *Method) NeedsResiduals() bool {
	if m.space.Residuals == 0 {
		return false
	}
	fitter, ok := m.current().searcher.(fitter)
	return ok && fitter.needsResiduals()
}

// MaxBatch implements [search.Method].
func (m *Method) MaxBatch() int { return m.room.Rows }

// Finder implements [search.Method].
func (m *Method) Finder(int) search.Group { return m.current().group() }
