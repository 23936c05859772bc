package adaptive

import (
	"github.com/ampo-go/ampo/ampo/internal/de"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

const (
	// deBatch is the most trials that the DE makes before it hears of any.
	deBatch = 64
	// deLeast is the least, for each dimension, with which it gets anywhere.
	deLeast = 100
)

// deSearch is differential evolution. Like the paper's migrating group, it never hears from the others.
type deSearch struct {
	*setting
	de      *de.LSRTDE
	epsilon search.EpsilonLevel
	costs   []float64
}

func newDE(s *setting) searcher {
	batch := s.whole(deBatch)
	return &deSearch{setting: s, de: de.NewLSRTDE(s.space, s.random, s.budget, batch), costs: make([]float64, batch)}
}

func (d *deSearch) start(o offer) int {
	if o.runs > 0 || o.left < d.perDim(deLeast) {
		return 0
	}
	d.de.Start(o.credit)
	d.de.Rerank(d.strict)
	d.epsilon = search.EpsilonLevel{}
	return o.left
}

func (d *deSearch) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, d.whole(min(soa.Pad(d.de.Size()/2), deBatch)))
	d.de.Ask(x)
	return x
}

func (d *deSearch) tell(x soa.Matrix, outcome *search.Outcome) status {
	if d.strict.Constrained && d.de.Progress() == 0 {
		d.epsilon.Start(outcome)
	}
	d.de.Tell(x, outcome, d.de.Ranking().Costs(d.costs, outcome))
	if d.strict.Constrained && d.de.Settled() {
		d.de.Rerank(search.Ranking{Constrained: true, Epsilon: d.epsilon.At(d.de.Progress())})
	}
	return status{done: d.de.Finished(d.toBeat()), lenient: d.de.Ranking().Epsilon > 0}
}

func (*deSearch) group() search.Group { return search.Migrating }
func (d *deSearch) maxBatch() int     { return d.de.MaxBatch() }

func (d *deSearch) visit(c *snapshot.Codec, pending int) {
	d.de.Visit(c)
	d.epsilon.Visit(c)
	if d.de.MaxBatch() > len(d.costs) {
		d.costs = make([]float64, d.de.MaxBatch())
	}
	requireBatch(c, pending <= d.de.MaxBatch())
}
