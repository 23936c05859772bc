package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

const (
	// longWay is the move of the mean, in box widths, that counts as travel.
	longWay = 3e-3
	// fastShrink is the fall in spread that shows a run about to converge.
	fastShrink = 0.1
)

// milestone is where the run stood a fifth of its generations ago.
type milestone struct {
	next         int
	mean         []float64
	best, spread float64
	advancing    bool
}

func (m *milestone) reset() {
	clear(m.mean)
	*m = milestone{next: 8, mean: m.mean, best: math.Inf(1)}
}

// Advancing reports whether the run is on its way somewhere: between its last
// two milestones the median overtook the best, and the mean either travelled or
// closed in fast. A run on a rugged floor, or one that creeps, is not.
func (s *Strategy) Advancing() bool { return s.milestone.advancing }

func (s *Strategy) passMilestone() {
	m := &s.milestone
	if s.generation < m.next {
		return
	}
	moved, spread := 0.0, s.watch.spread.Extent
	for j, lower := range s.space.Lower {
		if width := s.space.Upper[j] - lower; width > 0 {
			moved = max(moved, math.Abs(s.mean[j]-m.mean[j])/width)
		}
	}
	m.advancing = s.watch.bestMedian < m.best && (moved > longWay || spread < fastShrink*m.spread)
	m.next, m.best, m.spread = s.generation+s.generation/4, s.watch.best, spread
	copy(m.mean, s.mean)
}

func (m *milestone) visit(c *snapshot.Codec) {
	c.Count(&m.next)
	c.Floats(m.mean)
	c.Float(&m.best, &m.spread)
	c.Bool(&m.advancing)
}
