package adaptive

import "github.com/ampo-go/ampo/ampo/internal/search"

// Several methods may run side by side on one problem, each in a lane. They begin with
// different searches, and between runs each follows the best point that the others have found.

// openings lists the search with which each lane begins, in turn.
var openings = []string{
	"first model restarts", "small CMA-ES", "model restarts", "large CMA-ES", "model restarts", "DE", "model restarts", "coordinate search",
}

// open prepares a lane other than the first, which alone polishes the start point.
func (m *Method) open() {
	m.polished = fully
	m.turn = max(m.find(openings[m.lane%len(openings)]), 0) - 1
}

// Hear implements [search.Method]. Only feasible points are followed, because each lane weighs violations in its own way.
func (m *Method) Hear(x []float64, outcome *search.Outcome) {
	if score := outcome.Score(0); score.Violation == 0 && score.Beats(m.news.Score) {
		m.news.Set(x, score)
		copy(m.news.constraints, outcome.ConstraintsAt(0))
	}
}

// followNews takes over another lane's better point, whose polish is left to that lane.
func (m *Method) followNews() {
	if m.news.X != nil && m.news.Score.Beats(m.leader.Score) {
		m.leader.Set(m.news.X, m.news.Score)
		copy(m.leader.constraints, m.news.constraints)
		m.polished, m.paused = fully, none
	}
}
