package paper

import "github.com/ampo-go/ampo/ampo/internal/search"

// Select ranks the population. If its best is strictly better than gbest, that
// one leads and the former leader becomes local.
func (m *Main) Select(outcome *search.Outcome, ranking search.Ranking, costs []float64) {
	m.sorter.Order(m.order, costs)
	best := int(m.order[0])
	if m.leader >= 0 {
		if !(costs[best] < ranking.Cost(m.best.Score)) {
			return
		}
		m.roles[m.leader] = search.Local
	}
	m.leader, m.roles[best] = best, search.Leader
	m.best.Set(m.X.PaddedRow(best), outcome.Score(best))
}

// Welcome is the body of Algorithm 4: a migrant that is better than the leader takes its place.
func (m *Main) Welcome(migrant *search.Point, ranking search.Ranking, costs []float64) {
	if ranking.Cost(migrant.Score) < costs[m.leader] {
		copy(m.X.PaddedRow(m.leader), migrant.X)
		m.best.Set(migrant.X, migrant.Score)
	}
}
