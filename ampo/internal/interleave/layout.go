package interleave

import (
	"math"
	"math/bits"

	"github.com/ampo-go/ampo/ampo/internal/search"
)

// Layout is the shape of a run.
type Layout struct {
	Lanes int
	// MinBatch is that of each lane's method.
	MinBatch int
	// Window is the number of evaluations, from the next to be counted, that may be under way or done.
	Window int
}

// The figures were set on the tuning half of the yardstick, with calls of which one in ten takes ten times as long as the others.
const (
	maxLanes = 64
	// windowEach is the window for each evaluation in flight: about how many calls can overtake a slow one.
	windowEach = 16
	// leastGradients is the least budget of a lane, in gradients. With less it would get nowhere.
	leastGradients = 4
	// fewPoints is the size up to which a finite space has one lane. Several would often try the same point at once.
	fewPoints = 1 << 14
)

// Plan returns the layout that keeps about that many evaluations in flight. The budget is 0 if there is none.
func Plan(space *search.Space, inFlight, minBatch, budget int) Layout {
	// A lane's batches are about a gradient long, and the longer they are the more workers each keeps busy.
	wanted := (4*inFlight-1)/(2+bits.Len(uint(space.Dim))) + 1
	lanes := min(wanted, inFlight, maxLanes)
	if budget > 0 {
		lanes = max(min(lanes, budget/leastGradients/(space.Dim+2)), 1)
	}
	if space.Points() <= fewPoints {
		lanes = 1
	}
	if lanes < min(wanted, inFlight) {
		minBatch = max(minBatch, (inFlight-1)/lanes+1)
	}
	return Layout{Lanes: lanes, MinBatch: minBatch, Window: windowEach * inFlight}
}

// Budget is each lane's share of a budget.
func (l Layout) Budget(budget int) int {
	return (min(budget, math.MaxInt-l.Lanes) + l.Lanes - 1) / l.Lanes
}
