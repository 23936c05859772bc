package search

import (
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/kernels"
	"github.com/ampo-go/ampo/soa"
)

// Point is a copy of a position, with its score.
type Point struct {
	X     []float64 // padded
	Score Score
}

// NewPoint returns room for a point of dim coordinates.
func NewPoint(dim int) Point { return Point{X: soa.NewVector(soa.Pad(dim)), Score: Worst} }

// Set copies a position.
func (p *Point) Set(x []float64, score Score) {
	copy(p.X, x)
	p.Score = score
}

// Visit saves or restores p.
func (p *Point) Visit(c *snapshot.Codec) {
	c.Floats(p.X)
	p.Score.Visit(c)
}

// Cheapest returns the first row of the lowest cost if that is below limit, or else -1.
func Cheapest(costs []float64, limit float64) int {
	best := -1
	if !kernels.AnyBelow(costs, limit) {
		return best
	}
	for i, cost := range costs {
		if cost < limit {
			best, limit = i, cost
		}
	}
	return best
}
