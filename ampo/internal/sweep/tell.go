package sweep

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// Tell takes the costs of the batch, without slack. When that ends a line, it
// says what the line gained and moves to the next coordinate.
func (s *Sweep) Tell(costs []float64) Gain {
	var over bool
	switch s.phase {
	case scanning:
		over = s.tellScan(costs)
	case racing:
		s.tellRace(costs)
	case probing:
		over = s.tellProbe(costs)
	case refining:
		over = s.tellRefine(costs)
	}
	if !over {
		return Unfinished
	}
	s.coordinate, s.phase = (s.coordinate+1)%s.space.Dim, scanning
	return s.gain
}

// tellScan picks the deepest local minima of the grid, other than the leader's own.
func (s *Sweep) tellScan(costs []float64) (over bool) {
	s.gain = None
	if s.choices() > 0 {
		if search.Cheapest(costs, s.toBeat) >= 0 {
			s.gain = Jump
		}
		return true
	}
	found, step := 0, s.gridStep()
	for i, cost := range costs {
		if i > 0 && cost >= costs[i-1] || i+1 < len(costs) && cost > costs[i+1] || math.Abs(s.values[i]-s.origin) < step && cost >= s.toBeat {
			continue
		}
		if found < dips {
			found++
		} else if cost >= s.dips[dips-1].cost {
			continue
		}
		s.dips[found-1] = dip{s.values[i], step, cost}
		s.sortDips(found)
	}
	// The points must share out evenly.
	s.phase, s.round, s.live = racing, 0, [...]int{1, 1, 2, 2, 4}[found]
	if found == 0 {
		s.phase = probing
	}
	return false
}

func (s *Sweep) sortDips(count int) {
	for i := 1; i < count; i++ {
		for k := i; k > 0 && s.dips[k].cost < s.dips[k-1].cost; k-- {
			s.dips[k], s.dips[k-1] = s.dips[k-1], s.dips[k]
		}
	}
}

// zoom narrows each live dip around its best value.
func (s *Sweep) zoom(costs []float64) {
	each := s.pointsInDip()
	for k := range s.dips[:s.live] {
		d := &s.dips[k]
		d.radius /= float64(each + 1)
		if best := search.Cheapest(costs[k*each:][:each], d.cost); best >= 0 {
			*d = dip{s.values[k*each+best], 2 * d.radius, costs[k*each+best]}
		}
	}
	s.sortDips(s.live)
}

func (s *Sweep) tellRace(costs []float64) {
	s.zoom(costs)
	s.round++
	switch {
	case s.round == raceRounds/2:
		s.live = max(s.live/2, 1)
	case s.round < raceRounds:
	case s.dips[0].cost < s.toBeat:
		s.phase, s.live, s.gain = refining, 1, Nudge
		if math.Abs(s.dips[0].centre-s.origin) > s.gridStep() && !search.Level(s.dips[0].cost, s.toBeat) {
			s.gain = Jump
		}
	default:
		s.phase = probing
	}
}

func (s *Sweep) tellProbe(costs []float64) (over bool) {
	best := search.Cheapest(costs, s.toBeat)
	if best < 0 || search.Level(costs[best], s.toBeat) {
		return true
	}
	// The next longer step to this side was no better.
	reach := math.Abs(s.values[max(best-2, 0)] - s.origin)
	s.dips[0] = dip{s.values[best], reach, costs[best]}
	s.phase, s.live, s.gain = refining, 1, Nudge
	return false
}

func (s *Sweep) tellRefine(costs []float64) (over bool) {
	s.zoom(costs)
	d := s.dips[0]
	lower, upper := s.bounds()
	return search.Level(d.cost, max(costs[0], costs[max(s.pointsInDip()-1, 0)])) || !(d.radius > 0x1p-48*(upper-lower)) ||
		s.space.IsInteger(s.coordinate) && d.radius < 0.5
}
