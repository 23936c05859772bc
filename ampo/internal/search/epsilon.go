package search

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

// EpsilonLevel is the violation that a population tolerates. It starts at a typical one
// and shrinks to zero, which lets the population follow a thin feasible set,
// such as an equality's, before it is pinned to it.
type EpsilonLevel struct {
	initial float64
}

const (
	// epsilonEnds is the share of a population's life after which its ε level is 0.
	epsilonEnds = 0.6
	// epsilonDecades is how far the ε level has shrunk by then.
	epsilonDecades = 7
)

// Start takes the level from the first, random points: the violation that a fifth of them stay within.
func (s *EpsilonLevel) Start(o *Outcome) {
	s.initial = 0
	// A sample bounds the quadratic work, and is as good.
	sample := o.Violation[:min(len(o.Violation), 200)]
	for _, v := range sample {
		smaller := 0
		for _, other := range sample {
			smaller += Bit(other < v)
		}
		if smaller <= len(sample)/5 && v <= math.MaxFloat64 {
			s.initial = max(s.initial, v)
		}
	}
}

// At is the ε level when the share progress of the population's life has passed.
func (s *EpsilonLevel) At(progress float64) float64 {
	if s.initial == 0 || progress >= epsilonEnds {
		return 0
	}
	return s.initial * portable.Exp(-epsilonDecades*math.Ln10/epsilonEnds*progress)
}

// Visit saves or restores s.
func (s *EpsilonLevel) Visit(c *snapshot.Codec) { c.Float(&s.initial) }
