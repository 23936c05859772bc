package cma

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// watch follows the costs of a run, to tell when it is over.
type watch struct {
	best, bestMedian float64
	spread           search.Spread
	// idle counts generations since either record was broken, and flat those in a row with no spread.
	idle, flat int
	collapsed  bool
}

func (w *watch) reset() {
	*w = watch{best: math.Inf(1), bestMedian: math.Inf(1), spread: search.Spread{Extent: 1}}
}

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
	w.spread.Record(best, median)
}

func (w *watch) visit(c *snapshot.Codec) {
	c.Float(&w.best, &w.bestMedian)
	w.spread.Visit(c)
	c.Count(&w.idle, &w.flat)
	c.Bool(&w.collapsed)
}

// Forget drops the records, for when costs from before cannot be compared with those to come.
func (s *Strategy) Forget() {
	s.watch.best, s.watch.bestMedian = math.Inf(1), math.Inf(1)
}

// Finished reports whether the run has converged or stalled, or has no prospect of reaching the cost to beat.
func (s *Strategy) Finished(toBeat float64) bool {
	w := &s.watch
	patience := 40 + 15*s.space.Dim/s.size + s.generation/8
	return w.collapsed || w.flat >= 5 || w.idle > patience || w.spread.Hopeless(w.best, toBeat, s.space.Dim)
}
