package search

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/snapshot"
)

// This test for giving up on a run is not published; the values are our own choice.
const (
	// contracted is the extent, in box widths, below which a population has chosen its basin.
	contracted = 1e-3
	// hopelessRatio is how far such a population may trail the cost to beat and still go on,
	// as a multiple of the spread of its costs. It grows past 30 dimensions.
	hopelessRatio = 15
	// spreadDecay is how much of the spread is remembered a generation later, so
	// that one generation of similar costs does not end a run.
	spreadDecay = 0.7
)

// Spread follows how far apart the costs of a population lie. That is a measure
// of how much it can still gain, whatever the offset and scale of the objective.
type Spread struct {
	recent float64
	// Extent is how far apart its points lie, in box widths.
	Extent float64
}

// Record takes a generation's best cost and a typical one.
func (s *Spread) Record(best, typical float64) {
	// Larger costs are violations or missing values, which have no scale to judge by.
	if typical < 0x1p512 {
		s.recent = max(spreadDecay*s.recent, typical-best)
	}
}

// Hopeless reports whether a population has settled at a best cost from which it will not reach
// toBeat. Costs alone cannot tell: they also lie close together on a plateau that the population is crossing.
func (s *Spread) Hopeless(best, toBeat float64, dim int) bool {
	// In more dimensions, costs lie closer together for the same prospects.
	ratio := hopelessRatio * math.Sqrt(max(float64(dim)/30, 1))
	return best < 0x1p512 && s.recent > 0 && s.Extent < contracted && best-toBeat > ratio*s.recent
}

// Visit saves or restores s.
func (s *Spread) Visit(c *snapshot.Codec) { c.Float(&s.recent, &s.Extent) }
