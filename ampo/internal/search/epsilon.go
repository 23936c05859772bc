package search

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

// EpsilonLevel is the violation that a population tolerates, as in Takahama and
// Sakai's ε constrained method (2006). It starts at a typical violation and shrinks
// to zero, which lets the population follow a thin feasible set, such as an
// equality's, before it is pinned to it.
//
// Their schedule is ε(t) = ε(0)·(1 − t/T_c)^cp. Ours falls geometrically until T_c,
// because a population converges geometrically: each decade gets the same time.
type EpsilonLevel struct {
	initial float64
}

// The values are our own choice.
const (
	// epsilonEnds is T_c, as a share of the population's life. The rest is left for converging on feasible points.
	epsilonEnds = 0.6
	// epsilonDecades is how many powers of ten ε has fallen by then, so that the last step to 0 is small.
	epsilonDecades = 7
	// thetaDivisor sets θ = N/5: ε(0) is the violation of the point with θ of the N points ahead of it.
	thetaDivisor = 5
	// maxSample caps N, because finding that point takes quadratic work.
	maxSample = 200
)

// Start takes ε(0) from the first, random points.
func (e *EpsilonLevel) Start(o *Outcome) {
	e.initial = 0
	sample := o.Violation[:min(len(o.Violation), maxSample)]
	for _, v := range sample {
		smaller := 0
		for _, other := range sample {
			smaller += Bit(other < v)
		}
		if smaller <= len(sample)/thetaDivisor && v <= math.MaxFloat64 {
			e.initial = max(e.initial, v)
		}
	}
}

// At is the ε level when the share progress of the population's life has passed.
func (e *EpsilonLevel) At(progress float64) float64 {
	if e.initial == 0 || progress >= epsilonEnds {
		return 0
	}
	return e.initial * portable.Exp(-epsilonDecades*math.Ln10/epsilonEnds*progress)
}

// Visit saves or restores e.
func (e *EpsilonLevel) Visit(c *snapshot.Codec) { c.Float(&e.initial) }
