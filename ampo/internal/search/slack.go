package search

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/internal/portable"
)

// Slack is the violation that a population tolerates. It starts at a typical one
// and shrinks to zero, which lets the population follow a thin feasible set,
// such as an equality's, before it is pinned to it.
type Slack struct {
	initial float64
}

const (
	// slackEnds is the share of a population's life after which it has no slack.
	slackEnds = 0.6
	// slackDecades is how far the slack has shrunk by then.
	slackDecades = 7
)

// Start takes the level from the first, random points: the violation that a fifth of them stay within.
func (s *Slack) Start(o *Outcome) {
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

// At is the slack when the share progress of the population's life has passed.
func (s *Slack) At(progress float64) float64 {
	if s.initial == 0 || progress >= slackEnds {
		return 0
	}
	return s.initial * portable.Exp(-slackDecades*math.Ln10/slackEnds*progress)
}

// Visit saves or restores s.
func (s *Slack) Visit(c *snapshot.Codec) { c.Float(&s.initial) }
