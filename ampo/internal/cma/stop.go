package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// maxFlat is how many flat generations in a row end a run. One alone may be chance on a plateau's edge.
const maxFlat = 5

// history sums up the costs of a run, to tell when to restart.
type history struct {
	best, bestMedian float64
	spread           search.Spread
	// idle counts the generations since best or bestMedian fell, and flat those in
	// a row whose best three quarters had one cost.
	idle, flat int
	collapsed  bool
}

func (h *history) reset() {
	*h = history{best: math.Inf(1), bestMedian: math.Inf(1), spread: search.Spread{Extent: 1}}
}

func (h *history) record(costs []float64, order []int32) {
	best, median := costs[order[0]], costs[order[len(order)/2]]
	h.idle++
	if best < h.best || median < h.bestMedian {
		h.best, h.bestMedian, h.idle = min(h.best, best), min(h.bestMedian, median), 0
	}
	h.flat++
	if !search.Level(best, costs[order[len(order)*3/4]]) {
		h.flat = 0
	}
	h.spread.Record(best, median)
}

func (h *history) visit(c *snapshot.Codec) {
	c.Float(&h.best, &h.bestMedian)
	h.spread.Visit(c)
	c.Count(&h.idle, &h.flat)
	c.Bool(&h.collapsed)
}

// Forget drops the best costs so far, for when costs from before cannot be compared with those to come.
func (s *Strategy) Forget() {
	s.history.best, s.history.bestMedian = math.Inf(1), math.Inf(1)
}

// Best is the lowest cost of the run.
func (s *Strategy) Best() float64 { return s.history.best }

// ExcuseClamping keeps the last generation from counting as flat if most of it was drawn outside
// the box. Points that are clamped to one corner have one cost, even beside a better point.
func (s *Strategy) ExcuseClamping() {
	if s.history.flat == 0 {
		return
	}
	outside := 0
	for _, excess := range s.excess[:s.lambda] {
		outside += search.Bit(excess > 0)
	}
	if 2*outside > s.lambda {
		s.history.flat = 0
	}
}

// Finished reports whether the run has converged or stalled, or has no prospect of
// reaching the cost to beat. The limits are our own choice. The patience grows with
// n/λ, as the time to adapt does, and with the age of the run.
func (s *Strategy) Finished(toBeat float64) bool {
	h := &s.history
	patience := 40 + 15*s.space.Dim/s.lambda + s.generation/8
	return h.collapsed || h.flat >= maxFlat || h.idle > patience || h.spread.Hopeless(h.best, toBeat, s.space.Dim)
}
