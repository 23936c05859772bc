package cma

import "math"

// The handling of bounds and its constants are our own choice. A penalty on the
// rank, unlike one on the cost, needs no estimate of the objective's scale.
const (
	// boundPenalty is the share of the λ ranks that a point loses for each squared standard deviation outside.
	boundPenalty = 0.15
	// penaltyRelief lowers it when most points are outside, as they should be when the optimum is on a bound.
	penaltyRelief = 0.4
)

// penalize moves points down the order by how far they were drawn outside the
// box, in standard deviations. That keeps the mean near a bound that it presses
// against, and leaves the shape of the function inside the box as it is.
func (s *Strategy) penalize() {
	var total float64
	for _, excess := range s.excess[:s.lambda] {
		total += excess
	}
	if total == 0 {
		return
	}
	lambda := float64(s.lambda)
	weight := boundPenalty * lambda / math.FMA(penaltyRelief, total/lambda, 1)
	for rank, row := range s.order[:s.lambda] {
		s.penalized[row] = math.FMA(weight, s.excess[row], float64(rank))
	}
	s.sorter.Order(s.order, s.penalized[:s.lambda])
}
