package adaptive

import (
	"math"

	"github.com/ampo-go/ampo/ampo/internal/search"
	"github.com/ampo-go/ampo/internal/portable"
)

// units weigh each constraint by its typical size, so that one in pascals does not drown one in metres.
// They are learnt once, from the first points that are spread over the box, so that violations stay comparable.
type units struct {
	known   bool
	weights []float64

	violations []float64
	outcome    search.Outcome
}

// inCommonUnits returns the outcome with weighted violations.
func (m *Method) inCommonUnits(outcome *search.Outcome, spread bool) *search.Outcome {
	u := &m.units
	if !u.known && spread {
		u.learn(outcome)
		m.leader.Score.Violation = u.violation(&m.space.Constraints, m.leader.Score.Violation, m.leader.constraints)
		m.rival.Score.Violation = m.leader.Score.Violation
	}
	if !u.known {
		return outcome
	}
	u.outcome, u.outcome.Violation = *outcome, u.violations[:len(outcome.F)]
	for i, plain := range outcome.Violation {
		u.outcome.Violation[i] = u.violation(&m.space.Constraints, plain, outcome.ConstraintsAt(i))
	}
	return &u.outcome
}

// learn takes the geometric mean of each constraint's size, which a few huge values do not sway.
func (u *units) learn(outcome *search.Outcome) {
	for i := range u.weights {
		var sum, count float64
		for row := range outcome.F {
			if size := math.Abs(outcome.ConstraintsAt(row)[i]); size > 0x1p-1000 && size < 0x1p1000 {
				sum, count = sum+portable.Log(size), count+1
			}
		}
		u.weights[i] = portable.Exp(-sum / max(count, 1))
	}
	u.known = true
}

// violation weighs the misses whose plain sum is given. That stands where the values are unknown.
func (u *units) violation(c *search.Constraints, plain float64, values []float64) (sum float64) {
	if plain == 0 {
		return 0
	}
	for i, value := range values {
		sum += float64(u.weights[i] * c.Miss(i, value))
	}
	if !(sum > 0) {
		return plain
	}
	return sum
}
