package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// This test of progress and its constants are our own choice; CMA-ES has none like it.
const (
	// firstCheck is the generation of the first check. Later ones come each time
	// the run has grown by a quarter, because a long run progresses slowly.
	firstCheck = 8
	// minTravel is the move of the mean, in box widths, that shows a run following a valley.
	minTravel = 3e-3
	// minShrink is the ratio of new to old spread that shows a run converging.
	minShrink = 0.1
)

// progress is the state of the run at the last check, for the next one to compare with.
type progress struct {
	nextCheck    int
	mean         []float64
	best, spread float64
	advancing    bool
}

func (p *progress) reset() {
	clear(p.mean)
	*p = progress{nextCheck: firstCheck, mean: p.mean, best: math.Inf(1)}
}

// Advancing reports whether more evaluations are likely to pay. It is true if
// both of these happened between the last two checks:
//
//   - A generation's median cost fell below the best cost known at the earlier
//     check. So the whole population improved, and not just one lucky point.
//   - The mean moved by more than minTravel, or the spread fell tenfold.
func (s *Strategy) Advancing() bool { return s.progress.advancing }

func (s *Strategy) checkProgress() {
	p := &s.progress
	if s.generation < p.nextCheck {
		return
	}
	moved, spread := 0.0, s.history.spread.Extent
	for j, lower := range s.space.Lower {
		if width := s.space.Upper[j] - lower; width > 0 {
			moved = max(moved, math.Abs(s.mean[j]-p.mean[j])/width)
		}
	}
	p.advancing = s.history.bestMedian < p.best && (moved > minTravel || spread < minShrink*p.spread)
	p.nextCheck, p.best, p.spread = s.generation+s.generation/4, s.history.best, spread
	copy(p.mean, s.mean)
}

func (p *progress) visit(c *snapshot.Codec) {
	c.Count(&p.nextCheck)
	c.Floats(p.mean)
	c.Float(&p.best, &p.spread)
	c.Bool(&p.advancing)
}
