package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sqp"
	"github.com/ampo-go/ampo/soa"
)

// A run of the model-based search gets about modelIterations iterations, and up to
// mostModelIterations at one go while it travels along a valley in the lead.
const fewestModelIterations, modelIterations, mostModelIterations = 15, 100, 800

// modelPolish runs the model-based search from the leader.
type modelPolish struct {
	*setting
	// local is nil in a space that it does not suit.
	local *sqp.Search
}

func newModelPolish(s *setting) searcher { return new(withModel(s)) }

func withModel(s *setting) modelPolish {
	if !sqp.Suits(s.space) {
		return modelPolish{setting: s}
	}
	return modelPolish{s, sqp.New(s.space, s.random, s.minBatch)}
}

func (p *modelPolish) start(o offer) int {
	if p.leader.Score.F > math.MaxFloat64 || !p.affordable(o) {
		return 0
	}
	p.local.Start(p.leader.X, p.leader.Score.F, p.leader.constraints)
	return p.allowance()
}

// affordable reports whether what is left could pay for a first gradient and a step.
func (p *modelPolish) affordable(o offer) bool { return p.local != nil && o.left > 2*p.space.Dim+1 }

// allowance pays for fewer iterations where a large MinBatch makes each dearer.
func (p *modelPolish) allowance() int {
	own, padded := int64(p.space.Dim+2), int64(p.whole(p.space.Dim)+p.whole(2))
	return int(min(max(modelIterations*own, fewestModelIterations*padded), math.MaxInt32))
}

func (p *modelPolish) ask(room soa.Matrix) soa.Matrix { return p.local.Ask(room) }

func (p *modelPolish) tell(x soa.Matrix, outcome *search.Outcome) status {
	toBeat := math.Inf(1)
	if p.leader.Score.Violation == 0 {
		toBeat = p.leader.Score.F
	}
	switch p.local.Tell(x, outcome, toBeat) {
	case sqp.Running:
		return status{polished: byModel, lenient: !p.local.Feasible(), converging: p.local.Travelling() && p.local.Iteration() < mostModelIterations}
	case sqp.Converged:
		return status{done: true, polished: fully}
	case sqp.Outrun:
		return status{done: true}
	}
	return status{done: true, polished: byModel, wasted: true}
}

func (p *modelPolish) needsResiduals() bool { return p.local.NeedsResiduals() }

func (*modelPolish) group() search.Group { return search.Local }

func (p *modelPolish) maxBatch() int {
	if p.local == nil {
		return 0
	}
	return p.local.MaxBatch()
}

func (p *modelPolish) visit(c *snapshot.Codec, _ int) {
	if requireBatch(c, p.local != nil); !c.Failed() {
		p.local.Visit(c)
	}
}
