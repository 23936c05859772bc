package paper

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// Migrants is the migrating group.
type Migrants interface {
	Start() error
	Ask(trials soa.Matrix)
	// Tell gets the costs of the outcome under the ranking, which changes as the ε level shrinks.
	Tell(trials soa.Matrix, outcome *search.Outcome, ranking search.Ranking, costs []float64)
	Visit(c *snapshot.Codec)
}

// Config describes a run.
type Config struct {
	Rules
	MainSize, Migrants int
	// Iterations is T.
	Iterations int
}

// Method is the whole published algorithm.
type Method struct {
	space  *search.Space
	random *search.Source
	// batch is the main population followed by the migrants' trials.
	batch, trials soa.Matrix
	main          *Main
	migrants      Migrants
	bestMigrant   search.Point
	epsilon       search.EpsilonLevel

	iteration, iterations int

	costs          []float64
	migrantOutcome search.Outcome
}

// New returns the method. The migrants may draw from random too.
func New(space *search.Space, random *search.Source, migrants Migrants, config Config) *Method {
	batch := soa.NewMatrix(config.MainSize+config.Migrants, space.Dim)
	return &Method{
		space: space, random: random, batch: batch, trials: batch.Slice(config.MainSize, batch.Rows),
		main:     NewMain(space, random, batch.Slice(0, config.MainSize), config.Rules),
		migrants: migrants, bestMigrant: search.NewPoint(space.Dim),
		iterations: config.Iterations, costs: make([]float64, batch.Rows),
	}
}

// Start is the initialization. The best start points join the main population.
func (m *Method) Start(seed uint64, points soa.Matrix, _ *search.Outcome) error {
	m.random.Seed(seed)
	m.iteration, m.bestMigrant.Score, m.epsilon = 0, search.Worst, search.EpsilonLevel{}
	m.main.Start()
	copy(m.main.X.Data, points.Data)
	if err := m.migrants.Start(); err != nil {
		return err
	}
	m.migrants.Ask(m.trials)
	return nil
}

// Advance is the flow chart of Fig. 2, from one evaluation to the next.
func (m *Method) Advance(outcome *search.Outcome, report *search.Report) {
	m.iteration++
	ranking := m.ranking(outcome)
	costs := ranking.Costs(m.costs, outcome)
	mainCosts := costs[:m.main.X.Rows]

	m.main.Select(outcome, ranking, mainCosts)
	m.selectMigrants(outcome, ranking, costs)
	m.main.Transform()
	if m.random.Uniform() < 0.5*m.progress() {
		m.main.Welcome(&m.bestMigrant, ranking, mainCosts)
	}
	m.main.Update(report)
	m.migrants.Ask(m.trials)
	report.Reset = m.main.Reset()
	report.Sizes[search.Migrating], report.Lenient = m.trials.Rows, ranking.Epsilon > 0
}

// progress is t/T. It stays at 1 in a run that outlasts its plan.
func (m *Method) progress() float64 {
	return float64(min(m.iteration, m.iterations)) / float64(m.iterations)
}

func (m *Method) ranking(outcome *search.Outcome) search.Ranking {
	if !m.space.Constrained {
		return search.Ranking{}
	}
	if m.iteration == 1 {
		m.epsilon.Start(outcome)
	}
	life := min(float64(m.iterations), search.LongestPlan*float64(m.space.Dim)/float64(m.batch.Rows))
	return search.Ranking{Constrained: true, Epsilon: m.epsilon.At(float64(m.iteration) / life)}
}

func (m *Method) selectMigrants(outcome *search.Outcome, ranking search.Ranking, costs []float64) {
	first := m.main.X.Rows
	m.migrantOutcome.View(outcome, first, len(costs))
	costs = costs[first:]
	if best := search.Cheapest(costs, ranking.Cost(m.bestMigrant.Score)); best >= 0 {
		m.bestMigrant.Set(m.trials.PaddedRow(best), m.migrantOutcome.Score(best))
	}
	m.migrants.Tell(m.trials, &m.migrantOutcome, ranking, costs)
}

// Pending implements [search.Method].
func (m *Method) Pending() *soa.Matrix { return &m.batch }

// MaxBatch implements [search.Method].
func (m *Method) MaxBatch() int { return m.batch.Rows }

// Finder implements [search.Method].
func (m *Method) Finder(row int) search.Group {
	if row < m.main.X.Rows {
		return m.main.Role(row)
	}
	return search.Migrating
}

// NeedsResiduals implements [search.Method].
func (*Method) NeedsResiduals() bool { return false }

// Hear implements [search.Method]. The published method runs alone.
func (*Method) Hear([]float64, *search.Outcome) {}

// Visit implements [search.Method].
func (m *Method) Visit(c *snapshot.Codec) {
	c.Section("paper", 1, func(c *snapshot.Codec) {
		c.Count(&m.iteration)
		m.random.Visit(c)
		m.epsilon.Visit(c)
		m.main.Visit(c)
		c.Matrix(m.trials)
		m.bestMigrant.Visit(c)
		c.Section("migrating group", 1, m.migrants.Visit)
	})
}
