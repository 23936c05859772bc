package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// watch follows the costs of a run, to tell when it is over.
type watch struct {
	best, bestMedian float64
	// spread is the recent distance from the best of a generation to its median.
	spread float64
	// idle counts generations since either record was broken, and flat those in a row with no spread.
	idle, flat int
	collapsed  bool
}

func (w *watch) reset() { *w = watch{best: math.Inf(1), bestMedian: math.Inf(1)} }

func (w *watch) record(costs []float64, order []int32) {
	best, median := costs[order[0]], costs[order[len(order)/2]]
	w.idle++
	if best < w.best || median < w.bestMedian {
		w.best, w.bestMedian, w.idle = min(w.best, best), min(w.bestMedian, median), 0
	}
	w.flat++
	if !search.Level(best, costs[order[len(order)*3/4]]) {
		w.flat = 0
	}
	if median <= math.MaxFloat64 {
		w.spread = max(0.7*w.spread, median-best)
	}
}

func (w *watch) visit(c *snapshot.Codec) {
	c.Float(&w.best, &w.bestMedian, &w.spread)
	c.Count(&w.idle, &w.flat)
	c.Bool(&w.collapsed)
}

// Forget drops the records, for when costs from before cannot be compared with those to come.
func (s *Strategy) Forget() {
	s.watch.best, s.watch.bestMedian = math.Inf(1), math.Inf(1)
}

const patienceBase = 100
const patienceDim = 15

// Finished reports whether the run has converged or stalled, or has no prospect of reaching the cost to beat.
func (s *Strategy) Finished(toBeat float64) bool {
	w := &s.watch
	patience := patienceBase + patienceDim*s.space.Dim/s.size + s.generation/8
	return w.collapsed || w.flat >= 5 || w.idle > patience || s.generation > 10 && search.Hopeless(w.best, w.spread, toBeat)
}

// Best is the lowest cost of the run.
func (s *Strategy) Best() float64 { return s.watch.best }
