package adaptive

import (
	"github.com/ampo-go/ampo/ampo/internal/paper"
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

const (
	// publishedSize is the paper's: 60% of 50.
	publishedSize = 30
	// publishedPatience is how many iterations it may go without finding a new leader, and
	// publishedLeast the fewest for which it is started. Both are our own choice.
	publishedPatience, publishedLeast = 20, 10
)

// publishedPopulation is the paper's main population, led by the leader. Its steps scale
// all variables together, which pays where the answer lies toward the origin.
type publishedPopulation struct {
	*setting
	main *paper.Main
	// idle counts the iterations for which the leader has had that cost.
	idle   int
	cost   float64
	costs  []float64
	report search.Report
}

func newPublishedPopulation(s *setting) searcher {
	p := &publishedPopulation{setting: s}
	p.resize(s.whole(publishedSize))
	return p
}

func (p *publishedPopulation) resize(size int) {
	p.main, p.costs = paper.NewMain(p.space, p.random, soa.NewMatrix(size, p.space.Dim), paper.Published), make([]float64, size)
}

func (p *publishedPopulation) start(o offer) int {
	if o.runs > 0 || !p.leader.exists() || o.credit < publishedLeast*p.main.X.Rows {
		return 0
	}
	p.main.Start()
	copy(p.main.X.Data, p.leader.X)
	p.idle, p.cost = 0, p.toBeat()
	return o.credit
}

func (p *publishedPopulation) ask(room soa.Matrix) soa.Matrix {
	x := room.Slice(0, p.main.X.Rows)
	copy(x.Data, p.main.X.Data)
	return x
}

func (p *publishedPopulation) tell(_ soa.Matrix, outcome *search.Outcome) status {
	p.main.Select(outcome, p.strict, p.strict.Costs(p.costs, outcome))
	p.main.Transform()
	p.main.Update(&p.report)
	p.main.Reset()
	if p.idle++; !search.Level(p.toBeat(), p.cost) {
		p.idle, p.cost = 0, p.toBeat()
	}
	return status{done: p.idle >= publishedPatience}
}

func (*publishedPopulation) group() search.Group { return search.Global }
func (p *publishedPopulation) maxBatch() int     { return p.main.X.Rows }

func (p *publishedPopulation) visit(c *snapshot.Codec, pending int) {
	if requireBatch(c, pending >= paper.MinMain); c.Failed() {
		return
	}
	if pending != p.main.X.Rows {
		p.resize(pending)
	}
	p.main.Visit(c)
	c.Count(&p.idle)
	c.Float(&p.cost)
}
