package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

// modelRestarts draws a batch of points, and runs the model-based search from the best of them.
// Without continuous variables there is only the drawing.
type modelRestarts struct {
	modelPolish
	sampler sampler
	// drawing is set while that batch is pending.
	drawing bool
	// descends is set if the model-based search is to follow.
	descends bool
	// way is how it is drawn, and favourite the way that last led to a better basin in this turn.
	way, favourite way
}

const (
	// loyalty is the chance that a batch is drawn in the favourite way.
	loyalty = 0.4
	// drawsAlone is how many more batches a turn has if no search can follow them.
	drawsAlone = 4
)

func newModelRestarts(s *setting) searcher {
	return &modelRestarts{modelPolish: withModel(s), sampler: newSampler(s)}
}

func (r *modelRestarts) start(o offer) int {
	if r.descends = r.affordable(o); !r.descends && o.runs > drawsAlone {
		return 0
	}
	r.drawing, r.favourite = true, way(o.note/int(ways))%ways
	if o.succeeded {
		r.favourite = way(o.note) % ways
	}
	switch {
	case o.round == 0 && o.runs == 0:
		r.way = covering
	case r.favourite != covering && r.random.Uniform() < loyalty:
		r.way = r.favourite
	default:
		r.way = r.sampler.anyWay()
	}
	return r.allowance()
}

func (r *modelRestarts) ask(room soa.Matrix) soa.Matrix {
	switch {
	case !r.drawing:
		return r.modelPolish.ask(room)
	case r.way == covering:
		return r.sampler.cover(room)
	}
	return r.sampler.scatter(room, r.way)
}

func (r *modelRestarts) tell(x soa.Matrix, outcome *search.Outcome) (s status) {
	if r.drawing {
		s = r.startFromBest(x, outcome)
	} else {
		s = r.modelPolish.tell(x, outcome)
	}
	s.note = int(r.favourite*ways + r.way)
	return s
}

func (r *modelRestarts) startFromBest(x soa.Matrix, outcome *search.Outcome) status {
	best, least := none, math.Inf(1)
	for i, f := range outcome.F {
		if cost := r.strict.Cost(outcome.Score(i)); cost < least && f <= math.MaxFloat64 {
			best, least = i, cost
		}
	}
	if best == none || !r.descends {
		// A point that was only drawn is no better a start for CMA-ES than its own turn has.
		return status{done: true, polished: fully}
	}
	r.drawing = false
	r.local.Start(x.PaddedRow(best), outcome.F[best], outcome.ConstraintsAt(best))
	return status{polished: byModel}
}

func (r *modelRestarts) needsResiduals() bool { return !r.drawing && r.modelPolish.needsResiduals() }

func (r *modelRestarts) group() search.Group {
	if r.drawing {
		return search.Random
	}
	return search.Local
}

func (r *modelRestarts) maxBatch() int { return max(r.sampler.maxBatch(), r.modelPolish.maxBatch()) }

func (r *modelRestarts) visit(c *snapshot.Codec, pending int) {
	c.Int((*int)(&r.way), 0, int(ways)-1)
	c.Int((*int)(&r.favourite), 0, int(ways)-1)
	if c.Bool(&r.drawing, &r.descends); r.local == nil {
		r.drawing, r.descends = true, false
	} else if !r.drawing {
		r.modelPolish.visit(c, pending)
	}
}
