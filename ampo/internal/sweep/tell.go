package sweep

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// Tell takes the costs of the batch, with an ε level of 0. When that ends a line, it
// says what the line found and moves to the next coordinate.
func (s *Sweep) Tell(costs []float64) LineResult {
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
	return s.result
}

// tellScan picks the deepest local minima of the grid, other than the leader's own.
func (s *Sweep) tellScan(costs []float64) (over bool) {
	s.result = NoImprovement
	if s.choices() > 0 {
		if search.Cheapest(costs, s.toBeat) >= 0 {
			s.result = NewBasin
		}
		return true
	}
	found, step := 0, s.gridStep()
	for i, cost := range costs {
		if i > 0 && cost >= costs[i-1] || i+1 < len(costs) && cost > costs[i+1] || math.Abs(s.values[i]-s.origin) < step && cost >= s.toBeat {
			continue
		}
		if found < maxBrackets {
			found++
		} else if cost >= s.brackets[maxBrackets-1].cost {
			continue
		}
		s.brackets[found-1] = bracket{s.values[i], step, cost}
		s.sortBrackets(found)
	}
	// Three brackets count as two, so that a batch divides evenly among them.
	s.phase, s.round, s.live = racing, 0, [...]int{1, 1, 2, 2, 4}[found]
	if found == 0 {
		s.phase = probing
	}
	return false
}

func (s *Sweep) sortBrackets(count int) {
	for i := 1; i < count; i++ {
		for k := i; k > 0 && s.brackets[k].cost < s.brackets[k-1].cost; k-- {
			s.brackets[k], s.brackets[k-1] = s.brackets[k-1], s.brackets[k]
		}
	}
}

// zoom narrows each live bracket around its best value.
func (s *Sweep) zoom(costs []float64) {
	each := s.pointsPerBracket()
	for k := range s.brackets[:s.live] {
		b := &s.brackets[k]
		b.radius /= float64(each + 1)
		if best := search.Cheapest(costs[k*each:][:each], b.cost); best >= 0 {
			*b = bracket{s.values[k*each+best], 2 * b.radius, costs[k*each+best]}
		}
	}
	s.sortBrackets(s.live)
}

// tellRace drops the worse brackets halfway, and at the end compares the best with the leader.
func (s *Sweep) tellRace(costs []float64) {
	s.zoom(costs)
	s.round++
	switch {
	case s.round == raceRounds/2:
		s.live = max(s.live/2, 1)
	case s.round < raceRounds:
	case s.brackets[0].cost < s.toBeat:
		s.phase, s.live, s.result = refining, 1, SameBasin
		if math.Abs(s.brackets[0].centre-s.origin) > s.gridStep() && !search.Level(s.brackets[0].cost, s.toBeat) {
			s.result = NewBasin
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
	s.brackets[0] = bracket{s.values[best], reach, costs[best]}
	s.phase, s.live, s.result = refining, 1, SameBasin
	return false
}

// tellRefine ends the line once the bracket is flat, or too narrow to hold another value.
func (s *Sweep) tellRefine(costs []float64) (over bool) {
	s.zoom(costs)
	b := s.brackets[0]
	lower, upper := s.bounds()
	return search.Level(b.cost, max(costs[0], costs[max(s.pointsPerBracket()-1, 0)])) || !(b.radius > minRadius*(upper-lower)) ||
		s.space.IsInteger(s.coordinate) && b.radius < 0.5
}
