package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/cma"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

const (
	probePoints = 16
	// probeRange is the natural logarithm of the ratio of the longest probe to the shortest.
	probeRange = 12
	// blindSigma is the σ to go on with when no probe was better.
	blindSigma = 0.003
	// Past manyVariables no long probe is better than a local minimum, however poor that is. A leader
	// from the opening turn is likely to be a poor one, and so gets openingSigma without a probe.
	manyVariables, openingSigma = 40, 0.05
	// A run is allowed polishShare of what is left, or leastPolish evaluations for each dimension.
	// That is enough to show whether it is converging.
	polishShare, leastPolish = 0.005, 80
)

// cmaPolish runs CMA-ES from a leader on which the model-based search is stuck.
// It first finds σ with one batch of steps of every length, because a rough guess
// needs a wide search, and the answer to nearly the same problem a narrow one.
type cmaPolish struct {
	cmaRun
	probing bool
	// startCost is what a probe has to beat.
	startCost    float64
	radii, zeros []float64
}

func newCMAPolish(s *setting) searcher {
	rows := s.whole(probePoints)
	p := &cmaPolish{cmaRun: newCMARun(s, max(s.smallSize(), rows)), radii: make([]float64, rows), zeros: soa.NewVector(soa.Pad(s.space.Dim))}
	for i := range p.radii {
		p.radii[i] = probeRadius(i, rows)
	}
	return p
}

func probeRadius(row, rows int) float64 {
	return cma.GlobalSigma * portable.Exp(-probeRange*float64(row)/float64(rows))
}

func (p *cmaPolish) start(o offer) int {
	if p.probing = !o.opening || p.space.Dim <= manyVariables; !p.probing {
		p.startAtLeader(openingSigma)
	}
	return max(share(o.left, polishShare), p.perDim(leastPolish))
}

func (p *cmaPolish) ask(room soa.Matrix) soa.Matrix {
	if !p.probing {
		return p.cmaRun.ask(room)
	}
	x := room.Slice(0, len(p.radii))
	p.random.Normals(x.Data)
	kernels.ScaleRows(x, x, p.radii)
	p.measureLeader()
	p.space.Box.Sample(x, p.costs, x, p.leader.X, p.widths, p.zeros)
	p.startCost = p.toBeat()
	return x
}

func (p *cmaPolish) tell(x soa.Matrix, outcome *search.Outcome) status {
	if !p.probing {
		s := p.cmaRun.tell(x, outcome)
		// From a point on a kink, it has to learn the kink's shape before it can gain.
		s.converging = s.converging || s.catchingUp && p.strategy.Best() > p.toBeat()
		return s
	}
	sigma := blindSigma
	if best := search.Cheapest(p.strict.Costs(p.costs, outcome), p.startCost); best >= 0 {
		// A population can use longer steps than a single point.
		sigma = min(4*probeRadius(best, x.Rows), cma.GlobalSigma)
	}
	p.probing = false
	p.startAtLeader(sigma)
	return status{converging: true, polished: bySampling}
}

func (p *cmaPolish) startAtLeader(sigma float64) {
	p.startAt(p.leader.X, p.smallSize(), sigma, math.MaxInt32)
	p.measureLeader()
	p.strategy.Rescale(p.widths)
}

func (p *cmaPolish) group() search.Group {
	if p.probing {
		return search.Random
	}
	return search.Local
}

func (p *cmaPolish) visit(c *snapshot.Codec, pending int) {
	if c.Bool(&p.probing); !p.probing {
		p.cmaRun.visit(c, pending)
		return
	}
	if c.Float(&p.startCost); pending > len(p.costs) {
		p.costs = make([]float64, pending)
	}
}
