package adaptive

import (
	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/ampo/internal/sweep"
	"github.com/ampo-go/ampo/soa"
)

// A run searches every coordinate if that takes at most wholeSweepShare
// of what is left, and else as many as sweepShare pays for.
const wholeSweepShare, sweepShare = 0.3, 0.02

// earnings holds the credit, in half lines, that each result of a line adds.
var earnings = [...]int{sweep.NoImprovement: -2, sweep.SameBasin: -1, sweep.NewBasin: 8}

// coordinateSearch searches lines through the leader for as long as they pay.
type coordinateSearch struct {
	*setting
	sweep *sweep.Sweep
	// credit is in half lines, and never more than a sweep of every coordinate.
	credit int
	costs  []float64
}

func newCoordinateSearch(s *setting) searcher {
	lines := sweep.New(s.space, s.random, &s.leader.Point, s.minBatch)
	return &coordinateSearch{setting: s, sweep: lines, costs: make([]float64, lines.MaxBatch())}
}

func (s *coordinateSearch) start(o offer) int {
	lines := min(s.space.Dim, share(o.left, sweepShare)/s.sweep.LineCost)
	if s.space.Dim <= share(o.left, wholeSweepShare)/s.sweep.LineCost {
		lines = s.space.Dim
	}
	if o.runs > 0 || lines == 0 || !s.leader.exists() {
		return 0
	}
	first, _ := search.Pick(s.random.Word(), s.space.Dim)
	s.sweep.Start(first)
	s.credit = 2 * lines
	return o.credit
}

func (s *coordinateSearch) ask(room soa.Matrix) soa.Matrix { return s.sweep.Ask(room) }

func (s *coordinateSearch) tell(_ soa.Matrix, outcome *search.Outcome) status {
	s.credit = min(s.credit+earnings[s.sweep.Tell(s.strict.Costs(s.costs, outcome))], 2*s.space.Dim)
	return status{done: s.credit <= 0}
}

func (*coordinateSearch) group() search.Group { return search.Leader }
func (s *coordinateSearch) maxBatch() int     { return s.sweep.MaxBatch() }

func (s *coordinateSearch) visit(c *snapshot.Codec, pending int) {
	c.Count(&s.credit)
	s.sweep.Visit(c)
	s.fit(c, pending)
}

func (s *coordinateSearch) fit(c *snapshot.Codec, pending int) {
	if s.maxBatch() > len(s.costs) {
		s.costs = make([]float64, s.maxBatch())
	}
	requireBatch(c, pending == s.sweep.Size())
}
