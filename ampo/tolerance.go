package ampo

import (
	"fmt"
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/ampo/internal/snapshot"
	"github.com/ampo-go/ampo/soa"
)

const (
	// tightEnough is how many tolerances from 0 an equality must get, somewhere, for the tolerance to mean something.
	tightEnough = 10
	// surveyed is how far apart points must have been, in box widths, to speak for the box.
	surveyed = 0.25
)

// toleranceCheck finds equalities that hardly any point could miss.
type toleranceCheck struct {
	// largest holds each equality's largest size so far. The check ends once all are large enough.
	largest []float64
	over    bool
	// extent is the farthest that a point has been from the first.
	first  []float64
	extent float64

	// messages holds each equality's warning, so that a reused solver writes it once.
	messages, warnings []string
}

func newToleranceCheck(space *search.Space) toleranceCheck {
	count := space.Constraints.Equalities
	if count == 0 {
		return toleranceCheck{}
	}
	return toleranceCheck{largest: make([]float64, count), first: make([]float64, 0, space.Dim), messages: make([]string, count)}
}

func (t *toleranceCheck) reset() {
	clear(t.largest)
	t.first, t.extent, t.over = t.first[:0], 0, len(t.largest) == 0
}

func (t *toleranceCheck) observe(space *search.Space, x *soa.Matrix, outcome *search.Outcome, done []bool) {
	if len(t.first) == 0 {
		t.first = append(t.first, x.Row(0)...)
	}
	for row := range x.Rows {
		if !done[row] {
			continue
		}
		t.extent = max(t.extent, space.Distance(t.first, x.Row(row)))
		for i, h := range outcome.ConstraintsAt(row)[space.Constraints.Inequalities:] {
			// A value that is missing may be any size.
			if t.largest[i] = max(t.largest[i], math.Abs(h)); math.IsNaN(h) {
				t.largest[i] = math.Inf(1)
			}
		}
	}
	t.over = true
	for _, size := range t.largest {
		t.over = t.over && size > tightEnough*space.Constraints.Tolerance
	}
}

func (t *toleranceCheck) findings(tolerance float64) []string {
	if t.over || t.extent < surveyed {
		return nil
	}
	t.warnings = t.warnings[:0]
	for i, size := range t.largest {
		if size > tightEnough*tolerance {
			continue
		}
		if t.messages[i] == "" {
			t.messages[i] = fmt.Sprintf("the equality tolerance %g says little: equality %d of %d stayed within %g of 0 at every point tried; "+
				"set a smaller tolerance, or rescale the equality", tolerance, i+1, len(t.largest), float32(tightEnough*tolerance))
		}
		t.warnings = append(t.warnings, t.messages[i])
	}
	return t.warnings
}

func (t *toleranceCheck) visit(c *snapshot.Codec) {
	known := len(t.first)
	c.Int(&known, 0, cap(t.first))
	t.first = t.first[:cap(t.first)*min(known, 1)]
	c.Floats(t.largest, t.first)
	c.Float(&t.extent)
	c.Bool(&t.over)
}
