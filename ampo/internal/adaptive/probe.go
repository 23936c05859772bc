package adaptive

import (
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
	// blindSigma is the spread to go on with when no probe was better.
	blindSigma = 0.01
)

// probeGroup finds out how good a start point is, with one batch of random steps
// of every length. A rough guess needs a wide search, and the answer to nearly
// the same problem a narrow one.
type probeGroup struct {
	*shared
	widths, zeros, radii []float64
	// sigma is the finding, and startCost what a probe has to beat.
	sigma, startCost float64
}

func newProbeGroup(s *shared) probeGroup {
	padded := soa.Pad(s.space.Dim)
	g := probeGroup{shared: s, widths: soa.NewVector(padded), zeros: soa.NewVector(padded), radii: make([]float64, s.whole(probePoints))}
	for j, lower := range s.space.Lower {
		g.widths[j] = s.space.Upper[j] - lower
	}
	for i := range g.radii {
		g.radii[i] = cma.GlobalSigma * portable.Exp(-probeRange*float64(i)/float64(len(g.radii)))
	}
	return g
}

func (g *probeGroup) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, len(g.radii))
	g.random.Normals(x.Data)
	kernels.ScaleRows(x, x, g.radii)
	g.space.Box.Sample(x, g.costs, x, g.leader.X, g.widths, g.zeros)
	g.startCost = g.toBeat()
	return x
}

func (g *probeGroup) tell(_ soa.Matrix, outcome *search.Outcome) bool {
	g.sigma = blindSigma
	if best := search.Cheapest(g.strict.Costs(g.costs, outcome), g.startCost); best >= 0 {
		// A population can use longer steps than a single point.
		g.sigma = min(4*g.radii[best], cma.GlobalSigma)
	}
	return true
}

func (g *probeGroup) visit(c *snapshot.Codec) int {
	c.Float(&g.startCost)
	return len(g.radii)
}

func (*probeGroup) kind() search.Group { return search.Random }
